#pragma once

#include "support/lists.hpp"

#include <gpmatch/codes.hpp>

namespace gpmatch::detail {

/// Halves a partition of the universe level by level, each part by a low-discrepancy colouring
/// (the paper's th:discrepancy and lm:main_hash_function).
///
/// A set with p elements coloured +1 and n coloured -1 has the potential
/// (1 + e)^p (1 - e)^n + (1 + e)^n (1 - e)^p. The two choices for an element average to the present
/// total, so the better one never raises it, and a total of 2z bounds every discrepancy.
class Splitter {
 public:
  explicit Splitter(const codes::SetSystem& system);

  /// Appends one bit to every element's part: 1 for the colour +1.
  void split();
  [[nodiscard]] const codes::Partition& partition() const { return partition_; }

 private:
  /// A set's two terms and colour counts, within the part that is being coloured.
  struct Balance {
    double with_plus = 1;
    double with_minus = 1;
    u32 part = UINT32_MAX;
    u32 plus = 0;
    u32 minus = 0;
  };

  size_t set_count_;
  Lists<u32> sets_of_;
  /// The elements, part by part.
  std::vector<u32> order_;
  codes::Partition partition_;
};

}  // namespace gpmatch::detail
