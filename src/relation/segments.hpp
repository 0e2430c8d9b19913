#pragma once

#include "support/numbers.hpp"

#include <gpmatch/symbols.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace gpmatch::detail {

/// XOR with this turns a stored symbol into its rank among the values of its type, so that signed
/// and unsigned texts sort alike.
constexpr u32 rank_flip(SymbolType type) {
  return type.is_signed ? 1U << (8 * type.bytes - 1) : 0;
}

constexpr u32 highest_rank(SymbolType type) {
  return UINT32_MAX >> (32 - 8 * type.bytes);
}

/// Calls `body` with the text's symbols as a pointer to the unsigned type of their width.
template <class Body>
decltype(auto) with_stored(Symbols text, Body&& body) {
  switch (text.type().bytes) {
    case 1:
      return body(static_cast<const u8*>(text.data()));
    case 2:
      return body(static_cast<const u16*>(text.data()));
    default:
      return body(static_cast<const u32*>(text.data()));
  }
}

/// The values of a text's type, cut wherever a range of some pattern class begins or ends. The
/// patterns cannot tell two symbols of one segment apart, so tables have an entry a segment, and
/// their size follows the patterns and not the alphabet.
class Segments {
 public:
  Segments() = default;
  /// `firsts` are the ranks at which segments begin: ascending, from 0.
  Segments(SymbolType type, std::vector<u32> firsts);

  [[nodiscard]] SymbolType type() const { return type_; }
  [[nodiscard]] size_t size() const { return firsts_.size(); }
  [[nodiscard]] const std::vector<u32>& firsts() const { return firsts_; }
  [[nodiscard]] u32 last(size_t segment) const {
    return segment + 1 < size() ? firsts_[segment + 1] - 1 : highest_rank(type_);
  }
  [[nodiscard]] size_t bytes() const { return (firsts_.size() + directory_.size()) * sizeof(u32); }

  [[nodiscard]] u32 of_rank(u32 rank) const {
    const u32 near = std::clamp(rank, low_, high_);
    const u32 bucket = (near - low_) >> shift_;
    if (shift_ == 0) return directory_[bucket];
    const auto first = firsts_.begin() + directory_[bucket] + 1;
    const auto end = firsts_.begin() + directory_[bucket + 1] + 1;
    return to_u32(std::upper_bound(first, end, near) - firsts_.begin() - 1);
  }
  [[nodiscard]] u32 of_stored(u32 stored) const { return of_rank(stored ^ rank_flip(type_)); }

  /// For a text of bytes: a table by stored byte, made from one by segment.
  template <class T>
  [[nodiscard]] std::array<T, 256> by_byte(const std::vector<T>& by_segment) const {
    std::array<T, 256> table{};
    for (u32 byte = 0; byte < 256; ++byte) table[byte] = by_segment[of_stored(byte)];
    return table;
  }

  /// The segment of each symbol of `text`.
  void translate(Symbols text, u32* out) const;

 private:
  SymbolType type_;
  std::vector<u32> firsts_;
  // Ranks outside [low_, high_] are in the outermost segments. The directory gives the segment at
  // every 2^shift_-th rank between them.
  u32 low_ = 0;
  u32 high_ = 0;
  u32 shift_ = 0;
  std::vector<u32> directory_;
};

}  // namespace gpmatch::detail
