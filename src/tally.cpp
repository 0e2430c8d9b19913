#include <gpmatch/match.hpp>

#include <numeric>

namespace gpmatch {

void Tally::add_rare(std::size_t pattern, std::uint32_t edits) {
  if (pattern >= near_.size()) {
    near_.resize(pattern + 1);
    far_.resize(near_.size());
  }
  if (edits < few) {
    ++near_[pattern][edits];
    return;
  }
  auto& row = far_[pattern];
  if (row.size() <= edits) row.resize(std::size_t{edits} + 1);
  ++row[edits];
}

std::uint64_t Tally::hits(std::size_t pattern) const {
  if (pattern >= near_.size()) return 0;
  return std::reduce(near_[pattern].begin(), near_[pattern].end()) +
         std::reduce(far_[pattern].begin(), far_[pattern].end());
}

std::uint64_t Tally::hits(std::size_t pattern, std::uint32_t edits) const {
  if (pattern >= near_.size()) return 0;
  if (edits < few) return near_[pattern][edits];
  return edits < far_[pattern].size() ? far_[pattern][edits] : 0;
}

}  // namespace gpmatch
