#include "codes/splitter.hpp"

#include "support/fail.hpp"
#include "support/interrupt.hpp"

#include <algorithm>
#include <cmath>

namespace gpmatch {
namespace detail {

Splitter::Splitter(const codes::SetSystem& system)
    : set_count_(system.sets.size()), order_(system.universe) {
  sets_of_ = Lists<u32>::grouped(system.universe, [&](auto put) {
    for (size_t set = 0; set < set_count_; ++set) {
      for (const u32 element : system.sets[set]) {
        if (element >= system.universe) {
          fail("set {} holds {}, outside a universe of {}", set, element, system.universe);
        }
        put(element, to_u32(set));
      }
    }
  });
  for (u32 element = 0; element < system.universe; ++element) {
    const auto sets = sets_of_[element];
    if (const auto twice = std::ranges::adjacent_find(sets); twice != sets.end()) {
      fail("set {} holds {} twice", *twice, element);
    }
    order_[element] = element;
  }
  partition_.part.assign(system.universe, 0);
  for (const auto& set : system.sets) {
    partition_.largest_intersection = std::max(partition_.largest_intersection, to_u32(set.size()));
  }
}

void Splitter::split() {
  const double largest = std::max(1U, partition_.largest_intersection);
  const double lambda = 2 * std::sqrt(2 * std::log(3 * std::max(1.0, real(set_count_))) / largest);
  const double step = std::tanh(lambda / 2);

  std::vector<Balance> balances(set_count_);
  u32 next_largest = 0;
  i64 surplus = 0;
  InterruptMeter meter;
  for (const u32 element : order_) {
    meter.spend(1 + sets_of_[element].size());
    u32& part = partition_.part[element];
    // Only the sets that hold the element change. Summing their differences keeps the digits that
    // comparing two whole totals would lose.
    double lean = 0;
    for (const u32 set : sets_of_[element]) {
      Balance& balance = balances[set];
      if (balance.part != part) balance = {.part = part};
      lean += balance.with_plus - balance.with_minus;
    }
    // A tie is free, so it goes to keeping the halves equal in size.
    const bool plus = lean == 0 ? surplus <= 0 : lean < 0;
    surplus += plus ? 1 : -1;
    const double signed_step = plus ? step : -step;
    for (const u32 set : sets_of_[element]) {
      Balance& balance = balances[set];
      balance.with_plus *= 1 + signed_step;
      balance.with_minus *= 1 - signed_step;
      next_largest = std::max(next_largest, plus ? ++balance.plus : ++balance.minus);
    }
    part = 2 * part + (plus ? 1 : 0);
  }
  // A stable split by the new bit leaves every part contiguous.
  std::stable_partition(order_.begin(), order_.end(),
                        [&](u32 element) { return partition_.part[element] % 2 == 0; });
  partition_.largest_intersection = next_largest;
  ++partition_.levels;
}

}  // namespace detail

namespace codes {

Partition partition(const SetSystem& system, std::uint32_t levels) {
  if (levels > 31) detail::fail("a partition has at most 31 levels, not {}", levels);
  return detail::guarded([&] {
    detail::Splitter splitter(system);
    for (std::uint32_t level = 0; level < levels; ++level) splitter.split();
    return splitter.partition();
  });
}

std::vector<std::int8_t> colour(const SetSystem& system) {
  std::vector<std::int8_t> colours;
  for (const std::uint32_t half : partition(system, 1).part) {
    colours.push_back(static_cast<std::int8_t>(half == 1 ? 1 : -1));
  }
  return colours;
}

}  // namespace codes
}  // namespace gpmatch
