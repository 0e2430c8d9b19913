#include "scan/stages/end_chooser.hpp"

#include "scan/stages/hit_order.hpp"

namespace gpmatch::detail {

/// Ends of one probe in one record, each within W of the next.
class EndChooser::Cluster {
 public:
  Cluster(EndChooser& chooser, const Stretch& stretch, std::span<const Hit> ends, RecordPart part)
      : chooser_(chooser),
        stretch_(stretch),
        graph_(stretch.block.engines->graph()),
        probe_(graph_.probe(ends[0].probe)),
        limits_{stretch.limits[ends[0].probe], probe_.max_mismatches,
                graph_.patterns().max_indels()},
        ends_(ends),
        part_(part),
        begin_(std::max(part.offset, stretch.first)),
        end_(std::min(part.end(), stretch.first + stretch.size)) {
    chooser.aligned_.assign(ends.size(), std::nullopt);
  }

  void report(size_t record) {
    for (size_t index = 0, first = 0, end = 0; index < ends_.size(); ++index) {
      while (ends_[index].start - ends_[first].start > limits_.indels) ++first;
      while (end < ends_.size() && ends_[end].start <= ends_[index].start + limits_.indels) ++end;
      if (stretch_.options.all_ends ? !best_at(index) : !is_unbeaten(index, first, end)) continue;
      const Alignment best = best_at(index).value_or(Alignment{});
      const size_t last = stretch_.first + ends_[index].start;
      if (const auto position = position_of(forward() ? last + 1 - best.length : last)) {
        chooser_.matches_.push_back({*position, probe_.pattern, best.mismatches, probe_.strand,
                                     record, best.length, best.indels});
      }
    }
  }

 private:
  using Rank = std::pair<u32, u32>;

  [[nodiscard]] bool forward() const { return probe_.strand == Strand::forward; }

  const std::optional<Alignment>& best_at(size_t index) {
    auto& known = chooser_.aligned_[index];
    if (known) return *known;
    const size_t last = stretch_.first + ends_[index].start;
    const Symbols all = stretch_.block.records.text();
    const Symbols text =
        forward() ? all.subview(begin_, last + 1 - begin_) : all.subview(last, end_ - last);
    return known.emplace(chooser_.aligner_.best({graph_, probe_, text, Pairing::From::pattern_end},
                                                limits_, ends_[index].mismatches));
  }

  Rank rank_at(size_t index) {
    const auto& best = best_at(index);
    return best ? Rank{best->mismatches + best->indels, best->indels} : Rank{UINT32_MAX, 0};
  }

  /// Whether it has an alignment, and none of the ends in [first, end) has a better.
  bool is_unbeaten(size_t index, size_t first, size_t end) {
    const auto bound = [&](size_t at) { return Rank{ends_[at].mismatches, 0}; };
    const auto near = ends_.subspan(first, end - first);
    const size_t likeliest =
        first + (std::ranges::min_element(near, {}, &Hit::mismatches) - near.begin());
    if (rank_at(likeliest) < bound(index) || !best_at(index)) return false;
    const Rank own = rank_at(index);
    for (size_t other = first; other < end; ++other) {
      if (bound(other) < own && rank_at(other) < own) return false;
    }
    return true;
  }

  /// Nothing if a hit that starts at this symbol of the block is for another stretch to report.
  [[nodiscard]] std::optional<u64> position_of(size_t start) const {
    const bool circular = stretch_.options.circular;
    const size_t margin = stretch_.margin;
    if (start < part_.offset + margin && (circular || part_.position > 0)) return std::nullopt;
    const size_t place = std::max<size_t>(part_.offset, excess(start, margin));
    const u64 position = part_.position + (start - part_.offset) - (circular ? margin : 0);
    if (place - stretch_.first >= stretch_.starts || position < part_.first_start ||
        position >= part_.start_limit)
      return std::nullopt;
    return position;
  }

  EndChooser& chooser_;
  const Stretch& stretch_;
  const MatchGraph& graph_;
  const Probe& probe_;
  EditLimits limits_;
  std::span<const Hit> ends_;
  RecordPart part_;
  /// The symbols of the block that alignments may cover.
  size_t begin_;
  size_t end_;
};

std::span<Match> EndChooser::choose(const Stretch& stretch, std::vector<Hit>& ends) {
  sort_hits_by_probe(ends, stretch.size, stretch.limits.size(), spare_);
  const auto same_place = [](Hit a, Hit b) { return a.probe == b.probe && a.start == b.start; };
  ends.erase(std::unique(ends.begin(), ends.end(), same_place), ends.end());

  const RecordBatch& records = stretch.block.records;
  const u32 indels = stretch.block.engines->graph().patterns().max_indels();
  matches_.clear();
  for (size_t begin = 0, end = 1; begin < ends.size(); begin = end++) {
    const size_t record = records.record_at(stretch.first + ends[begin].start);
    const RecordPart part = stretch.part(record);
    while (end < ends.size() && ends[end].probe == ends[begin].probe &&
           ends[end].start - ends[end - 1].start <= indels &&
           stretch.first + ends[end].start < part.end())
      ++end;
    Cluster(*this, stretch, std::span(ends).subspan(begin, end - begin), part).report(record);
  }
  sort_matches(matches_);
  return matches_;
}

}  // namespace gpmatch::detail
