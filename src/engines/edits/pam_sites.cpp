#include "engines/edits/pam_sites.hpp"

#include "engines/edits/row_planes.hpp"
#include "support/interrupt.hpp"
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

/// Runs of probes that begin with the same rows, which are then computed once.
struct Families {
  /// Of rows in sorted order. It shares as many as save the most work.
  explicit Families(const Lists<u32>& rows) {
    // A family's hits are all listed before they are counted against the budget.
    constexpr size_t largest = 64;
    size_t most_saved = 0;
    for (size_t depth = 0; depth < std::min<size_t>(rows[0].size(), 12); depth += banded_row_step) {
      std::vector<size_t> starts{0};
      for (size_t probe = 1; probe < rows.size(); ++probe) {
        if (probe - starts.back() == largest ||
            !std::ranges::equal(rows[probe].first(depth), rows[probe - 1].first(depth)))
          starts.push_back(probe);
      }
      const size_t saved = (rows.size() - starts.size()) * depth;
      if (saved < most_saved) continue;
      std::tie(most_saved, shared, bounds) = std::tuple(saved, depth, std::move(starts));
    }
    bounds.push_back(rows.size());
  }

  size_t shared = 0;
  std::vector<size_t> bounds;
};

class PamSites final : public EndFinder {
 public:
  PamSites(const EngineJob& job, const RowPlanes& rows, const Anchor& anchor)
      : job_(job),
        from_(anchor.from),
        columns_(rows.most_rows + 2 * size_t{job.indels()}),
        builder_(rows.builder()),
        probes_(rows.probes),
        rows_(rows.offsets(columns_ * lanes_)),
        families_(rows_) {
    const Pairing pairing = pairing_with({});
    exact_ = pairing.exact_first();
    for (const u32 row : anchor.gate) {
      const u32 pattern_class = pairing.class_at(row);
      const auto misses =
          job.graph.segments().by_byte(plane_tables(job.graph, {&pattern_class, 1})[0]);
      gate_.push_back({ByteMap::of(misses), pairing.runs_forward() ? row : exact_ - 1 - row});
    }
  }

  Outcome search(Window window, const HitCollector& collector) const override {
    auto scratch = scratch_.borrow();
    const Pairing pairing = pairing_with(window.text);
    const size_t starts = excess(window.text.size() + 1, exact_);
    const size_t tracks = 8 * lanes_;
    u32* const sites = scratch->sites.ensure(stretch + tracks + list_overrun);
    size_t waiting = 0;
    for (size_t first = 0; first < starts; first += stretch) {
      waiting += list_sites(window.text, first, std::min(stretch, starts - first), sites + waiting);
      while (waiting >= (first + stretch < starts ? tracks : 1)) {
        const size_t count = std::min(waiting, tracks);
        waiting -= count;
        allow_interrupt();
        build_planes(window.text, pairing.runs_forward(), {sites + waiting, count}, *scratch);
        if (!find_ends(pairing, {sites + waiting, count}, *scratch, collector))
          return Outcome::too_many_hits;
      }
    }
    return Outcome::done;
  }

 private:
  /// The places that are put to the gate at once.
  static constexpr size_t stretch = 4096;
  /// The symbols that are copied from each site.
  static constexpr size_t site_bytes = widest_vector;
  static_assert(most_banded_rows + 2 * size_t{most_banded_indels} <= site_bytes);

  struct GateTerm {
    ByteMap misses;
    size_t offset;
  };

  /// A site is where the must-match end begins in the forward text.
  struct Scratch {
    Buffer<u32> sites;
    Buffer<u8> by_site;
    Buffer<u8> by_column;
    PlaneBuilder::Tile tile;
    std::vector<BandedFit> fits;
  };

  [[nodiscard]] Pairing pairing_with(Symbols text) const {
    return {job_.graph, job_.graph.probe(probes_[0]), text, from_};
  }

  size_t list_sites(Symbols text, size_t first, size_t count, u32* sites) const {
    const size_t words = ceil_div(count, 64);
    std::array<u64, stretch / 64> open;
    std::fill_n(open.begin(), words, UINT64_MAX);
    open[words - 1] >>= 64 * words - count;
    std::array<u64, stretch / 64> misses;
    std::array<u8, stretch / 8> unused;
    for (const GateTerm& term : gate_) {
      misses[words - 1] = 0;
      kernels_.split_bits(static_cast<const u8*>(text.data()) + first + term.offset, &term.misses,
                          count, reinterpret_cast<u8*>(misses.data()), unused.data(),
                          unused.data());
      for (size_t word = 0; word < words; ++word) open[word] &= ~misses[word];
    }
    return kernels_.list_bits(open.data(), words, to_u32(first), sites);
  }

