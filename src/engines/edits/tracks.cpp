#include "engines/edits/tracks.hpp"

#include "engines/edits/row_planes.hpp"
#include "engines/edits/word_band.hpp"
#include "support/interrupt.hpp"
#include "support/pool.hpp"

#include <fmt/core.h>

namespace gpmatch::detail {
namespace {

/// Each track has a warm-up on either side of its own columns, one for each strand.
struct TrackShape {
  TrackShape(const EngineJob& job, const RowPlanes& rows)
      : warm_up(rows.most_rows + job.indels()),
        most_own(std::min<u64>(std::max(4 * warm_up, 4096 / std::max<size_t>(rows.planes(), 8)),
                               (job.stretch + job.longest) / tracks + 1)) {}

  [[nodiscard]] size_t columns(size_t own) const { return round_up(own + 2 * warm_up, lanes); }
  /// Of a plane of 8 stripes, before it is cut into tracks.
  [[nodiscard]] size_t stripe_length(size_t own) const { return lanes * own + columns(0) + lanes; }
  /// The odd column keeps planes apart in the cache.
  [[nodiscard]] size_t plane_bytes() const { return (columns(most_own) + 1) * lanes; }

  size_t lanes = kernels().vector_bytes;
  size_t tracks = 8 * lanes;
  size_t warm_up;
  size_t most_own;
};

class Tracks final : public EndFinder {
 public:
  Tracks(const EngineJob& job, const RowPlanes& rows, TrackShape shape)
      : job_(job),
        shape_(shape),
        planes_(rows.planes()),
        builder_(rows.builder()),
        probes_(rows.probes),
        rows_(rows.offsets(shape.plane_bytes())) {}

  Outcome search(Window window, const HitCollector& collector) const override {
    auto scratch = scratch_.borrow();
    const size_t size = window.text.size();
    const size_t tiles = ceil_div(size, shape_.tracks * shape_.most_own);
    const size_t own = ceil_div(size, tiles * shape_.tracks);
    for (size_t first = 0; first < size; first += own * shape_.tracks) {
      const Tile tile{window.text, first, own, *scratch};
      build_planes(tile);
      for (size_t index = 0; index < probes_.size(); ++index) {
        allow_interrupt();
        if (!find_ends(tile, index, collector)) return Outcome::too_many_hits;
      }
    }
    return Outcome::done;
  }

 private:
  struct Scratch {
    Buffer<u8> text;
    PlaneBuilder::Tile stripes;
    Buffer<u8> planes;
    Buffer<u8> deltas;
    std::vector<EditEnd> ends;
    std::vector<u32> columns;
    WordBand word_band;
  };

  /// The tracks that begin at a symbol of the text, with `own` columns each.
  struct Tile {
    Symbols text;
    size_t first;
    size_t own;
    Scratch& scratch;
  };

  // Whatever lies beyond the text's ends can only add to the ends that are listed.
  void build_planes(const Tile& tile) const {
    const auto& [text, first, own, scratch] = tile;
    const size_t stripe = shape_.lanes * own;
    const size_t length = shape_.stripe_length(own);
    const size_t size = 7 * stripe + length;
    const size_t width = text.type().bytes;
    const size_t begin = excess(first, shape_.warm_up);
    const size_t missing = excess(shape_.warm_up, first);
    Symbols whole = text.subview(begin, std::min(size - missing, text.size() - begin));
    if (whole.size() < size) {
      u8* const copy = scratch.text.ensure(size * width);
      std::memcpy(copy + missing * width, whole.data(), whole.size() * width);
      whole = {copy, size, text.type()};
    }
    const size_t stride = shape_.stripe_length(shape_.most_own);
    builder_.build(whole, stripe, length, stride, scratch.stripes);
    u8* const planes = scratch.planes.ensure((planes_ + 1) * shape_.plane_bytes());
    for (size_t plane = 1; plane <= planes_; ++plane) {
      kernels_.cut_into_tracks(scratch.stripes.planes.data() + plane * stride, own,
                               shape_.columns(own), planes + plane * shape_.plane_bytes());
    }
  }

