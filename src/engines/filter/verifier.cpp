#include "engines/filter/verifier.hpp"

#include "engines/filter/costs.hpp"

namespace gpmatch::detail {

Verifier::Verifier(const Pieces& pieces, const Kernels& kernels, Window window,
                   const CodedText& text, const HitCollector& collector, Scratch& scratch)
    : pieces_(pieces),
      kernels_(kernels),
      window_(window),
      text_(text),
      collector_(collector),
      scratch_(scratch) {
  scratch.candidates.clear();
}

void Verifier::check_wild_alignments(std::span<const u32> probes, size_t longest) {
  for (size_t start = 0; start < window_.starts;) {
    const size_t wild = text_.next_wild(start, text_.size());
    if (wild == text_.size()) return;
    for (start = std::max<size_t>(start, excess(wild + 1, longest));
         start <= wild && start < window_.starts; ++start) {
      for (const u32 probe : probes) {
        if (start + pieces_.graph.probe(probe).length() > wild) check_symbols(probe, start);
      }
      if (!spend(0, real(start) / real(window_.starts))) return;
    }
  }
}

void Verifier::check() {
  auto& [candidates, doubtful, hits] = scratch_;
  hits.resize(std::max(hits.size(), candidates.size() + list_overrun));
  doubtful.clear();
  const size_t count = kernels_.check_packed(
      {pieces_.short_sources.empty() ? nullptr : pieces_.short_sources.data(), pieces_.most_earlier,
       pieces_.sources.data(), pieces_.pieces.data(), pieces_.probes.data(),
       collector_.limits.data(), text_.bits(), text_.blurred(), window_.starts},
      candidates, hits.data(), doubtful);
  collector_.hits.insert(collector_.hits.end(), hits.data(), hits.data() + count);
  // Any other engine would have to pay for the hits too.
  spend(real(candidates.size() - count) * packed_check_ns);
  candidates.clear();
  for (const Candidate each : doubtful) {
    if (!going()) return;
    const PieceSource& source = pieces_.sources[each.source];
    const size_t start = each.position - source.offset;
    const size_t end = start + pieces_.probe_of(each.source).length();
    if (!found_earlier(source, start) && text_.next_wild(start, end) == end)
      check_symbols(source.probe, start);
    spend(symbol_check_ns);
  }
}

bool Verifier::found_earlier(const PieceSource& source, size_t start) const {
  const auto classes = pieces_.graph.probe(source.probe).classes;
  const CodeBits bits = text_.bits();
  const auto code_at = [&](size_t at) {
    return (bits.low[at / 8] >> at % 8 & 1) | (bits.high[at / 8] >> at % 8 & 1) << 1;
  };
  for (u32 index = source.first_piece; index < source.piece; ++index) {
    const PackedPiece& piece = pieces_.pieces[index];
    i32 errors = 0;
    for (u32 at = piece.offset; at < piece.offset + pieces_.key_lengths[index]; ++at)
      errors += ~pieces_.coding.accepted[classes[at]] >> code_at(start + at) & 1;
    if (errors <= piece.errors) return true;
  }
  return false;
}

void Verifier::check_symbols(u32 probe, size_t start) {
  const MatchGraph& graph = pieces_.graph;
  const u32 limit = collector_.limits[probe];
  size_t steps = 0;
  const u32 mismatches =
      graph.mismatches(graph.probe(probe).classes, window_.text, start, limit, steps);
  if (mismatches <= limit && graph.ends_match(graph.probe(probe), window_.text, start))
    collector_.hits.push_back({to_u32(start), probe, mismatches});
  meter_.spend(steps);
  work_ += real(steps) + packed_check_ns;
}

bool Verifier::spend(double ns, double progress) {
  meter_.spend(static_cast<size_t>(ns) + 64);
  work_ += ns;
  progress_ = std::max(progress_, progress);
  if (going()) outcome_ = collector_.check(work_, progress_);
  return going();
}

}  // namespace gpmatch::detail
