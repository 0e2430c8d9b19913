#include "tests/library/oracle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <utility>

namespace gpmatch::test {
namespace {

/// Sorted.
std::string_view bases_of(Symbol symbol) {
  static const std::map<int, std::string_view> codes{
      {'A', "A"},   {'C', "C"},   {'G', "G"},   {'T', "T"},   {'U', "T"},  {'R', "AG"},
      {'Y', "CT"},  {'S', "CG"},  {'W', "AT"},  {'K', "GT"},  {'M', "AC"}, {'B', "CGT"},
      {'D', "AGT"}, {'H', "ACT"}, {'V', "ACG"}, {'N', "ACGT"}};
  const auto found =
      symbol > 0 && symbol < 128 ? codes.find(std::toupper(static_cast<int>(symbol))) : codes.end();
  return found == codes.end() ? "" : found->second;
}

Symbol paired(Symbol symbol) {
  const size_t at = bases_of(symbol).empty()
                        ? std::string_view::npos
                        : std::string_view("ACGTURYSWKMBDHVN")
                              .find(static_cast<char>(std::toupper(static_cast<int>(symbol))));
  return at == std::string_view::npos ? symbol : "TGCAAYRSWMKVHDBN"[at];
}

/// One pattern, with its PAMs, on one strand of one record. The reverse strand is read off the
/// text, whereas the library turns the pattern round.
class Reading {
 public:
  Reading(const Case& job, const Match& place)
      : Reading(job, place, job.patterns[place.pattern].symbols) {}
  Reading(const Case& job, const Match& place, Text spelling)
      : pattern(std::move(spelling)),
        job_(job),
        text_(job.records[place.record]),
        reverse_(place.strand == Strand::reverse) {
    const Options& options = job.options;
    const Pattern& own = job.patterns[place.pattern];
    prefix_ = options.pam5.size() +
              std::min<size_t>(pattern.size(), own.pam5_length + options.exact_prefix);
    suffix_ = options.pam.size() +
              std::min<size_t>(pattern.size(), own.pam_length + options.exact_suffix);
    pattern.insert(pattern.begin(), options.pam5.begin(), options.pam5.end());
    pattern.insert(pattern.end(), options.pam.begin(), options.pam.end());
  }

  /// Turns a stretch's start on the forward strand into its start on this one, and back.
  [[nodiscard]] std::int64_t turned(std::int64_t start, std::int64_t length) const {
    return reverse_ ? std::ssize(text_) - start - length : start;
  }
  /// `along` counts on this strand, and wraps round the record.
  [[nodiscard]] bool matches(size_t position, std::int64_t along) const {
    const std::int64_t size = std::ssize(text_);
    std::int64_t at = turned(along, 1);
    if (at < 0 || at >= size) at = (at % size + size) % size;
    return job_.rule.edge(pattern[position], reverse_ ? paired(text_[at]) : text_[at]);
  }
  [[nodiscard]] bool must_match(size_t position) const {
    return position < prefix_ || position + suffix_ >= pattern.size();
  }
  /// Whether a text symbol may be left unpaired before this position.
  [[nodiscard]] bool has_room_before(size_t position) const {
    return (position > 0 && !must_match(position - 1)) ||
           (position < pattern.size() && !must_match(position));
  }

  Text pattern;