  bool find_ends(const Tile& tile, size_t index, const HitCollector& collector) const {
    const auto& [text, first, own, scratch] = tile;
    const u32 number = probes_[index];
    const Probe& probe = job_.graph.probe(number);
    const bool forward = probe.strand == Strand::forward;
    const auto rows = rows_[index];
    const size_t warm_up = rows.size() + job_.indels();
    const size_t column = forward ? shape_.warm_up - warm_up : shape_.warm_up + own + warm_up - 1;
    const auto lanes = static_cast<i64>(shape_.lanes);
    scratch.ends.clear();
    if (!kernels_.sweep_edits(
            {scratch.planes.data() + column * lanes, forward ? lanes : -lanes, rows, warm_up + own,
             warm_up, collector.limits[number], scratch.deltas.ensure(2 * shape_.plane_bytes())},
            collector.most_hits, scratch.ends))
      return false;
    const Pairing pairing(job_.graph, probe, text, Pairing::From::pattern_start);
    scratch.columns.clear();
    for (const EditEnd end : scratch.ends) {
      const size_t at = first + end.track * own + (forward ? end.column : own - 1 - end.column);
      if (at >= text.size()) continue;
      rows.size() >= probe.length() ? collector.hits.push_back({to_u32(at), number, end.edits})
                                    : scratch.columns.push_back(to_u32(pairing.column_of(at)));
    }
    confirm(pairing, number, scratch, collector);
    return collector.hits.size() <= collector.most_hits;
  }

  /// Takes the whole probe to the columns at which its last rows fit.
  void confirm(const Pairing& pairing, u32 probe, Scratch& scratch,
               const HitCollector& collector) const {
    const u32 limit = collector.limits[probe];
    std::vector<u32>& columns = scratch.columns;
    std::ranges::sort(columns);
    for (size_t begin = 0, end = 1; begin < columns.size(); begin = end++) {
      while (end < columns.size() && columns[end] - columns[end - 1] <= job_.indels()) ++end;
      size_t column = columns[begin];
      for (const u32 edits :
           scratch.word_band.edits_at(pairing, column, columns[end - 1], limit, job_.indels())) {
        if (edits <= limit)
          collector.hits.push_back({to_u32(pairing.offset_of(column)), probe, edits});
        ++column;
      }
    }
  }

  const EngineJob& job_;
  const Kernels& kernels_ = kernels();
  TrackShape shape_;
  size_t planes_;
  PlaneBuilder builder_;
  std::vector<u32> probes_;
  Lists<u32> rows_;
  Pool<Scratch> scratch_;
};

std::vector<u32> telling_rows(const EngineJob& job, const Probe& probe) {
  // Far enough above the limit that a genome has few chance fits.
  const size_t wanted =
      round_up(rows_to_reach(job, probe, 1.25 * probe.max_edits + 9), rows_per_pass);
  const Pairing pairing(job.graph, probe, {}, Pairing::From::pattern_start);
  std::vector<u32> rows;
  for (size_t row = excess(probe.length(), wanted); row < probe.length(); ++row)
    rows.push_back(pairing.class_at(row));
  return rows;
}

}  // namespace

Proposal propose_tracks(const EngineJob& job, std::span<const u32> probes) {
  RowPlanes rows(job.graph);
  for (const u32 probe : probes)
    rows.add(probe, telling_rows(job, job.graph.probe(probe)), rows_per_pass, true);
  const TrackShape shape(job, rows);
  const double plane_bytes = real(rows.planes() + 1) * real(shape.plane_bytes());
  if (plane_bytes > UINT32_MAX) return refuse("the patterns have too many classes of symbols");
  const double text_bytes =
      (job.graph.type().bytes == 1 ? 8 : 72) * real(shape.stripe_length(shape.most_own));
  const double per_thread = 2 * plane_bytes + 2 * real(shape.plane_bytes()) + text_bytes;
  const double overlap = 1 + real(shape.warm_up) / real(shape.most_own);
  return {.per_start = 1.5 * plane_building_ns(job.graph, rows.planes(), overlap) +
                       real(rows.all_rows() + 3 * probes.size()) * track_cell_ns() * overlap,
          .setup = 15 * real(rows.all_rows()) + rows.bytes() + per_thread / 4,
          .least_block = 4 * shape.warm_up * shape.tracks,
          .bytes = rows.bytes() + job.threads * per_thread,
          .details = fmt::format("edit distance of up to {} rows on {} tracks", rows.most_rows,
                                 shape.tracks),
          .build = [&job, rows, shape] { return std::make_unique<Tracks>(job, rows, shape); }};
}

}  // namespace gpmatch::detail
