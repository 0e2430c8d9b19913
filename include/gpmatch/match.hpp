#pragma once

#include <gpmatch/export.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gpmatch {

enum class Strand : std::uint8_t { forward, reverse };

/// A hit. Hits come ordered by record, position, pattern and strand.
struct Match {
  /// Of the leftmost symbol on the forward strand, from 0.
  std::uint64_t position = 0;
  std::uint32_t pattern = 0;
  std::uint32_t mismatches = 0;
  Strand strand = Strand::forward;
  /// Which record of a stream or a file, or which of many texts, from 0.
  std::uint64_t record = 0;

  friend bool operator==(const Match&, const Match&) = default;
};

/// A hit in a list of files.
struct FileMatch : Match {
  /// The file's index in the list.
  std::size_t file = 0;
  std::string record_name;

  friend bool operator==(const FileMatch&, const FileMatch&) = default;
};

/// Counts hits by pattern and by number of mismatches.
class GPMATCH_API Tally {
 public:
  void add(const Match& hit) {
    if (hit.pattern >= near_.size() || hit.mismatches >= few)
      return add_rare(hit.pattern, hit.mismatches);
    ++near_[hit.pattern][hit.mismatches];
  }
  [[nodiscard]] std::uint64_t hits(std::size_t pattern) const;
  [[nodiscard]] std::uint64_t hits(std::size_t pattern, std::uint32_t mismatches) const;

 private:
  static constexpr std::uint32_t few = 8;

  void add_rare(std::size_t pattern, std::uint32_t mismatches);

  /// By pattern: the counts for few mismatches, which are quick to find, and for the rest.
  std::vector<std::array<std::uint64_t, few>> near_;
  std::vector<std::vector<std::uint64_t>> far_;
};

}  // namespace gpmatch
