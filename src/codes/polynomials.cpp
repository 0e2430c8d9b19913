#include "codes/polynomials.hpp"

namespace gpmatch::detail {

// x^(2^d) - x is the product of the irreducible polynomials whose degree divides d.
u64 count_irreducible(u32 degree) {
  u64 total_degree = u64{1} << degree;
  for (u32 divisor = 1; divisor < degree; ++divisor) {
    if (degree % divisor == 0) total_degree -= divisor * count_irreducible(divisor);
  }
  return total_degree / degree;
}

std::vector<u32> irreducible_polynomials(u32 degree) {
  std::vector<u32> found;
  const u32 factor_end = 2U << (degree / 2);
  for (u32 candidate = 1U << degree; candidate < 2U << degree; ++candidate) {
    u32 factor = 2;
    while (factor < factor_end && remainder_of(candidate, factor) != 0) ++factor;
    if (factor == factor_end) found.push_back(candidate);
  }
  return found;
}

// Two elements differ by a polynomial of degree at most t, which has at most t / d irreducible
// factors of degree d. So a set can cover at most intersection * (t / d) bits of an outsider.
std::optional<CodeSize> polynomial_code_size(u32 universe, u32 levels, u32 intersection,
                                             double epsilon) {
  if (universe < 2) return std::nullopt;
  const u32 top_degree = to_u32(std::bit_width(universe - 1)) - 1;
  for (u32 degree = 1; degree <= top_degree; ++degree) {
    const u64 weight = count_irreducible(degree);
    if (real(weight) * real(u64{1} << (degree + levels)) >= universe) break;
    const u64 covered = u64{intersection} * (top_degree / degree);
    if (real(covered) <= epsilon * real(weight)) {
      return CodeSize{degree, weight, weight << (degree + levels)};
    }
  }
  return std::nullopt;
}

}  // namespace gpmatch::detail