  // Beyond the text's ends any symbol will do, since it can only add to the ends that are listed.
  void build_planes(Symbols text, bool forward, std::span<const u32> sites,
                    Scratch& scratch) const {
    const auto* const symbols = static_cast<const u8*>(text.data());
    const size_t stripe = site_bytes * lanes_;
    const size_t indels = job_.indels();
    const size_t after = forward ? exact_ : indels;
    const size_t before = forward ? indels : columns_;
    u8* const by_site = scratch.by_site.ensure(8 * stripe + site_bytes);
    for (size_t track = 0; track < sites.size(); ++track) {
      const size_t missing = excess(before, sites[track] + after);
      std::memcpy(by_site + track * site_bytes + missing,
                  symbols + excess(sites[track] + after, before), site_bytes);
    }
    u8* const by_column = scratch.by_column.ensure(8 * stripe);
    for (size_t at = 0; at < sites.size() * site_bytes; at += stripe) {
      kernels_.cut_into_tracks(by_site + at, site_bytes, columns_, by_column + at);
      for (size_t column = 0; column < columns_ / 2 && !forward; ++column) {
        u8* const near = by_column + at + column * lanes_;
        std::swap_ranges(near, near + lanes_, by_column + at + (columns_ - 1 - column) * lanes_);
      }
    }
    builder_.build({by_column, 8 * stripe, text.type()}, stripe, columns_ * lanes_,
                   columns_ * lanes_, scratch.tile);
  }

  bool find_ends(const Pairing& pairing, std::span<const u32> sites, Scratch& scratch,
                 const HitCollector& collector) const {
    const u32 indels = job_.indels();
    const bool forward = pairing.runs_forward();
    const bool site_is_end = from_ == Pairing::From::pattern_end;
    const size_t nearest = site_is_end ? 0 : pairing.rows() - 1 - indels;
    const size_t furthest = site_is_end ? 0 : pairing.rows() - 1 + indels;
    const size_t length = rows_[0].size();
    for (size_t family = 0; family + 1 < families_.bounds.size(); ++family) {
      const size_t begin = families_.bounds[family];
      const auto probes = std::span(probes_).subspan(begin, families_.bounds[family + 1] - begin);
      u32 limit = indels;
      for (const u32 probe : probes) limit = std::max(limit, collector.limits[probe]);
      scratch.fits.clear();
      kernels_.banded_edits({scratch.tile.planes.data(),
                             rows_.items().subspan(begin * length, probes.size() * length), length,
                             families_.shared, indels, limit},
                            scratch.fits);
      for (const BandedFit fit : scratch.fits) {
        if (fit.track >= sites.size()) continue;
        const size_t first = pairing.column_of(sites[fit.track] + (forward ? 0 : exact_ - 1));
        const size_t end = std::min(pairing.columns(), first + furthest + 1);
        for (size_t column = first + nearest; column < end; ++column)
          collector.hits.push_back({to_u32(pairing.offset_of(column)), probes[fit.probe], 0});
      }
      if (collector.hits.size() > collector.most_hits) return false;
    }
    return true;
  }

  const EngineJob& job_;
  const Kernels& kernels_ = kernels();
  size_t lanes_ = kernels_.vector_bytes;
  Pairing::From from_;
  size_t exact_ = 0;
  std::vector<GateTerm> gate_;
  size_t columns_;
  PlaneBuilder builder_;
  std::vector<u32> probes_;
  Lists<u32> rows_;
  Families families_;
  Pool<Scratch> scratch_;
};

}  // namespace

Proposal propose_pam_sites(const EngineJob& job, std::span<const u32> probes) {
  const MatchGraph& graph = job.graph;
  const Anchor anchor = anchor_of(graph, probes);
  const Pairing first(graph, graph.probe(probes[0]), {}, anchor.from);
  const auto has_many_edits = [&](u32 probe) { return graph.probe(probe).max_edits > 31; };
  if (graph.type().bytes > 1 || anchor.gate.empty() || first.rows() == first.exact_first() ||
      first.rows() - first.exact_first() > most_banded_rows || job.indels() > most_banded_indels ||
      std::ranges::any_of(probes, has_many_edits))
    return refuse("the probes do not suit it");

  std::vector<std::pair<std::vector<u32>, u32>> sorted;
  for (const u32 probe : probes) {
    const Pairing pairing(graph, graph.probe(probe), {}, anchor.from);
    std::vector<u32> classes;
    for (size_t row = pairing.exact_first(); row < pairing.rows(); ++row)
      classes.push_back(pairing.class_at(row));
    sorted.emplace_back(std::move(classes), probe);
  }
  std::ranges::sort(sorted);
  RowPlanes rows(graph);
  for (auto& [classes, probe] : sorted) rows.add(probe, std::move(classes), banded_row_step, false);
  const double columns = real(rows.most_rows) + 2 * job.indels();
  const double lanes = real(kernels().vector_bytes);
  const double plane_bytes = real(rows.planes() + 1) * columns * lanes;
  if (plane_bytes > UINT32_MAX) return refuse("the patterns have too many classes of symbols");
  double open = 1;
  for (const u32 row : anchor.gate) open *= job.text.match_chance(first.class_at(row));
  // The last vector of a block is partly empty.
  open += 4 * lanes / real(std::min<u64>(job.stretch, 1 << 18));
  const double gathering = 6 + columns * (0.1 + plane_building_ns(graph, rows.planes(), 1));
  const double banding = real(rows.all_rows()) * (2 * job.indels() + 2) * track_cell_ns();
  return {.per_start = 0.06 * real(anchor.gate.size()) + open * (gathering + banding),
          .setup = 15 * real(rows.all_rows()) + rows.bytes(),
          .bytes = rows.bytes() + job.threads * (plane_bytes + 1024 * lanes + 2e4),
          .details = "banded edit distance at gathered sites",
          .build = [&job, rows, anchor] { return std::make_unique<PamSites>(job, rows, anchor); }};
}

}  // namespace gpmatch::detail
