#include "engines/edits/pam_sites.hpp"

#include "engines/edits/row_planes.hpp"
#include "support/pool.hpp"

namespace gpmatch::detail {
namespace {

/// The longer must-match end of some probes.
struct Anchor {
  Pairing::From from = Pairing::From::pattern_end;
  /// Its rows that have one class in all the probes, and could fail.
  std::vector<u32> gate;
};

Anchor anchor_of(const MatchGraph& graph, std::span<const u32> probes) {
  Anchor anchor;
  const auto pairing = [&](u32 probe) {
    return Pairing(graph, graph.probe(probe), {}, anchor.from);
  };
  if (pairing(probes[0]).exact_last() > pairing(probes[0]).exact_first())
    anchor.from = Pairing::From::pattern_start;
  const Pairing first = pairing(probes[0]);
  constexpr size_t most_terms = 8;
  for (u32 row = 0; row < first.exact_first() && anchor.gate.size() < most_terms; ++row) {
    const u32 own = first.class_at(row);
    if (!graph.dont_care(own) &&
        std::ranges::all_of(probes, [&](u32 probe) { return pairing(probe).class_at(row) == own; }))
      anchor.gate.push_back(row);
  }
  return anchor;
}

class PamSites final : public EndFinder {
 public:
  PamSites(const EngineJob& job, const RowPlanes& rows, Anchor anchor)
      : job_(job),
        anchor_(std::move(anchor)),
        columns_(rows.most_rows + 2 * size_t{job.indels()}),
        builder_(rows.builder()),
        probes_(rows.probes),
        rows_(rows.offsets(columns_ * lanes_)) {}

  Outcome search(Window window, const HitCollector& collector) const override {
    auto scratch = scratch_.borrow();
    const Pairing pairing(job_.graph, job_.graph.probe(probes_[0]), window.text, anchor_.from);
    const size_t starts = excess(pairing.columns() + 1, pairing.exact_first());
    const size_t tracks = 8 * lanes_;
    u32* const sites = scratch->sites.ensure(stretch + tracks);
    size_t waiting = 0;
    for (size_t first = 0; first < starts; first += stretch) {
      waiting += list_sites(pairing, first, std::min(starts, first + stretch), sites + waiting);
      while (waiting >= (first + stretch < starts ? tracks : 1)) {
        const size_t count = std::min(waiting, tracks);
        waiting -= count;
        build_planes(pairing, window.text, {sites + waiting, count}, *scratch);
        if (!find_ends(pairing, {sites + waiting, count}, *scratch, collector))
          return Outcome::too_many_hits;
      }
    }
    return Outcome::done;
  }

 private:
  /// The columns that are put to the gate at once.
  static constexpr size_t stretch = 4096;

  struct Scratch {
    Buffer<u32> sites;
    Buffer<u8> symbols;
    PlaneBuilder::Tile tile;
  };

  size_t list_sites(Pairing pairing, size_t first, size_t end, u32* sites) const {
    size_t count = end - first;
    std::iota(sites, sites + count, to_u32(first));
    std::array<u8, stretch> misses;
    for (const u32 row : anchor_.gate) {
      const u32 pattern_class = pairing.class_at(row);
      for (size_t at = 0; at < count; ++at)
        misses[at] = static_cast<u8>(pairing.class_misses(pattern_class, sites[at] + row));
      size_t kept = 0;
      for (size_t at = 0; at < count; kept += 1 - misses[at++]) sites[kept] = sites[at];
      count = kept;
    }
    return count;
  }

  // Beyond the text's ends any symbol will do, since it can only add to the ends that are listed.
  void build_planes(Pairing pairing, Symbols text, std::span<const u32> sites,
                    Scratch& scratch) const {
    const size_t lanes = lanes_;
    const size_t columns = columns_;
    const size_t stripe = columns * lanes;
    u8* const gathered = scratch.symbols.ensure(8 * stripe * text.type().bytes);
    with_stored(text, [&]<class Stored>(const Stored* symbols) {
      for (size_t track = 0; track < sites.size(); ++track) {
        Stored* const out =
            reinterpret_cast<Stored*>(gathered) + track / lanes * stripe + track % lanes;
        const size_t first = sites[track] + pairing.exact_first() - job_.indels();
        for (size_t at = 0; at < columns; ++at)
          out[at * lanes] = symbols[pairing.offset_of(std::min(first + at, pairing.columns() - 1))];
      }
    });
    builder_.build({gathered, 8 * stripe, text.type()}, stripe, stripe, stripe, scratch.tile);
  }

