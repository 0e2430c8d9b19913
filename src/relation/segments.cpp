#include "relation/segments.hpp"

namespace gpmatch::detail {

Segments::Segments(SymbolType type, std::vector<u32> firsts)
    : type_(type),
      firsts_(std::move(firsts)),
      low_(size() > 1 ? firsts_[1] - 1 : 0),
      high_(firsts_.back()) {
  const size_t most_buckets = std::max(size_t{1} << 16, 4 * size());
  while (((high_ - low_) >> shift_) >= most_buckets) ++shift_;
  directory_.resize(size_t{(high_ - low_) >> shift_} + 2);
  u32 segment = 0;
  for (size_t bucket = 0; bucket < directory_.size(); ++bucket) {
    const u64 rank = low_ + (u64{bucket} << shift_);
    while (segment + 1 < size() && firsts_[segment + 1] <= rank) ++segment;
    directory_[bucket] = segment;
  }
}

void Segments::translate(Symbols text, u32* out) const {
  with_stored(text, [&](const auto* stored) {
    u32* __restrict segments = out;
    for (size_t i = 0; i < text.size(); ++i) segments[i] = of_stored(stored[i]);
  });
}

}  // namespace gpmatch::detail
