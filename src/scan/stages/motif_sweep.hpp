#pragma once

#include "relation/match_graph.hpp"
#include "relation/motif.hpp"

namespace gpmatch::detail {

/// Matches a motif in a short text, with a bit for each of the text's symbols.
///
/// For each number of mismatches, a string of bits marks the symbols that can come next. A symbol
/// of the motif moves the string by one, and an optional one also leaves it where it was, so the
/// time is the sum of the ranges and never their product. A gap that matches everything takes only
/// the logarithm of its range. One sweep backwards finds all starts, and one forwards from each
/// finds its lengths.
class MotifSweep {
 public:
  struct Fit {
    u32 length;
    u32 mismatches;
  };

  /// Where a start lies in its record.
  struct Edges {
    bool at_start;
    /// The symbols from there to the record's end, and those that may be used.
    u64 to_end;
    size_t room;
  };

  /// Lists the leading `starts` of the text at which the motif may fit, leaving its ties aside.
  /// `text_slack` symbols must be readable after the text.
  std::span<const u32> find_starts(const MatchGraph& graph, const Motif& motif, Symbols text,
                                   size_t starts, u32 limit);
  /// For one of those. Valid until the next call.
  std::span<const Fit> fits_from(size_t start, Edges edges);

 private:
  void mark_misses(const MatchGraph& graph, Symbols text);
  void begin(size_t bits);
  [[nodiscard]] std::span<u64> level(size_t mismatches) {
    return {&levels_[mismatches * words_], words_};
  }
  /// Bit 0 of the strings is bit `first` of the misses.
  template <bool Forward>
  void take(MotifRun run, size_t first);
  [[nodiscard]] u32 mismatches_at(size_t bit);

  const Motif* motif_ = nullptr;
  u32 limit_ = 0;
  /// By class: bit i + 64 is set if it misses symbol i. The word before leaves room to move off the
  /// start.
  std::vector<u64> misses_;
  size_t miss_words_ = 0;
  std::vector<bool> misses_any_;
  std::vector<u64> levels_;
  size_t words_ = 0;
  std::vector<u64> matches_;
  std::vector<u64> moved_;
  std::vector<u32> starts_;
  std::vector<Fit> fits_;
};

}  // namespace gpmatch::detail
