#include "scan/stages/best_hits.hpp"

#include <algorithm>

namespace gpmatch::detail {
namespace {

auto rank_of(const Match& match, size_t file) {
  return std::tuple(match.edits(), match.indels, file, match.record, match.position, match.strand,
                    match.length);
}

}  // namespace

BestHits::BestHits(const PatternSet& patterns, size_t wanted)
    : patterns_(patterns), wanted_(wanted), heaps_(patterns.probes().back().pattern + 1) {}

void BestHits::offer(const Slice& slice) {
  const auto rank = [](const Kept& kept) { return rank_of(kept.match, kept.file); };
  const std::lock_guard lock(mutex_);
  for (const Match& match : slice.matches) {
    std::vector<Kept>& heap = heaps_[match.pattern];
    if (heap.size() == wanted_) {
      if (rank(heap.front()) < rank_of(match, slice.file)) continue;
      std::ranges::pop_heap(heap, {}, rank);
      heap.pop_back();
    }
    const Symbols text = slice.text.subview(match.position - slice.position, match.length);
    heap.push_back(
        {match, slice.file, std::string(slice.name),
         std::string(static_cast<const char*>(text.data()), text.size() * text.type().bytes),
         text.type(), slice.wraps_at});
    std::ranges::push_heap(heap, {}, rank);
  }
}

void BestHits::tighten(std::span<u32> limits, Place place) const {
  const std::lock_guard lock(mutex_);
  for (size_t probe = 0; probe < limits.size(); ++probe) {
    const std::vector<Kept>& heap = heaps_[patterns_.probes()[probe].pattern];
    if (heap.size() < wanted_) continue;
    const Match& worst = heap.front().match;
    const bool wins_ties = worst.indels == 0 && heap.front().place() < place;
    limits[probe] = std::min(limits[probe], to_u32(excess(worst.edits(), wins_ties ? 1 : 0)));
  }
}

void BestHits::replay(const std::function<bool(const Slice&)>& visit) const {
  std::vector<const Kept*> all;
  for (const auto& heap : heaps_) {
    for (const Kept& kept : heap) all.push_back(&kept);
  }
  std::ranges::sort(all, {}, [](const Kept* kept) {
    return std::tuple(kept->place(), kept->match.pattern, kept->match.strand, kept->match.length);
  });
  for (const Kept* kept : all) {
    const Symbols text(kept->text.data(), kept->match.length, kept->type);
    if (!visit({kept->match.record,
                kept->name,
                kept->match.position,
                text,
                {&kept->match, 1},
                {},
                kept->file,
                kept->wraps_at}))
      return;
  }
}

}  // namespace gpmatch::detail
