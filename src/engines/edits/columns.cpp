// naive, with indels: Sellers' dynamic programme, a column of text at a time. With Ukkonen's
// cut-off it goes only as far down as a cell can be within the limit, so a usual text takes
// O(n edits), and the worst O(n m).
#include "engines/edits/ends.hpp"
#include "support/interrupt.hpp"

namespace gpmatch::detail {
namespace {

class Columns final : public EndFinder {
 public:
  explicit Columns(const EngineJob& job) : job_(job) {}

  Outcome search(Window window, const HitCollector& collector) const override {
    std::vector<u32> cells(job_.longest + 1);
    InterruptMeter meter;
    for (const u32 probe : job_.probes) {
      const Pairing pairing(job_.graph, job_.graph.probe(probe), window.text,
                            Pairing::From::pattern_start);
      const u32 limit = collector.limits[probe];
      size_t deepest = std::min<size_t>(limit, pairing.rows());
      std::iota(cells.data(), cells.data() + deepest + 1, 0);
      for (size_t column = 0; column < pairing.columns(); ++column) {
        if (deepest < pairing.rows()) cells[++deepest] = limit + 1;
        take_column(pairing, column, {cells.data() + 1, deepest});
        meter.spend(deepest);
        while (cells[deepest] > limit) --deepest;
        if (deepest < pairing.rows()) continue;
        collector.hits.push_back({to_u32(pairing.offset_of(column)), probe, cells[deepest]});
        if (collector.hits.size() > collector.most_hits) return Outcome::too_many_hits;
      }
    }
    return Outcome::done;
  }

 private:
  static void take_column(const Pairing& pairing, size_t column, std::span<u32> cells) {
    u32 diagonal = 0;
    u32 above = 0;
    for (size_t row = 0; row < cells.size(); ++row) {
      const u32 left = cells[row];
      cells[row] = above =
          std::min(std::min(diagonal + pairing.misses(row, column), left + 1), above + 1);
      diagonal = left;
    }
  }

  const EngineJob& job_;
};

}  // namespace

Proposal propose_naive_ends(const EngineJob& job) {
  Proposal proposal = require_memory_for_ends(job, 4 * real(job.longest) * job.threads);
  const double cell_ns = job.graph.byte_misses() != nullptr ? 1.2 : 8;
  for (const u32 index : job.probes) {
    const Probe& probe = job.graph.probe(index);
    proposal.per_start += 6 + cell_ns * real(rows_to_reach(job, probe, probe.max_edits + 1));
  }
  proposal.details = "edit distance, one cell at a time";
  proposal.build = [&job] { return std::make_unique<Columns>(job); };
  return proposal;
}

}  // namespace gpmatch::detail
