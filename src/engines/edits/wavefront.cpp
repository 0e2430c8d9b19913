#include "engines/edits/wavefront.hpp"

namespace gpmatch::detail {

std::span<const u32> Wavefront::edits_at(const Pairing& pairing, size_t first, size_t last,
                                         u32 limit, u32 indels) {
  constexpr i32 nowhere = INT32_MIN / 2;
  const Pairing own = pairing;
  const auto rows = static_cast<i64>(own.rows());
  const auto columns = static_cast<i64>(own.columns());
  const i64 lowest = static_cast<i64>(first) + 1 - rows;
  const auto ends = static_cast<i64>(last - first + 1);
  edits_.assign(ends + 2 * size_t{indels}, limit + 1);
  furthest_rows_.assign(edits_.size() + 2, nowhere);
  // Both are indexed from the first end's diagonal.
  u32* const edits = edits_.data() + indels;
  i32* const furthest = furthest_rows_.data() + indels + 1;
  for (u32 spent = 0; spent <= limit; ++spent) {
    const i64 spread = std::min(indels, limit - spent);
    const i64 begin = std::max(-spread, -lowest - spent);
    const i64 end = std::min(ends + spread, columns - lowest + 1);
    if (begin >= end) continue;
    for (i64 at = begin, lower = furthest[begin - 1]; at < end; ++at) {
      const i64 diagonal = lowest + at;
      const i64 most = std::min(rows, columns - diagonal);
      i64 row = std::max<i64>({lower, furthest[at] + 1, furthest[at + 1] + 1, -diagonal, 0});
      for (row = std::min(row, most); row < most && own.misses(row, row + diagonal) == 0;) ++row;
      lower = furthest[at];
      furthest[at] = static_cast<i32>(row);
      if (row == rows) edits[at] = std::min(edits[at], spent);
    }
  }
  return {edits, edits + ends};
}

}  // namespace gpmatch::detail
