// Polynomials over GF(2), each held as the bits of its coefficients.
#pragma once

#include "support/numbers.hpp"

#include <bit>
#include <optional>
#include <vector>

namespace gpmatch::detail {

inline u32 remainder_of(u32 polynomial, u32 divisor) {
  const int divisor_zeros = std::countl_zero(divisor);
  while (std::countl_zero(polynomial) <= divisor_zeros) {
    polynomial ^= divisor << (divisor_zeros - std::countl_zero(polynomial));
  }
  return polynomial;
}

u64 count_irreducible(u32 degree);
std::vector<u32> irreducible_polynomials(u32 degree);

/// A code with one bit for each (polynomial, part, remainder).
struct CodeSize {
  u32 degree;
  u64 weight;
  u64 length;
};

/// The polynomial code for a partition of `levels` levels whose parts share at most `intersection`
/// elements with any set. Nothing if one bit for each element would be no longer.
std::optional<CodeSize> polynomial_code_size(u32 universe, u32 levels, u32 intersection,
                                             double epsilon);

}  // namespace gpmatch::detail
