// Small pieces that every table is made of.
#pragma once

#include "cli/messages.hpp"

#include <gpmatch/stream.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <vector>

namespace gpmatch::cli {

/// The most that a number and the character after it take.
inline constexpr size_t number_room = 24;

/// Writes a number and one character, and returns their end.
template <class Integer>
char* put_number(char* out, Integer value, char after) {
  out = std::to_chars(out, out + number_room - 1, value).ptr;
  *out = after;
  return out + 1;
}

/// Writes numbers that mostly differ from the last in their last four digits alone.
class PositionWriter {
 public:
  /// As `put_number`.
  [[gnu::always_inline]] char* put(char* out, std::uint64_t value, char after) {
    static constexpr auto pairs = [] {
      std::array<std::array<char, 2>, 100> digits{};
      for (int n = 0; n < 100; ++n)
        digits[n] = {static_cast<char>('0' + n / 10), static_cast<char>('0' + n % 10)};
      return digits;
    }();
    if (value - base_ >= step) [[unlikely]] {
      if (value < step) return put_number(out, value, after);
      base_ = value - value % step;
      size_ = std::to_chars(leading_.begin(), leading_.end(), value / step).ptr - leading_.begin();
    }
    const auto rest = static_cast<std::uint32_t>(value - base_);
    const size_t size = size_;
    std::memcpy(out, leading_.data(), leading_.size());
    std::memcpy(out + size, pairs[rest / 100].data(), 2);
    std::memcpy(out + size + 2, pairs[rest % 100].data(), 2);
    out[size + 4] = after;
    return out + size + 5;
  }

 private:
  static constexpr std::uint64_t step = 10'000;

  std::uint64_t base_ = step;
  std::array<char, 16> leading_{'1'};
  size_t size_ = 1;
};

template <class Integer>
void append_number(std::string& out, Integer value, char after) {
  std::array<char, number_room> digits;
  out.append(digits.data(), put_number(digits.data(), value, after) - digits.data());
}

template <class T>
void append_raw(std::string& bytes, std::span<const T> values) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

/// Takes off the front what `append_raw` put there.
template <class T>
T take_raw(std::string_view& bytes) {
  T value;
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
  return value;
}

constexpr char sign_of(Strand strand) {
  return strand == Strand::forward ? '+' : '-';
}

/// Text as a field that another follows.
inline std::string field(std::string_view text) {
  return escaped(text) + '\t';
}

inline std::vector<std::string> fields(const std::vector<std::string>& texts) {
  std::vector<std::string> all;
  all.reserve(texts.size());
  for (const std::string& text : texts) all.push_back(field(text));
  return all;
}

/// Visits a slice's counts in the order of rows: by start, then by pattern and strand.
template <class Visit>
void for_each_count(const Slice& slice, Visit visit) {
  size_t longest = 0;
  for (const Counts& counts : slice.counts) longest = std::max(longest, counts.values.size());
  for (size_t at = 0; at < longest; ++at) {
    for (const Counts& counts : slice.counts) {
      if (at < counts.values.size()) visit(counts, at);
    }
  }
}

}  // namespace gpmatch::cli
