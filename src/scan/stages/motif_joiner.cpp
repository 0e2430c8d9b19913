#include "scan/stages/motif_joiner.hpp"

#include "scan/stages/hit_order.hpp"
#include "support/interrupt.hpp"

namespace gpmatch::detail {

void MotifJoiner::pass_through(const Stretch& stretch, Hit hit) {
  if (hit.start >= stretch.starts) return;
  const Probe& probe = stretch.block.engines->graph().probe(hit.probe);
  const size_t record = stretch.block.records.record_at(stretch.first + hit.start);
  const RecordPart part = stretch.part(record);
  const size_t start = stretch.first + hit.start - part.offset;
  if (start >= part.alignments(probe.length())) return;
  matches_.push_back({part.position + start, probe.pattern, hit.mismatches, probe.strand, record,
                      to_u32(probe.length())});
}

bool MotifJoiner::try_starts(const Stretch& stretch, u32 probe, size_t begin, size_t end) {
  const RecordBatch& records = stretch.block.records;
  const MatchGraph& graph = stretch.block.engines->graph();
  const Probe& own = graph.probe(probe);
  const Motif& motif = *own.motif;
  // Few enough for the strings of bits to stay in cache.
  const size_t step =
      std::max<size_t>((size_t{1} << 17) / (stretch.limits[probe] + 4), motif.longest);
  for (end = std::min({end, stretch.starts, stretch.size}); begin < end; begin += step) {
    allow_interrupt();
    const size_t first = stretch.first + begin;
    const size_t starts = std::min(step, end - begin);
    const Symbols text =
        records.text().subview(first, std::min(starts + motif.longest - 1, records.size() - first));
    for (const u32 start : sweep_.find_starts(graph, motif, text, starts, stretch.limits[probe])) {
      const size_t record = records.record_at(first + start);
      const RecordPart part = stretch.part(record);
      const u64 position = part.position + (first + start - part.offset);
      if (position >= part.start_limit) continue;
      // A block has a symbol more than its alignments need, so they reach its end only at a
      // record's.
      const size_t room = part.end() - first - start;
      const u64 to_end = stretch.options.circular ? part.wraps_at - position : room;
      for (const auto [length, mismatches] : sweep_.fits_from(start, {position == 0, to_end, room}))
        matches_.push_back({position, own.pattern, mismatches, own.strand, record, length});
      allow_interrupt();
      if (matches_.size() > most_) return false;
    }
  }
  return true;
}

std::optional<std::span<Match>> MotifJoiner::join(const Stretch& stretch, std::vector<Hit>& seeds,
                                                  size_t most) {
  const MatchGraph& graph = stretch.block.engines->graph();
  most_ = most;
  matches_.clear();
  if (graph.patterns().motif_probes().empty()) {
    sort_hits(seeds, stretch.size, stretch.limits.size(), spare_);
    for (const Hit hit : seeds) pass_through(stretch, hit);
    return matches_;
  }
  sort_hits_by_probe(seeds, stretch.size, stretch.limits.size(), spare_);
  for (size_t first = 0, end = 1; first < seeds.size(); first = end++) {
    const Hit seed = seeds[first];
    const Motif* const motif = graph.probe(seed.probe).motif;
    if (motif == nullptr) pass_through(stretch, seed);
    if (motif == nullptr || !motif->seeded) continue;
    // Seeds that are this close share one sweep, so no start is tried twice.
    while (end < seeds.size() && seeds[end].probe == seed.probe &&
           seeds[end].start - seeds[end - 1].start <= motif->longest)
      ++end;
    if (!try_starts(stretch, seed.probe, excess(seed.start, motif->most_before_seed),
                    excess(seeds[end - 1].start + 1, motif->least_before_seed)))
      return std::nullopt;
  }
  for (const u32 probe : graph.patterns().motif_probes()) {
    if (!graph.probe(probe).motif->seeded && !try_starts(stretch, probe, 0, stretch.starts))
      return std::nullopt;
  }
  sort_matches(matches_);
  return matches_;
}

}  // namespace gpmatch::detail
