#include "engines/edits/word_band.hpp"

#include "support/interrupt.hpp"

#include <bit>

namespace gpmatch::detail {

constexpr size_t cached_classes = 32;

u64 WordBand::matches(const Pairing& pairing, u32 pattern_class, size_t word) {
  Matches& known = matches_[(word * cached_classes + pattern_class) & (matches_.size() - 1)];
  if (known.pattern_class == pattern_class && known.word == word) return known.bits;
  const size_t first = origin_ + 64 * word;
  u64 misses = 0;
  for (size_t bit = std::min<size_t>(64, pairing.columns() - first); bit-- > 0;)
    misses = 2 * misses + pairing.class_misses(pattern_class, first + bit);
  known = {pattern_class, to_u32(word), ~misses};
  return known.bits;
}

// The cell before the first word is taken to be an insertion from the one above it.
void WordBand::take_row(const Pairing& pairing, size_t row, size_t begin, size_t end) {
  const u32 pattern_class = pairing.class_at(row);
  Word carry{1, 0};
  for (size_t index = begin; index < end; ++index) {
    const Word word = words_[index];
    const u64 equal = matches(pairing, pattern_class, index);
    const u64 seeds = equal | carry.minus;
    const u64 level = (((seeds & word.plus) + word.plus) ^ word.plus) | seeds;
    const Word down{word.minus | ~(level | word.plus), word.plus & level};
    const Word moved{down.plus << 1 | carry.plus, down.minus << 1 | carry.minus};
    words_[index] = {moved.minus | ~(equal | word.minus | moved.plus),
                     moved.plus & (equal | word.minus)};
    carry = {down.plus >> 63, down.minus >> 63};
  }
}

bool WordBand::may_reach(std::span<const Word> words, i64 value, u32 limit) {
  for (const Word word : words) {
    value -= std::popcount(word.minus);
    if (value <= limit) return true;
    value += std::popcount(word.plus);
  }
  return false;
}

std::span<const u32> WordBand::edits_at(const Pairing& pairing, size_t first, size_t last,
                                        u32 limit, u32 indels) {
  const size_t rows = pairing.rows();
  origin_ = excess(first + 1, rows + indels);
  const auto end_for = [&](size_t row) {
    return (std::min<size_t>(last, excess(last + 1 + row + indels, rows)) - origin_) / 64 + 1;
  };
  // An alignment may begin anywhere. Words that join later are reached by deletions.
  words_.assign(end_for(0), {0, 0});
  words_.resize(end_for(rows), {UINT64_MAX, 0});
  matches_.assign(cached_classes * std::bit_ceil((last - first + 2 * size_t{indels}) / 64 + 2),
                  {UINT32_MAX, 0, 0});
  size_t begin = 0;
  i64 before = 0;
  for (size_t row = 0; row < rows; ++row, ++before) {
    if (excess(first + 1 + row, rows + indels) >= origin_ + 64 * (begin + 1)) {
      before += std::popcount(words_[begin].plus) - std::popcount(words_[begin].minus);
      ++begin;
    }
    const size_t end = end_for(row);
    if (row % 16 == 0 && !may_reach({&words_[begin], end - begin}, before, limit)) return {};
    if (row % 256 == 0) allow_interrupt();
    take_row(pairing, row, begin, end);
  }
  edits_.clear();
  for (size_t at = 64 * begin; origin_ + at <= last; ++at) {
    const Word word = words_[at / 64];
    before += static_cast<i64>((word.plus >> at % 64 & 1) - (word.minus >> at % 64 & 1));
    if (origin_ + at >= first) edits_.push_back(to_u32(before));
  }
  return edits_;
}

}  // namespace gpmatch::detail
