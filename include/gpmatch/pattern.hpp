#pragma once

#include <gpmatch/export.hpp>
#include <gpmatch/symbols.hpp>

#include <optional>
#include <vector>

namespace gpmatch {

/// Where one end of a pattern must lie.
enum class Tie : std::uint8_t {
  none,
  /// At that edge of its record, in the pattern's direction.
  edge,
  /// Anywhere, but at the edge its outermost symbol may be left out, as in PROSITE's `[G>]`.
  edge_or_symbol,
};

/// One pattern of a batch. It owns its symbols.
struct Pattern {
  Pattern() = default;

  template <std::convertible_to<Symbols> Source>
  Pattern(const Source& source, std::optional<std::uint32_t> own_max_mismatches = {})
      : max_mismatches(own_max_mismatches) {
    const Symbols view = source;
    symbols.resize(view.size());
    for (std::size_t i = 0; i < view.size(); ++i) symbols[i] = view[i];
  }

  std::vector<Symbol> symbols;
  /// Replaces `Options::max_mismatches` for this pattern.
  std::optional<std::uint32_t> max_mismatches;
  /// This many symbols at its start and at its end are a PAM of its own, and must match.
  /// `Options::exact_prefix` and `exact_suffix` count on from them.
  std::uint32_t pam5_length = 0;
  std::uint32_t pam_length = 0;
  /// The positions whose symbols may each be left out: `x(2,4)` is four symbols, two of them
  /// optional. It then stands for all the patterns that it spells, and each stretch of text that
  /// one of them hits is one hit, with the fewest mismatches.
  std::vector<std::uint32_t> optional_positions;
  Tie start_tie = Tie::none;
  Tie end_tie = Tie::none;

  /// Whether it has no gap and no tie. Only then can it be counted, or searched with indels.
  [[nodiscard]] bool is_fixed() const {
    return optional_positions.empty() && start_tie == Tie::none && end_tie == Tie::none;
  }
};

/// A pattern symbol that stands for any of some ASCII letters, as `[ST]` does in a motif.
GPMATCH_API Symbol any_of(std::string_view letters);
/// One that matches the text symbols that none of the letters matches, as `[^P]` does. Under the
/// DNA and protein rules it stands for the other bases or residues, and a wildcard still matches.
GPMATCH_API Symbol none_of(std::string_view letters);

}  // namespace gpmatch
