#include "align/aligner.hpp"

namespace gpmatch::detail {

std::optional<Alignment> Aligner::best(const Pairing& back, EditLimits limits, u32 least_edits) {
  if (!back.run_matches(0, 0, back.exact_first())) return std::nullopt;
  if (back.exact_first() + back.exact_last() == back.rows()) limits.indels = 0;
  // The bound is mostly the truth, and fewer edits take a narrower band.
  constexpr u32 narrow_enough = 3;
  if (std::max(least_edits, narrow_enough) < std::min(limits.edits, limits.indels)) {
    if (auto found = best_within(back, {least_edits, limits.mismatches, limits.indels}))
      return found;
  }
  return best_within(back, limits);
}

double Aligner::bytes(EditLimits limits) {
  const bool apart = std::min(limits.mismatches, limits.indels) < limits.edits;
  return sizeof(Band::Cost) * (limits.indels + 2.0) * (apart ? limits.indels + 2.0 : 2);
}

// The best alignment under the total alone is the answer if it keeps the other limits too.
std::optional<Alignment> Aligner::best_within(const Pairing& back, EditLimits limits) {
  const u32 indels = limits.indels = std::min(limits.indels, limits.edits);
  if (indels > 1) {
    const auto found = best_in(Band::by_diagonal(indels, indels), back,
                               {limits.edits, limits.edits, limits.edits});
    if (!found || (found->indels <= indels && found->mismatches <= limits.mismatches)) return found;
  }
  return best_in(Band::by_counts(indels, indels, indels), back, limits);
}

std::optional<Alignment> Aligner::best_in(const Band& band, const Pairing& back,
                                          EditLimits limits) {
  const Pairing free = back.free_part();
  const Band::Cost most = limits.edits * Band::mismatch + limits.indels;
  band.begin(free, costs_);
  if (!band.advance(free, 0, free.rows(), most, costs_.data())) return std::nullopt;
  std::pair<Band::Cost, size_t> best{Band::unreached, 0};
  for (size_t cell = 0; cell < costs_.size(); ++cell) {
    const Band::Cost cost = costs_[cell];
    if (cost > std::min(most, best.first) ||
        Band::edits_in(cost) - Band::indels_in(cost) > limits.mismatches)
      continue;
    const size_t length = back.rows() + band.diagonal(cell);
    const size_t exact = back.exact_last();
    if (back.run_matches(back.rows() - exact, length - exact, exact))
      best = std::min(best, {cost, length});
  }
  if (best.first == Band::unreached) return std::nullopt;
  const u32 indels = Band::indels_in(best.first);
  return Alignment{to_u32(best.second), Band::edits_in(best.first) - indels, indels};
}

}  // namespace gpmatch::detail
