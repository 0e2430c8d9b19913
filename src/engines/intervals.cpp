// intervals: the paper's th:det_i and cor:threshold. Exact, in O(n sqrt(I log m)).
//
// The symbols of a block are cut, in order, into ranges that each occur at most b times or are a
// single segment (lem:partition), and each range gets a channel. The channels count as if every
// interval of the pattern ended on a cut. An end that does not is then put right by visiting the
// occurrences between it and its cut.
//
// The paper moves each end outwards. Moving it to the nearer cut halves the visits, and because an
// interval's indicator is the difference of two steps, each end can be corrected on its own.
#include "dispatch/backends.hpp"
#include "engines/convolution.hpp"
#include "support/interrupt.hpp"

#include <fmt/core.h>

#include <bit>
#include <numeric>
#include <utility>

namespace gpmatch::detail {
namespace {

/// Occurrences are sorted a tile at a time, so that the tallies that they touch stay in cache.
constexpr size_t largest_tile = size_t{1} << 15;

size_t tile_for(const EngineJob& job, size_t ranges) {
  return std::clamp<size_t>(std::bit_ceil(std::max(512 * ranges, job.graph.segments().size())),
                            4096, largest_tile);
}

/// The cuts for one block. Boundary s lies before segment s.
struct Cuts {
  /// The range of each segment, and the number of ranges at the end.
  std::vector<u32> range_at;
  /// For each boundary, the cut with the fewest occurrences between the two.
  std::vector<u32> nearest;
};

Cuts cut_into_ranges(std::span<const u32> text, size_t segments, size_t most_occurrences) {
  std::vector<u32> before(segments + 1, 0);
  for (const u32 segment : text) ++before[segment + 1];
  std::partial_sum(before.begin(), before.end(), before.begin());
  Cuts cuts{std::vector<u32>(segments + 1), std::vector<u32>(segments + 1, to_u32(segments))};
  u32 range = 0;
  for (u32 begin = 0, end = 0; begin < segments; begin = end, ++range) {
    end = begin + 1;
    while (end < segments && before[end + 1] - before[begin] <= most_occurrences) ++end;
    for (u32 s = begin; s < end; ++s) {
      cuts.range_at[s] = range;
      cuts.nearest[s] = before[s] - before[begin] <= before[end] - before[s] ? begin : end;
    }
  }
  cuts.range_at[segments] = range;
  return cuts;
}

/// Eight places are read at once, since each store can hold up the loads that follow it. Inlined,
/// it would be short of registers.
[[gnu::noinline]] void add_to_each(u32* tallies, std::span<const u16> places, u32 change) {
  size_t done = 0;
  for (; done + 8 <= places.size(); done += 8) {
    u64 first = 0;
    u64 second = 0;
    std::memcpy(&first, &places[done], sizeof first);
    std::memcpy(&second, &places[done + 4], sizeof second);
#pragma GCC unroll 4
    for (int shift = 0; shift < 64; shift += 16) {
      tallies[static_cast<u16>(first >> shift)] += change;
      tallies[static_cast<u16>(second >> shift)] += change;
    }
  }
  for (const u16 place : places.subspan(done)) tallies[place] += change;
}

class Intervals final : public CountingAlgorithm {
 public:
  Intervals(const EngineJob& job, const Layout& layout, size_t ranges)
      : CountingAlgorithm(job, layout.step()),
        block_(layout.step()),
        longest_(job.longest),
        ranges_(ranges),
        tile_(tile_for(job, ranges)),
        used_(used_classes(job)),
        backend_(make_backend(layout, job.device, job.options)) {}

  void count(Window window, std::span<u32* const> rows) const override {
    auto scratch = scratch_.borrow();
    std::vector<u32*> moved(rows.begin(), rows.end());
    for (size_t first = 0; first < window.starts; first += block_) {
      for (const u32 probe : job_.probes) moved[probe] = rows[probe] + first;
      count_block(window.part(first, std::min(block_, window.starts - first)), moved, *scratch);
    }
  }

 private:
  struct Scratch {
    Buffer<u32> segments;
    Buffer<u32> ranks;
    Buffer<u16> occurrences;
    Buffer<u32> tallies;
  };

  void count_block(Window block, std::span<u32* const> rows, Scratch& scratch) const {
    const Segments& segments = job_.graph.segments();
    const size_t symbols = block.starts + longest_ - 1;
    const std::span text(scratch.segments.ensure(symbols), symbols);
    segments.translate(block.text.subview(0, symbols), text.data());
    const Cuts cuts = cut_into_ranges(text, segments.size(), ceil_div(symbols, ranges_));

    std::vector<Round> rounds(1);
    rounds[0].layers.push_back(layer_of(cuts));
    backend_->count(make_instances(job_, std::move(rounds)), block, rows);

    // A margin of a tile on each side takes the visits that belong to no alignment.
    const size_t row = block.starts + 2 * tile_;
    u32* tallies = scratch.tallies.ensure(row * job_.probes.size());
    std::fill_n(tallies, row * job_.probes.size(), 0);
    for (size_t first = 0; first < symbols; first += tile_) {
      allow_interrupt();
      sort_tile(text.subspan(first, std::min(tile_, symbols - first)), scratch);
      for (size_t index = 0; index < job_.probes.size(); ++index) {
        correct(job_.graph.probe(job_.probes[index]), cuts, scratch, first, block.starts,
                tallies + index * row + tile_);
      }
    }
    for (size_t index = 0; index < job_.probes.size(); ++index) {
      u32* counts = rows[job_.probes[index]];
      std::transform(counts, counts + block.starts, tallies + index * row + tile_, counts,
                     std::minus());
    }
  }

