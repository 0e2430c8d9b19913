#include "io/patterns/pattern_collector.hpp"

#include "io/bytes/text.hpp"
#include "io/patterns/pattern_syntax.hpp"

#include <algorithm>

namespace gpmatch::detail {

Pattern& PatternCollector::add(u64 line, std::string name, std::string_view typed,
                               bool among_sites) {
  ParsedPattern parsed = try_parse_pattern(typed, relation, spelling, among_sites);
  if (!parsed.problem.empty())
    remarks.refuse(line, "pattern {}: {}", in_quotes(name), parsed.problem);
  if ((symbols_ += parsed.pattern.symbols.size()) > most_pattern_symbols) refuse_as_too_many(line);
  if (!parsed.dropped.empty()) dropped_.add(line, parsed.dropped);
  if (!parsed.doubt.empty()) doubts_.add(line, parsed.doubt);
  parsed.pattern.symbols.shrink_to_fit();
  origins.push_back({line});
  patterns_.push_back({std::move(name), std::move(parsed.pattern)});
  return patterns_.back().pattern;
}

void PatternCollector::refuse_as_too_many(u64 line) const {
  remarks.refuse(line, "the patterns pass the limit of {} symbols in all; split the file",
                 most_pattern_symbols);
}

std::vector<io::NamedPattern> PatternCollector::finish(std::string_view on_names) {
  if (patterns_.empty()) fail("{}: there are no patterns in it", remarks.file());
  if (dropped_.count > 0) {
    remarks.warn(dropped_.first_line,
                 "{} and its like are no part of a sequence, and are dropped from {} pattern(s)",
                 in_quotes(dropped_.first), dropped_.count);
  }
  if (doubts_.count > 0) remarks.warn(doubts_.first_line, "{}{}", doubts_.first, doubts_.others());
  if (spelling.on_warning) warn_of_repeated_names(on_names);
  remarks.explain("{} pattern(s)", patterns_.size());
  return std::move(patterns_);
}

void PatternCollector::warn_of_repeated_names(std::string_view advice) const {
  // Sorted hashes take a fraction of the time and memory of a set of names.
  std::vector<std::pair<size_t, size_t>> hashes(patterns_.size());
  for (size_t index = 0; index < hashes.size(); ++index)
    hashes[index] = {std::hash<std::string>()(patterns_[index].name), index};
  std::ranges::sort(hashes);
  size_t first = SIZE_MAX;
  size_t count = 0;
  for (size_t at = 1; at < hashes.size(); ++at) {
    if (hashes[at - 1].first != hashes[at].first ||
        patterns_[hashes[at - 1].second].name != patterns_[hashes[at].second].name)
      continue;
    first = std::min(first, hashes[at].second);
    ++count;
  }
  if (count == 0) return;
  remarks.warn(
      origins[first].line,
      "names repeat, so {} pattern(s) cannot be told from an earlier one; the first is {}{}", count,
      in_quotes(patterns_[first].name), advice);
}

}  // namespace gpmatch::detail
