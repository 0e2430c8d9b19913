#pragma once

#include <gpmatch/options.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace gpmatch {

/// Finding the hits, or counting the mismatches of every alignment.
enum class Task { search, mismatches };

/// What a `Matcher` would do with a text, and why.
struct Plan {
  /// One engine's share of the patterns.
  struct Part {
    Engine engine = Engine::naive;
    Device device = Device::cpu;
    /// A pattern counts once for each strand.
    std::size_t patterns = 0;
    /// Don't-cares instances for each block of text.
    std::size_t instances = 0;
    /// The engine's own choices, in words.
    std::string details;
    /// Who takes a block that exceeds the work budget, in turn.
    std::vector<Engine> fallbacks;
  };

  /// What one engine would need for the whole job. Times come from a model, not from a run.
  struct Estimate {
    Engine engine = Engine::naive;
    Device device = Device::cpu;
    double seconds = 0;
    /// Why it cannot run, or empty.
    std::string refusal;
  };

  /// The largest share comes first.
  std::vector<Part> parts;
  std::vector<Estimate> estimates;
  std::string guarantee;
  /// The paper's parameters, over the symbols in the patterns and the values of the text's type.
  /// All are 0 for a relation that has only an `edge` oracle.
  std::uint64_t max_degree = 0;      ///< D: the most text symbols that one pattern symbol matches.
  std::uint64_t matching_pairs = 0;  ///< S: the pairs that match.
  std::uint64_t intervals = 0;       ///< I: intervals of matching symbols, summed over positions.
};

}  // namespace gpmatch
