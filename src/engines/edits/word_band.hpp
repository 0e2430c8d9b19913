#pragma once

#include "align/pairing.hpp"

namespace gpmatch::detail {

/// Edit distance at a run of ends, by Myers' algorithm with 64 columns to a word. A row takes only
/// the words of the diagonals that lead to those ends. The bits run along the text, so no table of
/// the pattern is needed, however large the alphabet.
class WordBand {
 public:
  /// For each column in [first, last], at most the edits of any alignment that ends with it and has
  /// up to `indels` indels. Empty if none is within the limit. Valid until the next call.
  std::span<const u32> edits_at(const Pairing& pairing, size_t first, size_t last, u32 limit,
                                u32 indels);

 private:
  /// Where a cell is one more, and where one less, than the cell before it in its row.
  struct Word {
    u64 plus;
    u64 minus;
  };

  struct Matches {
    u32 pattern_class;
    u32 word;
    u64 bits;
  };

  void take_row(const Pairing& pairing, size_t row, size_t begin, size_t end);
  u64 matches(const Pairing& pairing, u32 pattern_class, size_t word);
  /// Whether the words, which follow a cell of this value, may hold one within the limit.
  static bool may_reach(std::span<const Word> words, i64 value, u32 limit);

  /// The column of the first word's first bit.
  size_t origin_ = 0;
  std::vector<Word> words_;
  /// A cache, whose size is a power of two.
  std::vector<Matches> matches_;
  std::vector<u32> edits_;
};

}  // namespace gpmatch::detail
