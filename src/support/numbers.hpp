// Short names for the integer types, and arithmetic on sizes.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gpmatch::detail {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i32 = std::int32_t;
using i64 = std::int64_t;
using std::size_t;

/// For values that a limit elsewhere keeps below 2^32.
template <class T>
constexpr u32 to_u32(T value) {
  return static_cast<u32>(value);
}

template <class T>
constexpr double real(T value) {
  return static_cast<double>(value);
}

constexpr size_t ceil_div(size_t value, size_t divisor) {
  return (value + divisor - 1) / divisor;
}

constexpr size_t round_up(size_t value, size_t step) {
  return ceil_div(value, step) * step;
}

/// a - b, or 0 if b is the greater.
constexpr u64 excess(u64 a, u64 b) {
  return a > b ? a - b : 0;
}

}  // namespace gpmatch::detail
