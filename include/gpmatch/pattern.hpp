#pragma once

#include <gpmatch/export.hpp>
#include <gpmatch/symbols.hpp>

#include <optional>
#include <vector>

namespace gpmatch {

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
};

/// A pattern symbol that stands for any of some ASCII letters, as `[ST]` does in a motif.
GPMATCH_API Symbol any_of(std::string_view letters);

}  // namespace gpmatch
