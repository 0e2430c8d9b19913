#include "align/band.hpp"

#include "support/interrupt.hpp"

namespace gpmatch::detail {

void Band::begin(const Pairing& pairing, std::vector<Cost>& costs) const {
  costs.assign(cells(), unreached);
  const size_t most = std::min(std::min(width_, most_cells_) - below_ - 1, pairing.columns());
  for (size_t deletions = 0; deletions <= most; ++deletions)
    costs[first_cell() + deletions] = deletions * indel;
}

// Layers go from last to first, so that even in place each insertion finds the row before.
[[gnu::always_inline]] inline bool Band::take_rows(const Pairing& pairing, size_t first, size_t end,
                                                   Cost most, Cost* costs, size_t stride) const {
  const Pairing own = pairing;
  const Band band = *this;
  for (size_t row = first; row < end; ++row, costs += stride) {
    const u32 pattern_class = own.class_at(row);
    Cost least = unreached;
    for (size_t layer = band.layers_; layer-- > 0;) {
      Cost* const cells = costs + band.layer_begin(layer);
      const Cost* const inserted = costs + band.before_insertion(band.layer_begin(layer));
      const size_t width = std::min(band.width_, band.most_cells_ - layer);
      Cost last = unreached;
      for (size_t at = 0; at < width; ++at) {
        const size_t column = row + at - layer - band.below_;  // Wraps if before the first.
        if (column < own.columns()) [[likely]] {
          const Cost paired = cells[at] + own.class_misses(pattern_class, column) * mismatch;
          last = std::min(std::min(paired, inserted[at] + indel), last + indel);
        } else {
          last = column + 1 == 0 ? inserted[at] + indel : unreached;
        }
        cells[at + stride] = last;
        least = std::min(least, last);
      }
    }
    if (least > most) return false;
  }
  return true;
}

template <size_t Insertions, size_t Deletions, bool OneIndel>
bool Band::advance_if_shaped(const Pairing& pairing, size_t first, size_t end, Cost most,
                             Cost* costs, bool& alive) const {
  constexpr Band shape = OneIndel ? by_counts(1, 1, 1) : by_diagonal(Insertions, Deletions);
  if (*this != shape) return false;
  std::array<Cost, shape.cells()> own;
  std::copy_n(costs, own.size(), own.begin());
  alive = shape.take_rows(pairing, first, end, most, own.data());
  std::ranges::copy(own, costs);
  return true;
}

// The usual shapes are compiled apart, so that their cells stay in registers.
bool Band::advance(const Pairing& pairing, size_t first, size_t end, Cost most, Cost* costs) const {
  bool alive = false;
  const bool done = (advance_if_shaped<1, 1, true>(pairing, first, end, most, costs, alive) ||
                     advance_if_shaped<2, 2>(pairing, first, end, most, costs, alive) ||
                     advance_if_shaped<3, 3>(pairing, first, end, most, costs, alive));
  if (done) return alive;
  for (const size_t step = (size_t{1} << 20) / cells() + 1; first < end; first += step) {
    allow_interrupt();
    if (!take_rows(pairing, first, std::min(end, first + step), most, costs)) return false;
  }
  return true;
}

void Band::record(const Pairing& pairing, size_t first, size_t end, Cost* costs) const {
  take_rows(pairing, first, end, UINT64_MAX, costs, cells());
}

}  // namespace gpmatch::detail
