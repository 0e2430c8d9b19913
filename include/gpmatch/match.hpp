#pragma once

#include <gpmatch/export.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gpmatch {

enum class Strand : std::uint8_t { forward, reverse };

/// A hit. Hits come ordered by record, position, pattern, strand and length.
struct Match {
  /// Of the leftmost symbol on the forward strand, from 0.
  std::uint64_t position = 0;
  std::uint32_t pattern = 0;
  std::uint32_t mismatches = 0;
  Strand strand = Strand::forward;
  /// Which record of a stream or a file, or which of many texts, from 0.
  std::uint64_t record = 0;
  /// The symbols of text that it covers. Without indels or gaps, that is the pattern's length.
  std::uint32_t length = 0;
  std::uint32_t indels = 0;

  [[nodiscard]] std::uint32_t edits() const { return mismatches + indels; }

  /// A length of 0, which no hit has, is one that was not given, and is not compared.
  friend bool operator==(const Match& a, const Match& b) {
    return a.position == b.position && a.pattern == b.pattern && a.mismatches == b.mismatches &&
           a.strand == b.strand && a.record == b.record && a.indels == b.indels &&
           (a.length == b.length || a.length == 0 || b.length == 0);
  }
};

/// A hit in a list of files.
struct FileMatch : Match {
  /// The file's index in the list.
  std::size_t file = 0;
  std::string record_name;

  friend bool operator==(const FileMatch&, const FileMatch&) = default;
};

/// Counts hits by pattern and by number of edits: mismatches, and any indels.
class GPMATCH_API Tally {
 public:
  void add(const Match& hit) {
    if (hit.pattern >= near_.size() || hit.edits() >= few)
      return add_rare(hit.pattern, hit.edits());
    ++near_[hit.pattern][hit.edits()];
  }
  [[nodiscard]] std::uint64_t hits(std::size_t pattern) const;
  [[nodiscard]] std::uint64_t hits(std::size_t pattern, std::uint32_t edits) const;

 private:
  static constexpr std::uint32_t few = 8;

  void add_rare(std::size_t pattern, std::uint32_t edits);

  /// By pattern: the counts for few edits, which are quick to find, and for the rest.
  std::vector<std::array<std::uint64_t, few>> near_;
  std::vector<std::vector<std::uint64_t>> far_;
};

}  // namespace gpmatch
