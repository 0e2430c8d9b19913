#pragma once

#include "relation/pattern_set.hpp"

#include <gpmatch/stream.hpp>

#include <mutex>
#include <tuple>

namespace gpmatch::detail {

/// Keeps each pattern's best hits. Threads may offer hits in any order.
class BestHits {
 public:
  /// A file, a record and a position.
  using Place = std::tuple<size_t, u64, u64>;

  BestHits(const PatternSet& patterns, size_t wanted);

  void offer(const Slice& slice);
  /// Lowers each probe's limit to what a hit at or after this place would need in order to be kept.
  void tighten(std::span<u32> limits, Place place) const;
  /// Shows each kept hit as a slice of its own, in text order, until `visit` returns false.
  void replay(const std::function<bool(const Slice&)>& visit) const;

 private:
  struct Kept {
    [[nodiscard]] Place place() const { return {file, match.record, match.position}; }

    Match match;
    size_t file;
    std::string name;
    std::string text;
    SymbolType type;
    u64 wraps_at;
  };

  const PatternSet& patterns_;
  size_t wanted_;
  mutable std::mutex mutex_;
  /// For each pattern, a heap with its worst hit on top.
  std::vector<std::vector<Kept>> heaps_;
};

}  // namespace gpmatch::detail
