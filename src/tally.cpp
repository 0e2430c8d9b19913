#include <gpmatch/match.hpp>

#include <numeric>

namespace gpmatch {

void Tally::add_rare(std::size_t pattern, std::uint32_t mismatches) {
  if (pattern >= near_.size()) {
    near_.resize(pattern + 1);
    far_.resize(near_.size());
  }
  if (mismatches < few) {
    ++near_[pattern][mismatches];
    return;
  }
  auto& row = far_[pattern];
  if (row.size() <= mismatches) row.resize(std::size_t{mismatches} + 1);
  ++row[mismatches];
}

std::uint64_t Tally::hits(std::size_t pattern) const {
  if (pattern >= near_.size()) return 0;
  return std::reduce(near_[pattern].begin(), near_[pattern].end()) +
         std::reduce(far_[pattern].begin(), far_[pattern].end());
}

std::uint64_t Tally::hits(std::size_t pattern, std::uint32_t mismatches) const {
  if (pattern >= near_.size()) return 0;
  if (mismatches < few) return near_[pattern][mismatches];
  return mismatches < far_[pattern].size() ? far_[pattern][mismatches] : 0;
}

}  // namespace gpmatch
