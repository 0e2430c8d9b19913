// Sums of planes on vectors. A plane's word is a byte, so every term is an unaligned load from one
// copy of it. A search leaves a vector as soon as all of its alignments are past the limit, and all
// probes share a tile while it is in cache.
#include "cpu/plane_backend.hpp"

#include "cpu/plane_builder.hpp"
#include "support/interrupt.hpp"
#include "support/pool.hpp"

#include <bit>

namespace gpmatch::detail {
namespace {

class PlaneBackend final : public Backend<PlaneSums> {
 public:
  explicit PlaneBackend(const PlaneSums& sums)
      : leg_(round_up((size_t{1} << 22) / sums.longest + 1, widest_vector)),
        builder_(*sums.segments, sums.tables, sums.planes) {}

  void count(const Shared<PlaneSums>& work, Window window,
             std::span<u32* const> rows) const override {
    const PlaneSums& sums = *work;
    auto scratch = scratch_.borrow();
    for (size_t first = 0; first < window.starts; first += 8 * sums.shape.stripe) {
      const Window tile = tile_at(sums, window, first);
      const size_t stripe = build_planes(sums, tile, *scratch);
      for (size_t index = 0; index < sums.probes.size(); ++index) {
        allow_interrupt();
        kernels_.count_planes({scratch->planes.data(), {}, sums.counted[index], 0}, stripe,
                              tile.starts, rows[sums.probes[index].probe] + first);
      }
    }
  }

  Outcome find(const Shared<PlaneSums>& work, Window window,
               const HitCollector& collector) const override {
    const PlaneSums& sums = *work;
    auto scratch = scratch_.borrow();
    Survivors survivors;
    size_t steps = 0;
    InterruptMeter meter;
    for (size_t first = 0; first < window.starts; first += 8 * sums.shape.stripe) {
      const Window tile = tile_at(sums, window, first);
      const size_t stripe = build_planes(sums, tile, *scratch);
      const double progress = real(first) / real(window.starts);
      for (size_t index = 0; index < sums.probes.size(); ++index) {
        const SlicedProbe& probe = sums.probes[index];
        const u32 limit = collector.limits[probe.probe];
        // The limit can be far below the probe's own, once some of the best hits are known.
        const PlaneSum sum{scratch->planes.data(), sums.exact[index],
                           sums.counted[index].first(round_up(probe.counted, 4)), limit,
                           std::min<size_t>(probe.untested, 4 * (size_t{limit} + 3))};
        for (size_t at = 0; at < stripe;) {
          const size_t end = std::min(stripe, at + leg_);
          const size_t earlier_steps = steps;
          at = kernels_.find_survivors(sum, at, end, survivors, steps);
          meter.spend(steps - earlier_steps + 1);
          if (at < end) {
            report(survivors, probe.probe, first + at, stripe, first + tile.starts, collector.hits);
            at += kernels_.vector_bytes;
          }
          const Outcome outcome = collector.check(real(steps) * plane_step_ns, progress);
          if (outcome != Outcome::done) return outcome;
        }
      }
    }
    return Outcome::done;
  }

 private:
  using Tile = PlaneBuilder::Tile;

  static Window tile_at(const PlaneSums& sums, Window window, size_t first) {
    return window.part(first, std::min(8 * sums.shape.stripe, window.starts - first));
  }

  /// Returns the length of the tile's stripes.
  size_t build_planes(const PlaneSums& sums, Window tile, Tile& scratch) const {
    const size_t stripe = ((ceil_div(tile.starts, 8) - 1) | (kernels_.vector_bytes - 1)) + 1;
    builder_.build(tile.text.subview(0, tile.starts + sums.longest - 1), stripe,
                   stripe + sums.longest - 1, sums.shape.stride, scratch);
    return stripe;
  }

  void report(const Survivors& survivors, u32 probe, size_t first, size_t stripe, size_t end,
              std::vector<Hit>& hits) const {
    std::array<Hit, 8 * widest_vector> found;
    Hit* next = found.data();
    const u32 bits = survivors.bits;
    const u32 bias = survivors.bias;
    for (size_t word = 0; word < kernels_.vector_bytes; word += 8) {
      u64 alive = 0;
      std::memcpy(&alive, &survivors.alive[word], 8);
      for (; alive != 0; alive &= alive - 1) {
        const size_t byte = word + std::countr_zero(alive) / 8;
        const size_t row = std::countr_zero(alive) % 8;
        const size_t start = first + row * stripe + byte;
        u32 value = 0;
        for (u32 bit = 0; bit < bits; ++bit)
          value |= ((survivors.counter[bit][byte] >> row) & 1U) << bit;
        if (start < end) *next++ = {to_u32(start), probe, value - bias};
      }
    }
    hits.insert(hits.end(), found.data(), next);
  }

  const Kernels& kernels_ = kernels();
  /// The budget is looked at after at most this many bytes of a plane.
  size_t leg_;
  PlaneBuilder builder_;
  Pool<Tile> scratch_;
};

}  // namespace

std::unique_ptr<Backend<PlaneSums>> make_plane_backend(const PlaneSums& sums) {
  return std::make_unique<PlaneBackend>(sums);
}

}  // namespace gpmatch::detail