 private:
  const Case& job_;
  const Text& text_;
  bool reverse_;
  size_t prefix_;
  size_t suffix_;
};

template <class Visit>
void for_each_reading(const Case& job, Visit visit) {
  for (size_t record = 0; record < job.records.size(); ++record) {
    for (std::uint32_t p = 0; p < job.patterns.size(); ++p) {
      for (const Strand strand : {Strand::forward, Strand::reverse}) {
        const Strands other = strand == Strand::forward ? Strands::reverse : Strands::forward;
        const Match place{0, p, 0, strand, record};
        if (job.options.strands != other) visit(Reading(job, place), place);
      }
    }
  }
}

struct Limits {
  std::int64_t mismatches;
  std::int64_t indels;
  std::int64_t edits;
};

Limits limits_for(const Case& job, const Match& place, std::int64_t length) {
  const Options& options = job.options;
  const bool free = (options.best > 0 || options.max_edits) && options.max_mismatches == 0;
  const std::int64_t mismatches = job.patterns[place.pattern].max_mismatches.value_or(
      free ? UINT32_MAX : options.max_mismatches);
  const std::int64_t indels = options.max_indels.value_or(options.max_edits.value_or(0));
  const std::int64_t edits = options.max_edits ? *options.max_edits : mismatches + indels;
  return {mismatches, std::min(indels, edits), indels > 0 ? std::min(edits, length - 1) : edits};
}

/// Calls `visit(length, mismatches, indels)` with the fewest mismatches for each length and number
/// of indels that an alignment from `start` on can have, in a text that has `room` more symbols.
template <class Visit>
void align_from(const Reading& reading, std::int64_t start, std::int64_t room, Limits limits,
                Visit visit) {
  // By the symbols that are left unpaired: of the text, and of the pattern.
  using States = std::map<std::pair<std::int64_t, std::int64_t>, std::int64_t>;
  States states{{{0, 0}, 0}};
  const auto offer = [&](States& to, std::int64_t deleted, std::int64_t inserted,
                         std::int64_t mismatches) {
    if (mismatches > limits.mismatches || deleted + inserted > limits.indels ||
        mismatches + deleted + inserted > limits.edits)
      return;
    std::int64_t& known = to.try_emplace({deleted, inserted}, mismatches).first->second;
    known = std::min(known, mismatches);
  };
  for (std::int64_t at = 0; !states.empty(); ++at) {
    States next;
    for (const auto& [unpaired, mismatches] : states) {
      const auto [deleted, inserted] = unpaired;
      const std::int64_t used = at + deleted - inserted;
      if (used < room && reading.has_room_before(at))
        offer(states, deleted + 1, inserted, mismatches);
      if (at == std::ssize(reading.pattern)) {
        visit(used, mismatches, deleted + inserted);
        continue;
      }
      if (used < room && reading.matches(at, start + used))
        offer(next, deleted, inserted, mismatches);
      if (reading.must_match(at)) continue;
      if (used < room) offer(next, deleted, inserted, mismatches + 1);
      offer(next, deleted, inserted + 1, mismatches);
    }
    states = std::move(next);
  }
}

void add_hits_with_indels(const Case& job, const Reading& reading, const Match& place,
                          Limits limits, std::vector<Match>& hits) {
  const std::int64_t size = std::ssize(job.records[place.record]);
  const std::int64_t around =
      job.options.circular && size > 0 ? std::ssize(reading.pattern) + 4 * limits.indels : 0;
  const auto rank = [](const Match& hit) { return std::pair(hit.edits(), hit.indels); };
  std::map<std::int64_t, Match> best_by_end;
  for (std::int64_t start = -around; start < size + around; ++start) {
    align_from(reading, start, size + around - start, limits,
               [&](auto length, auto mismatches, auto indels) {
                 Match hit = place;
                 hit.position = reading.turned(start, length);
                 hit.length = static_cast<std::uint32_t>(length);
                 hit.mismatches = static_cast<std::uint32_t>(mismatches);
                 hit.indels = static_cast<std::uint32_t>(indels);
                 Match& best = best_by_end.try_emplace(start + length, hit).first->second;
                 if (std::pair(rank(hit), hit.length) < std::pair(rank(best), best.length))
                   best = hit;
               });
  }
  for (const auto& [end, hit] : best_by_end) {
    const bool beaten = std::any_of(
        best_by_end.lower_bound(end - limits.indels), best_by_end.upper_bound(end + limits.indels),
        [&, own = rank(hit)](const auto& other) { return rank(other.second) < own; });
    if ((!beaten || job.options.all_ends) && hit.position < job.records[place.record].size())
      hits.push_back(hit);
  }
}

/// Calls `visit(match, whether its must-match positions do)` for each alignment with no indels.
template <class Visit>
void align_everywhere(const Case& job, const Reading& reading, Match match, Visit visit) {
  const size_t size = job.records[match.record].size();
  match.length = static_cast<std::uint32_t>(reading.pattern.size());
  for (; match.position + (job.options.circular ? 1 : match.length) <= size; ++match.position) {
    const std::int64_t start =
        reading.turned(static_cast<std::int64_t>(match.position), match.length);
    bool ends_match = true;
    match.mismatches = 0;
    for (std::uint32_t at = 0; at < match.length; ++at) {
      if (reading.matches(at, start + at)) continue;
      ++match.mismatches;
      ends_match = ends_match && !reading.must_match(at);
    }
    visit(match, ends_match);
  }
}

/// Every fixed pattern that one with gaps spells, each with the ties that it has then.
std::set<std::tuple<Text, bool, bool>> spellings_of(const Pattern& pattern) {
  std::set<std::tuple<Text, bool, bool>> spelt{
      {{}, pattern.start_tie == Tie::edge, pattern.end_tie == Tie::edge}};
  for (std::uint32_t at = 0; at < pattern.symbols.size(); ++at) {
    const bool first = at == 0 && pattern.start_tie == Tie::edge_or_symbol;
    const bool last = at + 1 == pattern.symbols.size() && pattern.end_tie == Tie::edge_or_symbol;
    const bool optional = first || last || std::ranges::count(pattern.optional_positions, at) > 0;
    for (auto [symbols, at_start, at_end] : std::exchange(spelt, {})) {
      if (optional) spelt.emplace(symbols, at_start || first, at_end || last);
      symbols.push_back(pattern.symbols[at]);
      spelt.emplace(symbols, at_start, at_end);
    }
  }
  return spelt;
}

void add_hits_of_spellings(const Case& job, const Match& place, std::vector<Match>& hits) {
  std::map<std::pair<std::uint64_t, std::uint32_t>, Match> best;
  const std::int64_t size = std::ssize(job.records[place.record]);
  for (const auto& spelling : spellings_of(job.patterns[place.pattern])) {
    const Reading reading(job, place, std::get<Text>(spelling));
    align_everywhere(job, reading, place, [&](const Match& match, bool ends_match) {
      const std::int64_t start =
          reading.turned(static_cast<std::int64_t>(match.position), match.length);
      if (!ends_match || match.mismatches > limits_for(job, place, 0).mismatches ||
          (std::get<1>(spelling) && start != 0) ||
          (std::get<2>(spelling) && start + match.length != size))
        return;
      Match& known = best.try_emplace({match.position, match.length}, match).first->second;
      known.mismatches = std::min(known.mismatches, match.mismatches);
    });
  }
  for (const auto& [stretch, hit] : best) hits.push_back(hit);
}

auto place_of(const Match& match) {
  return std::tuple(match.record, match.position, match.pattern, match.strand, match.length);
}

void feed(const Case& job, Stream stream, size_t piece) {
  for (const Text& record : job.records) {
    std::string bytes;
    for (const Symbol symbol : record)
      bytes.append(reinterpret_cast<const char*>(&symbol), job.type.bytes);
    const Symbols text(bytes.data(), record.size(), job.type);
    stream.begin_record();
    for (size_t at = 0; at < text.size(); at += std::min(piece, text.size()))
      stream.feed(text.subview(at, std::min(piece, text.size() - at)));
  }
  stream.finish();
}

size_t length_of(const Case& job) {
  size_t length = 0;
  for (const Text& record : job.records) length += record.size();
  return length;
}

}  // namespace

Rule equality_rule() {
  return {Relation::equality(), std::equal_to()};
}

Rule dna_rule(bool overlap) {
  std::vector<char> table(size_t{128} * 256);
  for (size_t cell = 0; cell < table.size(); ++cell) {
    const auto pattern = static_cast<Symbol>(cell / 256);
    const std::string_view wanted = bases_of(pattern == 'I' ? 'N' : pattern);
    const std::string_view found = bases_of(static_cast<Symbol>(cell % 256));
    table[cell] =
        static_cast<char>(overlap ? found.find_first_of(wanted) != std::string_view::npos
                                  : !found.empty() && std::ranges::includes(wanted, found));
  }
  return {overlap ? Relation::dna_overlap() : Relation::dna(),
          [table](Symbol p, Symbol t) { return table[p * 256 + t] != 0; }};
}

Rule within_rule(std::int64_t distance) {
  return {Relation::within(distance),
          [distance](Symbol p, Symbol t) { return std::abs(p - t) <= distance; }};
}

Rule pairs_rule(const std::vector<Relation::Pair>& pairs) {
  std::map<Symbol, Text> listed;
  for (const auto& pair : pairs) listed[pair.pattern].push_back(pair.text);
  return {Relation::pairs(pairs), [listed](Symbol p, Symbol t) {
            const auto found = listed.find(p);
            return found != listed.end() &&
                   std::ranges::find(found->second, t) != found->second.end();
          }};
}

Text text_of(Symbols symbols) {
  return Pattern(symbols).symbols;
}

Pattern pattern_of(Text symbols, std::optional<std::uint32_t> max_mismatches) {
  Pattern pattern;
  pattern.symbols = std::move(symbols);
  pattern.max_mismatches = max_mismatches;
  return pattern;
}

std::vector<Match> oracle_alignments(const Case& job) {
  std::vector<Match> all;
  for_each_reading(job, [&](const Reading& reading, const Match& place) {
    align_everywhere(job, reading, place, [&](const Match& match, bool) { all.push_back(match); });
  });
  std::ranges::sort(all, {}, place_of);
  return all;
}

std::vector<Match> oracle_hits(const Case& job) {
  const Options& options = job.options;
  std::vector<Match> hits;
  for_each_reading(job, [&](const Reading& reading, const Match& place) {
    if (!job.patterns[place.pattern].is_fixed()) return add_hits_of_spellings(job, place, hits);
    const Limits limits = limits_for(job, place, std::ssize(reading.pattern));
    if (limits.indels > 0) return add_hits_with_indels(job, reading, place, limits, hits);
    align_everywhere(job, reading, place, [&](const Match& match, bool ends_match) {
      if (ends_match && match.mismatches <= std::min(limits.mismatches, limits.edits))
        hits.push_back(match);
    });
  });
  std::ranges::sort(hits, {}, place_of);
  if (options.best_per_record) {
    std::erase_if(hits, [all = hits](const Match& hit) {
      return std::ranges::any_of(all, [&](const Match& other) {
        return other.record == hit.record &&
               std::pair(other.edits(), other.indels) < std::pair(hit.edits(), hit.indels);
      });
    });
  }
  if (options.best > 0) {
    std::ranges::stable_sort(hits, {},
                             [](const Match& hit) { return std::pair(hit.edits(), hit.indels); });
    std::vector<size_t> taken(job.patterns.size());
    std::erase_if(hits, [&](const Match& hit) { return ++taken[hit.pattern] > options.best; });
    std::ranges::sort(hits, {}, place_of);
  }
  return hits;
}

std::string fault_in_cigar(const Case& job, const Match& hit, const std::string& cigar) {
  const Reading reading(job, hit);
  const std::int64_t start = reading.turned(static_cast<std::int64_t>(hit.position), hit.length);
  Match replayed = hit;
  replayed.length = replayed.mismatches = replayed.indels = 0;
  size_t at = 0;
  std::istringstream words(cigar);
  char last = 0;
  char operation = 0;
  for (size_t count = 0; words >> count >> operation; last = operation) {
    if (count == 0 || operation == last) return cigar + ": a run is empty or split";
    for (; count > 0; --count) {
      const bool lawful =
          operation == 'D'
              ? reading.has_room_before(at)
              : at < reading.pattern.size() && (operation == '=' || !reading.must_match(at)) &&
                    (operation == 'I' ||
                     operation == "X="[reading.matches(at, start + replayed.length)]);
      if (!lawful) return fmt::format("{}: no {} can be at position {}", cigar, operation, at);
      at += operation == 'D' ? 0 : 1;
      replayed.length += operation == 'I' ? 0 : 1;
      replayed.mismatches += operation == 'X' ? 1 : 0;
      replayed.indels += operation == 'I' || operation == 'D' ? 1 : 0;
    }
  }
  return at == reading.pattern.size() && replayed == hit && replayed.length == hit.length
             ? ""
             : cigar + ": its counts are not the hit's";
}

std::vector<Match> library_hits(const Case& job, size_t piece) {
  std::vector<Match> hits;
  feed(job,
       Matcher(job.rule.relation, job.patterns, job.options)
           .stream([&](const Match& hit) { hits.push_back(hit); }, length_of(job)),
       piece);
  return hits;
}

std::vector<Match> library_alignments(const Case& job, size_t piece) {
  std::string all;
  const auto format = [](const Slice& slice, std::string& bytes) {
    size_t longest = 0;
    for (const Counts& counts : slice.counts) longest = std::max(longest, counts.values.size());
    for (size_t at = 0; at < longest; ++at) {
      for (const Counts& counts : slice.counts) {
        if (at >= counts.values.size()) continue;
        const Match match{slice.position + at, counts.pattern, counts.values[at], counts.strand,
                          slice.record};
        bytes.append(reinterpret_cast<const char*>(&match), sizeof match);
      }
    }
  };
  const auto write = [&](std::string_view bytes) { return !(all += bytes).empty(); };
  feed(job,
       Matcher(job.rule.relation, job.patterns, job.options)
           .stream(Task::mismatches, {format, write}, length_of(job)),
       piece);
  std::vector<Match> matches(all.size() / sizeof(Match));
  std::ranges::copy(all, reinterpret_cast<char*>(matches.data()));
  return matches;
}

std::string difference(const std::vector<Match>& found, const std::vector<Match>& expected,
                       double epsilon) {
  const auto [a, b] = std::ranges::mismatch(found, expected, [&](const Match& x, const Match& y) {
    Match estimated = y;
    estimated.mismatches = x.mismatches;
    return x == estimated && x.mismatches <= y.mismatches &&
           x.mismatches >= (1 - epsilon) * y.mismatches;
  });
  if (a == found.end() && b == expected.end()) return {};
  const auto show = [](auto at, const std::vector<Match>& all) {
    return at == all.end()
               ? "nothing"
               : fmt::format(
                     "record {} position {} pattern {} strand {} length {} with {} mismatches and "
                     "{} indels",
                     at->record, at->position, at->pattern, static_cast<int>(at->strand),
                     at->length, at->mismatches, at->indels);
  };
  return fmt::format("{} results for {}; found {}; expected {}", found.size(), expected.size(),
                     show(a, found), show(b, expected));
}

Text Random::numbers(size_t size, Symbol low, Symbol high) {
  Text text(size);
  for (Symbol& symbol : text) symbol = between(low, high);
  return text;
}

Text Random::letters(size_t size, std::string_view alphabet) {
  Text text(size);
  for (Symbol& symbol : text) symbol = Symbols(alphabet)[below(alphabet.size())];
  return text;
}

Pattern Random::near(const Text& text, size_t size, size_t changes) {
  const auto first = text.begin() + below(text.size() - size + 1);
  Text symbols(first, first + static_cast<std::ptrdiff_t>(size));
  for (size_t change = 0; change < changes; ++change)
    symbols[below(size)] = text[below(text.size())];
  return pattern_of(symbols);
}

std::vector<Relation::Pair> Random::graph(Symbol symbols, size_t degree) {
  std::vector<Relation::Pair> pairs;
  for (Symbol symbol = 0; symbol < symbols; ++symbol) {
    for (size_t edge = 0; edge < degree; ++edge)
      pairs.push_back({symbol, edge == 0 ? symbol : between(0, symbols - 1)});
  }
  return pairs;
}

}  // namespace gpmatch::test
