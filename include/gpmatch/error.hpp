#pragma once

#include <gpmatch/export.hpp>

#include <stdexcept>
#include <string>

namespace gpmatch {

/// The one exception that the library throws. An exception from your own callback or oracle
/// passes through unchanged.
class GPMATCH_API Error : public std::runtime_error {
 public:
  enum class Kind {
    input,   ///< A bad argument or file, or a job that the named engine refuses.
    device,  ///< The GPU was demanded and cannot do the job.
    system,  ///< Memory, threads, or a failed read or write.
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  [[nodiscard]] Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

}  // namespace gpmatch