  [[nodiscard]] Layer layer_of(const Cuts& cuts) const {
    Layer layer;
    layer.codes.assign(cuts.range_at.begin(), cuts.range_at.end() - 1);
    layer.classes = BitMatrix(cuts.range_at.back(), job_.graph.patterns().classes());
    for (const u32 each : used_) {
      for (const SegmentRun run : job_.graph.runs(each)) {
        const u32 end = cuts.range_at[cuts.nearest[run.end]];
        for (u32 r = cuts.range_at[cuts.nearest[run.begin]]; r < end; ++r)
          layer.classes.set(r, each);
      }
    }
    return layer;
  }

  /// Lists a tile's positions by segment. `ranks[s]` is where those of segment s begin.
  void sort_tile(std::span<const u32> tile, Scratch& scratch) const {
    const size_t segments = job_.graph.segments().size();
    u32* ranks = scratch.ranks.ensure(segments + 2);
    u16* occurrences = scratch.occurrences.ensure(tile_);
    std::fill_n(ranks, segments + 2, 0);
    for (const u32 segment : tile) ++ranks[segment + 2];
    std::partial_sum(ranks, ranks + segments + 2, ranks);
    for (size_t at = 0; at < tile.size(); ++at)
      occurrences[ranks[tile[at] + 1]++] = static_cast<u16>(at);
  }

  /// Adds the matches that the channels missed in the tile at `first`, and takes off the false
  /// ones.
  void correct(const Probe& probe, const Cuts& cuts, const Scratch& scratch, size_t first,
               size_t starts, u32* tallies) const {
    struct Visit {
      u32* aligned;
      u32 from;
      u32 to;
    };
    // Visits are listed ahead of their turn, so that the cache misses of finding them overlap.
    std::array<Visit, 64> visits{};
    size_t listed = 0;
    const u32* ranks = scratch.ranks.data();
    const u16* occurrences = scratch.occurrences.data();
    const auto make_visits = [&] {
      for (const auto [aligned, from, to] : std::span(visits).first(std::exchange(listed, 0))) {
        add_to_each(aligned, {occurrences + std::min(from, to), occurrences + std::max(from, to)},
                    from < to ? 1 : UINT32_MAX);
      }
    };
    const size_t end = std::min(probe.length(), first + tile_);
    for (size_t at = excess(first + 1, starts); at < end; ++at) {
      if (at % 4096 == 0) allow_interrupt();
      u32* const aligned = tallies + first - at;
      for (const SegmentRun run : job_.graph.runs(probe.classes[at])) {
        visits[listed++] = {aligned, ranks[run.begin], ranks[cuts.nearest[run.begin]]};
        visits[listed++] = {aligned, ranks[cuts.nearest[run.end]], ranks[run.end]};
        if (listed == visits.size()) make_visits();
      }
    }
    make_visits();
  }

  size_t block_;
  size_t longest_;
  size_t ranges_;
  size_t tile_;
  std::vector<u32> used_;
  std::unique_ptr<Backend<Instances>> backend_;
  Pool<Scratch> scratch_;
};

}  // namespace

Proposal propose_intervals(const EngineJob& job) {
  const MatchGraph& graph = job.graph;
  const std::vector<u32>& uses = job.class_uses;
  double ends = 0;
  for (u32 each = 0; each < uses.size(); ++each)
    ends += 2 * real(uses[each]) * real(graph.runs(each).size());
  const double segments = real(graph.segments().size());
  const double probes = real(job.probes.size());

  const auto with_ranges = [&](double ranges) {
    // The greedy cut can give twice the ranges that it aims at.
    const double most = std::min(2 * ranges + 1, segments);
    const double block_bytes =
        16 * real(job.longest) * (probes + 1) + 8 * probes * real(tile_for(job, 1));
    return propose_instances(
        job, {.channels = std::min(ranges + 1, segments),
              .active_channels = std::min(ranges + 1, segments),
              .load = std::sqrt(ranges * real(job.longest) / 4),
              .table_bytes = job.threads * (layer_bytes(graph, 5, most) + block_bytes),
              .per_block = true});
  };
  // With r ranges an end is a quarter of a range from its cut, on average.
  constexpr double visit_ns = 0.65;
  const double channel_ns = with_ranges(16).first.per_start / std::min(17.0, segments);
  const double ranges = std::max(1.0, std::round(std::sqrt(ends * visit_ns / 4 / channel_ns)));

  auto [proposal, layout] = with_ranges(ranges);
  const double block = real(std::min<u64>(layout.step(), job.length + 1));
  const double tile = std::min(block, real(tile_for(job, static_cast<size_t>(ranges))));
  const double overlap = 1 + real(job.longest) / block;
  proposal.per_start += ends * visit_ns / 4 / ranges + (8 * ends + 2 * segments * overlap) / tile +
                        6 * overlap + probes + (8 * segments + 2 * ends + 2e4) / block;
  proposal.details += fmt::format(", about {} ranges a block", ranges);
  proposal.build = [&job, layout = layout, ranges] {
    return std::make_unique<Intervals>(job, layout, static_cast<size_t>(ranges));
  };
  return proposal;
}

}  // namespace gpmatch::detail
