#include "scan/stages/primer_joiner.hpp"

namespace gpmatch::detail {
namespace {

/// Whether the stretch reports the products that begin with this hit.
bool begins_own_products(const Stretch& stretch, const RecordPart& part, const Match& hit) {
  const size_t along = hit.position - part.position;
  const size_t place =
      part.offset + (stretch.options.circular ? along : excess(along, stretch.margin));
  return hit.position < part.start_limit &&
         place - stretch.first < stretch.starts - stretch.lookahead;
}

}  // namespace

// Each primer has two probes: the forward strand's, and then the reverse's.
void PrimerJoiner::drop_lone(const PairRule& rule, size_t probes, std::vector<Hit>& finds) {
  if (rule.options.cross || finds.size() < probes / 8) return;
  found_.assign(2 * probes, 0);
  u8* const has_mate = &found_[probes];
  for (const Hit find : finds) found_[find.probe] = 1;
  for (u32 probe = 0; probe < probes; ++probe) {
    for (const PairRule::Mate mate : rule.mates(probe / 2))
      has_mate[probe] |= found_[2 * mate.primer + 1 - probe % 2];
  }
  std::erase_if(finds, [&](Hit find) { return has_mate[find.probe] == 0; });
}

void PrimerJoiner::try_mates(const PairRule& rule, const Match& left,
                             std::span<const Match* const> rights, u64 turn) {
  const auto place_of = [](const Match* hit) { return std::pair(hit->record, hit->position); };
  const u64 reach = std::min<u64>(rule.options.max_length, turn);
  for (auto next = std::ranges::lower_bound(rights, place_of(&left), {}, place_of);
       next != rights.end() && (*next)->record == left.record &&
       (*next)->position - left.position < reach;
       ++next) {
    const u64 length = (*next)->position + (*next)->length - left.position;
    if (length < std::max(left.length, rule.options.min_length) || length > rule.options.max_length)
      continue;
    const Product product = rule.product(left, **next);
    joined_.push_back({&left, *next, product.pair, product.length, product.strand});
  }
}

std::optional<std::span<Match>> PrimerJoiner::join(const PairRule& rule, const Stretch& stretch,
                                                   std::span<const Match> hits, size_t most) {
  const bool cross = rule.options.cross;
  const auto rights = Lists<const Match*>::grouped(
      cross || hits.empty() ? 1 : stretch.limits.size() / 2, [&](auto put) {
        for (const Match& hit : hits) {
          if (hit.strand == Strand::reverse) put(cross ? 0 : hit.pattern, &hit);
        }
      });
  joined_.clear();
  for (const Match& left : hits) {
    if (left.strand == Strand::reverse) continue;
    const RecordPart part = stretch.block.records.part(left.record);
    if (!begins_own_products(stretch, part, left)) continue;
    if (cross) {
      try_mates(rule, left, rights[0], part.wraps_at);
    } else {
      for (const PairRule::Mate mate : rule.mates(left.pattern))
        try_mates(rule, left, rights[mate.primer], part.wraps_at);
    }
    if (2 * joined_.size() > most) return std::nullopt;
  }
  std::ranges::sort(joined_, {}, [](const Joined& each) {
    return std::tuple(each.left->record, each.left->position, each.length, each.pair, each.strand,
                      each.left, each.right);
  });
  matches_.clear();
  for (const Joined& each : joined_) matches_.insert(matches_.end(), {*each.left, *each.right});
  return matches_;
}

}  // namespace gpmatch::detail