  bool find_ends(const Pairing& pairing, std::span<const u32> sites, const Scratch& scratch,
                 const HitCollector& collector) const {
    const u32 indels = job_.indels();
    const bool site_is_end = anchor_.from == Pairing::From::pattern_end;
    const size_t nearest = site_is_end ? 0 : pairing.rows() - 1 - indels;
    const size_t furthest = site_is_end ? 0 : pairing.rows() - 1 + indels;
    std::array<u16, 8 * widest_vector> tracks;
    for (size_t index = 0; index < probes_.size(); ++index) {
      const u32 probe = probes_[index];
      const size_t count = kernels_.banded_edits({scratch.tile.planes.data(), rows_[index], indels,
                                                  std::max(indels, collector.limits[probe])},
                                                 tracks.data());
      for (const size_t track : std::span(tracks).first(count)) {
        if (track >= sites.size()) continue;
        const size_t end = std::min(pairing.columns(), sites[track] + furthest + 1);
        for (size_t column = sites[track] + nearest; column < end; ++column)
          collector.hits.push_back({to_u32(pairing.offset_of(column)), probe, 0});
      }
      if (collector.hits.size() > collector.most_hits) return false;
    }
    return true;
  }

  const EngineJob& job_;
  const Kernels& kernels_ = kernels();
  size_t lanes_ = kernels_.vector_bytes;
  Anchor anchor_;
  size_t columns_;
  PlaneBuilder builder_;
  std::vector<u32> probes_;
  Lists<u32> rows_;
  Pool<Scratch> scratch_;
};

}  // namespace

Proposal propose_pam_sites(const EngineJob& job, std::span<const u32> probes) {
  const MatchGraph& graph = job.graph;
  const Anchor anchor = anchor_of(graph, probes);
  const Pairing first(graph, graph.probe(probes[0]), {}, anchor.from);
  const auto has_many_edits = [&](u32 probe) { return graph.probe(probe).max_edits > 31; };
  if (anchor.gate.empty() || first.rows() == first.exact_first() ||
      first.rows() - first.exact_first() > most_banded_rows || job.indels() > most_banded_indels ||
      std::ranges::any_of(probes, has_many_edits))
    return refuse("the probes do not suit it");

  RowPlanes rows(graph);
  for (const u32 probe : probes) {
    const Pairing pairing(graph, graph.probe(probe), {}, anchor.from);
    std::vector<u32> classes;
    for (size_t row = pairing.exact_first(); row < pairing.rows(); ++row)
      classes.push_back(pairing.class_at(row));
    rows.add(probe, std::move(classes), 2, false);
  }
  const double columns = real(rows.most_rows) + 2 * job.indels();
  const double lanes = real(kernels().vector_bytes);
  const double plane_bytes = real(rows.planes() + 1) * columns * lanes;
  if (plane_bytes > UINT32_MAX) return refuse("the patterns have too many classes of symbols");
  const double term_ns = graph.byte_misses() != nullptr ? 1.2 : 8;
  double open = 1;
  double listing = 0;
  for (const u32 row : anchor.gate) {
    listing += open * term_ns;
    open *= job.text.match_chance(first.class_at(row));
  }
  // The last vector of a block is partly empty.
  open += 4 * lanes / real(std::min<u64>(job.stretch, 1 << 18));
  const double gathering = columns * (0.7 + plane_building_ns(graph, rows.planes(), 1));
  const double banding = real(rows.all_rows()) * (2 * job.indels() + 2) * track_cell_ns();
  return {.per_start = listing + open * (gathering + banding),
          .setup = 15 * real(rows.all_rows()) + rows.bytes(),
          .bytes = rows.bytes() + job.threads * (plane_bytes + 72 * columns * lanes),
          .details = "banded edit distance at gathered sites",
          .build = [&job, rows, anchor] { return std::make_unique<PamSites>(job, rows, anchor); }};
}

}  // namespace gpmatch::detail
