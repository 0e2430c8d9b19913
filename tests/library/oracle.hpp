// The judge of every engine and back end: the definition, with no code from the library.
#pragma once

#include <gpmatch/gpmatch.hpp>

#include <random>

namespace gpmatch::test {

using Text = std::vector<Symbol>;
using Edge = std::function<bool(Symbol pattern, Symbol text)>;

/// A relation, once for the library and once for the oracle.
struct Rule {
  Relation relation;
  Edge edge;
};

Rule equality_rule();
Rule dna_rule(bool overlap = false);
Rule within_rule(std::int64_t distance);
Rule pairs_rule(const std::vector<Relation::Pair>& pairs);

Text text_of(Symbols symbols);

/// A whole job, as the oracle and the library are both given it.
struct Case {
  Rule rule;
  std::vector<Text> records;
  std::vector<Pattern> patterns;
  Options options{};
  SymbolType type{};
};

/// Every alignment, in output order, whatever its mismatches.
std::vector<Match> oracle_alignments(const Case& job);
std::vector<Match> oracle_hits(const Case& job);
/// Empty if the CIGAR is a lawful alignment of the hit, with its counts, or else what is wrong.
std::string fault_in_cigar(const Case& job, const Match& hit, const std::string& cigar);

/// The same from the library, with each record fed in pieces of this size.
std::vector<Match> library_alignments(const Case& job, size_t piece = SIZE_MAX);
std::vector<Match> library_hits(const Case& job, size_t piece = SIZE_MAX);

/// Empty if equal, or else the first difference.
std::string difference(const std::vector<Match>& found, const std::vector<Match>& expected,
                       double epsilon = 0);

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  Symbol between(Symbol low, Symbol high) {
    return low + static_cast<Symbol>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }
  std::uint32_t below(size_t end) { return static_cast<std::uint32_t>(engine_() % end); }
  Text numbers(size_t size, Symbol low, Symbol high);
  Text letters(size_t size, std::string_view alphabet);
  /// A stretch of `text`, with up to `changes` symbols replaced by others of it.
  Pattern near(const Text& text, size_t size, size_t changes);
  /// Each of `symbols` symbols matches itself and `degree` - 1 others.
  std::vector<Relation::Pair> graph(Symbol symbols, size_t degree);

 private:
  std::mt19937_64 engine_;
};

Pattern pattern_of(Text symbols, std::optional<std::uint32_t> max_mismatches = {});

}  // namespace gpmatch::test
