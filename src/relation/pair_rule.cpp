#include "relation/pair_rule.hpp"

#include "support/fail.hpp"

#include <algorithm>
#include <set>

namespace gpmatch::detail {

PairRule::PairRule(size_t primers, const std::vector<PrimerPair>& pairs,
                   const AmpliconOptions& given)
    : options(given), pairs_(pairs.size()) {
  constexpr u32 longest_product = 1U << 28;
  if (options.max_length > longest_product)
    fail("products may have up to {} symbols, not {}", longest_product, options.max_length);
  if (std::max(options.min_length, 1U) > options.max_length) {
    fail("no product can have from {} to {} symbols; raise the greatest length or lower the least",
         options.min_length, options.max_length);
  }
  if (pairs.empty() && !options.cross) fail("there are no primer pairs");
  std::set<std::pair<u32, u32>> seen;
  for (const PrimerPair& pair : pairs) {
    const auto [low, high] = std::minmax(pair.forward, pair.reverse);
    if (high >= primers) fail("pair {}: there is no primer with index {}", seen.size() + 1, high);
    if (!seen.emplace(low, high).second)
      fail("pair {} has the primers of an earlier one", seen.size() + 1);
  }
  mates_ = Lists<Mate>::grouped(primers, [&](auto put) {
    for (u32 index = 0; index < pairs.size(); ++index) {
      const auto [forward, reverse] = pairs[index];
      put(forward, Mate{reverse, index, true});
      if (reverse != forward) put(reverse, Mate{forward, index, false});
    }
  });
}

Product PairRule::product(const Match& left, const Match& right) const {
  const auto listed = mates(left.pattern);
  const auto mate = std::ranges::find(listed, right.pattern, &Mate::primer);
  const bool forward_is_left =
      mate != listed.end() ? mate->is_reverse : left.pattern <= right.pattern;
  const Match& forward = forward_is_left ? left : right;
  const Match& reverse = forward_is_left ? right : left;
  return {left.record,
          left.position,
          to_u32(right.position + right.length - left.position),
          mate != listed.end() ? mate->pair
                               : pairs_ + forward.pattern * mates_.size() + reverse.pattern,
          {forward.pattern, reverse.pattern},
          forward.strand,
          forward.edits(),
          reverse.edits()};
}

}  // namespace gpmatch::detail
