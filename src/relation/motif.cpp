#include "relation/motif.hpp"

#include "support/fail.hpp"

#include <algorithm>

namespace gpmatch::detail {
namespace {

/// By position of the pattern with its PAMs, in its own direction.
std::vector<bool> optional_symbols(const Pattern& pattern, const Options& options,
                                   const Probe& whole) {
  const u32 number = whole.pattern + 1;
  if (options.max_edits || options.max_indels)
    fail(
        "pattern {} has a gap or an anchor, and those do not go with indels; allow mismatches "
        "alone",
        number);
  if (whole.length() > longest_motif) {
    fail("pattern {} has up to {} symbols; with a gap or an anchor the limit is {}", number,
         whole.length(), longest_motif);
  }
  std::vector<bool> optional(whole.length());
  const auto mark = [&](size_t position) {
    if (position >= pattern.symbols.size())
      fail("pattern {} has no position {} to leave out", number, position);
    optional[options.pam5.size() + position] = true;
  };
  for (const u32 position : pattern.optional_positions) mark(position);
  if (pattern.start_tie == Tie::edge_or_symbol) mark(0);
  if (pattern.end_tie == Tie::edge_or_symbol) mark(pattern.symbols.size() - 1);
  if (std::ranges::count(optional, false) == 0)
    fail("pattern {} could be empty; it needs a symbol that is always there", number);
  if ((pattern.start_tie == Tie::edge_or_symbol && !options.pam5.empty()) ||
      (pattern.end_tie == Tie::edge_or_symbol && !options.pam.empty()))
    fail("pattern {} may stop at its record's edge, so no PAM can lie beyond that", number);
  return optional;
}

double chance_of_fit(std::span<const u32> classes, u32 limit,
                     const std::function<double(u32)>& chance) {
  std::vector<double> by_mismatches(std::min<size_t>(limit, classes.size()) + 1);
  by_mismatches[0] = 1;
  for (const u32 each : classes) {
    const double match = chance(each);
    for (size_t count = by_mismatches.size() - 1; count > 0; --count)
      by_mismatches[count] = by_mismatches[count] * match + by_mismatches[count - 1] * (1 - match);
    by_mismatches[0] *= match;
  }
  return std::reduce(by_mismatches.begin(), by_mismatches.end());
}

}  // namespace

Motif::Motif(const Pattern& pattern, const Options& options,
             const std::function<double(u32)>& chance, Probe& whole)
    : left(pattern.start_tie), right(pattern.end_tie), longest(to_u32(whole.length())) {
  std::vector<bool> optional = optional_symbols(pattern, options, whole);
  if (whole.strand == Strand::reverse) {
    std::reverse(optional.begin(), optional.end());
    std::swap(left, right);
  }
  shortest = to_u32(std::ranges::count(optional, false));
  list_runs(whole, optional);
  choose_seed(whole, optional, chance);
}

void Motif::list_runs(const Probe& whole, const std::vector<bool>& optional) {
  for (u32 at = 0; at < longest; ++at) {
    const bool must_match = whole.must_match(at);
    if (must_match && optional[at]) {
      fail(
          "pattern {}: its exact prefix or suffix reaches into a part of varying length; make that "
          "shorter",
          whole.pattern + 1);
    }
    const auto index = to_u32(std::ranges::find(classes, whole.classes[at]) - classes.begin());
    if (index == classes.size()) classes.push_back(whole.classes[at]);
    const bool apart = (at == 1 && left == Tie::edge_or_symbol) ||
                       (at + 1 == longest && right == Tie::edge_or_symbol);
    if (at == 0 || apart || runs.back().class_index != index ||
        runs.back().must_match != must_match)
      runs.push_back({index, 0, 0, must_match});
    runs.back().least += optional[at] ? 0 : 1;
    ++runs.back().most;
  }
}

void Motif::choose_seed(Probe& whole, const std::vector<bool>& optional,
                        const std::function<double(u32)>& chance) {
  // Looking round one seed costs about as much as sweeping 500 symbols for one number of
  // mismatches.
  double best = std::min(0.002 * (whole.max_mismatches + 1), 0.02);
  // With no seed, engines get a probe that is quickly dismissed.
  Probe seed = whole;
  seed.max_mismatches = 0;
  for (u32 begin = 0, end = 0, left_out = 0; begin < longest; begin = end + 1, ++left_out) {
    for (end = begin; end < longest && !optional[end];) ++end;
    const auto part = whole.classes.subspan(begin, end - begin);
    const double fits = chance_of_fit(part, whole.max_mismatches, chance);
    if (fits >= best) continue;
    best = fits;
    seeded = true;
    least_before_seed = begin - left_out;
    most_before_seed = begin;
    seed.classes = part;
    seed.max_mismatches = std::min(whole.max_mismatches, end - begin);
    seed.exact_prefix = begin == 0 ? whole.exact_prefix : 0;
    seed.exact_suffix = end == longest ? whole.exact_suffix : 0;
  }
  whole = seed;
}

}  // namespace gpmatch::detail
