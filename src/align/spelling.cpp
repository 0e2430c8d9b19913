#include "align/spelling.hpp"

namespace gpmatch::detail {
namespace {

struct SpeltSymbol {
  u32 pattern_class;
  bool optional;
  bool must_match;
};

/// A dynamic programme with a cell for each number of optional symbols that have been taken.
std::vector<bool> best_spelling(const MatchGraph& graph, std::span<const SpeltSymbol> symbols,
                                Symbols text, u32 mismatches) {
  constexpr u64 barred = u64{1} << 32;
  const size_t always = std::ranges::count(symbols, false, &SpeltSymbol::optional);
  if (text.size() < always || text.size() > symbols.size()) return {};
  const size_t wanted = text.size() - always;
  const auto cost_of = [&](SpeltSymbol symbol, size_t at) {
    size_t steps = 0;
    return graph.mismatches({&symbol.pattern_class, 1}, text, at, 1, steps) *
           (symbol.must_match ? barred : 1);
  };
  std::vector<u64> costs(wanted + 1, barred);
  costs[0] = 0;
  std::vector<bool> took;
  size_t passed = 0;
  for (const SpeltSymbol symbol : symbols) {
    for (size_t taken = 0; taken <= wanted && !symbol.optional; ++taken)
      costs[taken] += cost_of(symbol, passed + taken);
    for (size_t taken = wanted; taken > 0 && symbol.optional; --taken) {
      const u64 cost = costs[taken - 1] + cost_of(symbol, passed + taken - 1);
      took.push_back(cost < costs[taken]);
      costs[taken] = std::min(costs[taken], cost);
    }
    passed += symbol.optional ? 0 : 1;
  }
  if (costs[wanted] != mismatches) return {};
  std::vector<bool> misses(text.size());
  for (size_t index = symbols.size(), taken = wanted, row_end = took.size(); index-- > 0;) {
    if (symbols[index].optional) {
      const bool was_taken = taken > 0 && took[row_end - taken];
      row_end -= wanted;
      if (!was_taken) continue;
    }
    --(symbols[index].optional ? taken : passed);
    misses[passed + taken] = cost_of(symbols[index], passed + taken) != 0;
  }
  return misses;
}

}  // namespace

std::vector<bool> misses_of_spelling(const MatchGraph& graph, const Motif& motif, Symbols text,
                                     u32 mismatches) {
  std::vector<SpeltSymbol> symbols;
  for (const MotifRun run : motif.runs) {
    for (u32 count = 0; count < run.most; ++count)
      symbols.push_back({motif.classes[run.class_index], count >= run.least, run.must_match});
  }
  // The text does not say whether it lies at an edge, where a symbol may be left out.
  const size_t left = motif.left == Tie::edge_or_symbol ? 1 : 0;
  const size_t right = motif.right == Tie::edge_or_symbol ? 1 : 0;
  if (left == 1) symbols.front().optional = false;
  if (right == 1) symbols.back().optional = false;
  for (size_t first = 0; first <= left; ++first) {
    for (size_t cut = 0; cut <= right; ++cut) {
      const auto part = std::span(symbols).subspan(first, symbols.size() - first - cut);
      if (auto misses = best_spelling(graph, part, text, mismatches); !misses.empty())
        return misses;
    }
  }
  return {};
}

}  // namespace gpmatch::detail
