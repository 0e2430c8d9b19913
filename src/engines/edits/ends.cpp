#include "engines/edits/ends.hpp"

#include "align/aligner.hpp"
#include "support/fail.hpp"

namespace gpmatch::detail {

void EndFinder::count(Window /*window*/, std::span<u32* const> /*rows*/) const {
  fail("a search with indels has no counts");
}

// A row that matches with chance p adds about 1 - sqrt(p), which for DNA is a half.
size_t rows_to_reach(const EngineJob& job, const Probe& probe, double edits) {
  const Pairing back(job.graph, probe, {}, Pairing::From::pattern_end);
  size_t rows = 0;
  for (; rows < probe.length() && edits > 0; ++rows)
    edits -= 1 - std::sqrt(job.text.match_chance(back.class_at(rows)));
  return rows;
}

Proposal require_memory_for_ends(const EngineJob& job, double bytes) {
  double judging = 0;
  for (const u32 index : job.probes) {
    const Probe& probe = job.graph.probe(index);
    judging =
        std::max(judging, Aligner::bytes({probe.max_edits, probe.max_mismatches, job.indels()}));
  }
  Proposal proposal = require_memory(job, bytes + job.threads * judging);
  proposal.least_block = 8 * (job.longest + job.indels());
  return proposal;
}

}  // namespace gpmatch::detail
