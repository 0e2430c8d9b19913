// A probe with gaps of varying length, or tied to an edge of its record.
//
// Engines never see one whole. They search for its **seed**, the stretch between gaps that chance
// matches least, and scan/stages/motif_joiner.hpp looks for the rest round each place where that
// fits.
#pragma once

#include "relation/pattern_set.hpp"

namespace gpmatch::detail {

/// Matching one takes time that grows as the square of this.
inline constexpr size_t longest_motif = 20'000;

/// One class, from `least` to `most` times.
struct MotifRun {
  /// In `Motif::classes`.
  u32 class_index;
  u32 least;
  u32 most;
  bool must_match;
};

/// As it lies along the forward text.
struct Motif {
  /// `whole` is the longest spelling with its limits, and is replaced by what the engines are
  /// given. `chance` says how often a pattern class matches a usual text.
  Motif(const Pattern& pattern, const Options& options, const std::function<double(u32)>& chance,
        Probe& whole);

  /// Each of its pattern classes, once.
  std::vector<u32> classes;
  /// A symbol that may be left out at an edge has a run of its own.
  std::vector<MotifRun> runs;
  Tie left = Tie::none;
  Tie right = Tie::none;
  u32 shortest = 0;
  u32 longest = 0;
  /// False if any seed would fit so often that the whole text is better swept.
  bool seeded = false;
  /// The symbols that can come before the seed.
  u32 least_before_seed = 0;
  u32 most_before_seed = 0;

 private:
  void list_runs(const Probe& whole, const std::vector<bool>& optional);
  void choose_seed(Probe& whole, const std::vector<bool>& optional,
                   const std::function<double(u32)>& chance);
};

}  // namespace gpmatch::detail
