// Patterns as people type them.
#include "io/patterns/pattern_syntax.hpp"

#include "io/bytes/text.hpp"
#include "io/patterns/decorations.hpp"
#include "io/texts/integers.hpp"
#include "relation/motif.hpp"

#include <algorithm>

namespace gpmatch {
namespace detail {
namespace {

class SequenceSyntax {
 public:
  SequenceSyntax(std::string_view typed, const Relation& relation, io::Alphabet alphabet,
                 bool among_sites)
      : typed_(typed),
        bare_(without_decorations(typed, alphabet, among_sites)),
        rest_(bare_.text),
        relation_(relation),
        alphabet_(alphabet) {}

  ParsedPattern parse() && {
    if (!bare_.problem.empty()) {
      rest_.remove_prefix(bare_.problem_at);
      complain(bare_.problem);
    }
    result_.pattern.symbols.reserve(rest_.size());
    while (result_.problem.empty() && !rest_.empty()) take_element();
    if (result_.problem.empty()) check_motif();
    result_.dropped = std::move(bare_.dropped);
    result_.doubt = std::move(bare_.doubt);
    return std::move(result_);
  }

 private:
  [[nodiscard]] size_t place() const { return bare_.text.size() - rest_.size(); }

  [[nodiscard]] bool is_filler(size_t at) const {
    const char c = bare_.text[at];
    return is_blank(c) || (c == taken_out && typed_[at] != c) ||
           (c == '-' && alphabet_ == io::Alphabet::protein);
  }

  /// Ties the pattern's start or end, if the next `size` characters are there.
  void tie(char anchor, size_t size, Tie kind) {
    const bool at_start = is_in(anchor, "<^");
    Tie& end = at_start ? result_.pattern.start_tie : result_.pattern.end_tie;
    size_t next = place() + size;
    while (next < bare_.text.size() && is_filler(next)) ++next;
    if (end != Tie::none ||
        (at_start ? !result_.pattern.symbols.empty() : next < bare_.text.size()))
      complain(fmt::format("the anchor '{}' belongs at the pattern's {}, once", anchor,
                           at_start ? "start" : "end"));
    end = kind;
  }

  void check_motif() {
    const Pattern& pattern = result_.pattern;
    if (pattern.is_fixed() || pattern.symbols.empty()) return;
    if (pattern.symbols.size() > longest_motif) {
      result_.problem =
          fmt::format("with a gap or an anchor, a pattern may have up to {} symbols, and it has {}",
                      longest_motif, pattern.symbols.size());
    } else if (pattern.optional_positions.size() == pattern.symbols.size()) {
      result_.problem = "it could be empty; it needs a symbol that is always there";
    }
  }

  void take_element() {
    const char c = rest_.front();
    if (is_filler(place())) {
      rest_.remove_prefix(1);
    } else if (c == '[' || c == '{') {
      take_class(c == '[' ? ']' : '}');
    } else if (c == '(' && alphabet_ != io::Alphabet::any) {
      is_letter(rest_.size() > 2 && rest_[2] == '/' ? rest_[1] : c) ? take_class(')')
                                                                    : take_repeat();
    } else if (is_in(c, "<>^$") && alphabet_ != io::Alphabet::any) {
      tie(c, 1, Tie::edge);
      rest_.remove_prefix(1);
    } else if (c == ']' || c == '}') {
      complain(fmt::format("'{}' closes no bracket", c));
    } else if (check_letter(rest_)) {
      result_.pattern.symbols.push_back(static_cast<u8>(c));
      rest_.remove_prefix(1);
    }
  }

  /// Checks the first of some text.
  bool check_letter(std::string_view text) {
    if (relation_.allows(Symbol{static_cast<u8>(text.front())})) return true;
    complain(
        fmt::format("{} is not {}{}", in_quotes(first_character(text)),
                    alphabet_ == io::Alphabet::dna ? "an IUPAC base" : "in the rule's alphabet",
                    remedy_for(text)));
    return false;
  }

  /// Removing a character is seldom a remedy, since it leaves another pattern.
  [[nodiscard]] std::string remedy_for(std::string_view text) const {
    const char c = text.front();
    const bool dna = alphabet_ == io::Alphabet::dna;
    const char before = place() > 0 ? typed_[place() - 1] : ' ';
    const char after = text.size() > 1 ? text[1] : ' ';
    if (alphabet_ == io::Alphabet::any) return "";
    if (is_digit(c) && is_letter(before)) return repeat_remedy(before, text);
    if (is_in(c, ",;|+-") && is_letter(before))
      return "; if it divides two patterns, give each its own -p or its own line";
    if (c == '/' && is_letter(before) && is_letter(after))
      return fmt::format("; for a choice write [{}{}]{}", before, after,
                         dna ? ", and for a cut '^'" : "");
    if (is_in(c, ".?Xx")) return dna ? "; for any base write N" : "; for any residue write x";
    return dna && is_letter(c) ? "; for a peptide use --rule protein" : "";
  }

  static std::string repeat_remedy(char letter, std::string_view count) {
    return fmt::format(
        "; to repeat a letter write {}({})", letter,
        count.substr(0, std::min<size_t>(count.find_first_not_of("0123456789"), 12)));
  }

  void take_class(char close) {
    const size_t end = rest_.find(close);
    if (end == std::string_view::npos)
      return complain(fmt::format("the bracket is not closed; add '{}'", close));
    std::string listed(rest_.substr(1, end - 1));
    const bool negated = close == '}' || listed.starts_with('^');
    if (close == ']' && negated) listed.erase(0, 1);
    if (listed.size() > 2 && listed[1] == '/') std::erase(listed, '/');
    if (const size_t anchor = listed.find_first_of("<>");
        anchor != std::string::npos && !negated && alphabet_ != io::Alphabet::any) {
      tie(listed[anchor], end + 1, Tie::edge_or_symbol);
      if (!result_.problem.empty()) return;
      listed.erase(anchor, 1);
    }
    if (listed.empty()) return complain("the brackets are empty");
    const char before = place() > 0 ? typed_[place() - 1] : ' ';
    const bool rule_of_letters = alphabet_ != io::Alphabet::any;
    if (const auto other = std::ranges::find_if_not(listed, is_letter); other != listed.end()) {
      const bool count = close == '}' && rule_of_letters && is_letter(before) &&
                         std::ranges::all_of(listed, is_digit);
      return complain(fmt::format("brackets hold only letters, not {}{}",
                                  in_quotes(first_character({other, listed.end()})),
                                  count ? repeat_remedy(before, listed) : ""));
    }
    if (rule_of_letters && is_word(listed)) {
      return complain(fmt::format(
          "{} could name a modification or a choice of letters; leave out a modification, and "
          "write a choice in capitals",
          in_quotes(rest_.substr(0, end + 1))));
    }
    for (size_t at = 0; at < listed.size(); ++at) {
      if (!check_letter(std::string_view(listed).substr(at, 1))) return;
    }
    const Symbol symbol = negated ? none_of(listed) : any_of(listed);
    if (negated && rule_of_letters && !matches_a_letter(symbol))
      return complain("the brackets rule out every letter");
    result_.pattern.symbols.push_back(symbol);
    rest_.remove_prefix(end + 1);
  }

  /// In mixed case, but not as [Aa] is.
  static bool is_word(std::string_view letters) {
    return std::ranges::any_of(letters, is_upper) && std::ranges::any_of(letters, [&](char c) {
             return is_lower(c) && !is_in(static_cast<char>(c ^ 0x20), letters);
           });
  }

  [[nodiscard]] bool matches_a_letter(Symbol symbol) const {
    return std::ranges::any_of(std::string_view("ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
                               [&](char letter) { return relation_.matches(symbol, letter); });
  }

  void take_repeat() {
    std::vector<Symbol>& symbols = result_.pattern.symbols;
    const size_t end = rest_.find(')');
    if (end == std::string_view::npos) return complain("the bracket is not closed; add ')'");
    const std::string_view counts = rest_.substr(1, end - 1);
    const size_t comma = counts.find(',');
    const bool varies = comma != std::string_view::npos;
    const std::string_view fewest = varies ? trimmed(counts.substr(0, comma)) : counts;
    const std::string_view most = varies ? trimmed(counts.substr(comma + 1)) : counts;
    const auto is_count = [](std::string_view text) {
      return !text.empty() && std::ranges::all_of(text, is_digit);
    };
    if (symbols.empty() || !is_count(fewest) || !is_count(most)) {
      return complain(
          "round brackets hold a count for the symbol before them, as in x(2) or x(2,4); for a "
          "choice write "
          "[AG]");
    }
    std::vector<u32>& optional = result_.pattern.optional_positions;
    if ((!optional.empty() && optional.back() + 1 == symbols.size()) ||
        (symbols.size() == 1 && result_.pattern.start_tie == Tie::edge_or_symbol))
      return complain("a symbol that may be left out cannot be repeated");
    const ParsedInteger least = parse_integer(fewest);
    const ParsedInteger times = parse_integer(most);
    if (varies &&
        (!least.problem.empty() || !times.problem.empty() || times.value > i64{longest_motif}))
      return complain(fmt::format("the range is past the limit of {} symbols", longest_motif));
    if (least.value > times.value)
      return complain(fmt::format("the range's ends are swapped; write ({},{})", most, fewest));
    if (!times.problem.empty() || symbols.size() - 1 + times.value > longest_pattern) {
      return complain(
          fmt::format("the repeat makes it longer than the limit of {} symbols", longest_pattern));
    }
    if (!varies && may_be_a_note(times.value, end)) {
      return complain(fmt::format(
          "{0} could be a note or a repeat; leave out a note, and for a repeat write [{1}]{2}",
          in_quotes(rest_.substr(0, end + 1)), static_cast<char>(symbols.back()),
          rest_.substr(0, end + 1)));
    }
    for (i64 count = least.value; count < times.value; ++count)
      optional.push_back(to_u32(symbols.size() - 1 + count));
    symbols.resize(symbols.size() - 1 + times.value, Symbol{symbols.back()});
    rest_.remove_prefix(end + 1);
  }

  /// A count at the end of a long run of letters that stands apart from it, or is its length.
  [[nodiscard]] bool may_be_a_note(i64 count, size_t close) const {
    const std::string_view before = trimmed(std::string_view(bare_.text).substr(0, place()));
    constexpr size_t long_run = 6;
    const std::string_view last = before.substr(excess(before.size(), long_run));
    return last.size() == long_run && std::ranges::all_of(last, is_letter) &&
           !is_in(last.back(), alphabet_ == io::Alphabet::dna ? "Nn" : "Xx") &&
           std::ranges::none_of(rest_.substr(close), is_letter) &&
           (is_blank(bare_.text[place() - 1]) || count == std::ssize(result_.pattern.symbols));
  }

  void complain(const std::string& cause) {
    const auto characters =
        std::ranges::count_if(typed_.substr(0, place()), [](char c) { return (c & 0xC0) != 0x80; });
    result_.problem = fmt::format("at character {}, {}", characters + 1, cause);
  }

  std::string_view typed_;
  BarePattern bare_;
  std::string_view rest_;
  const Relation& relation_;
  io::Alphabet alphabet_;
  ParsedPattern result_;
};

ParsedPattern parse_tokens(std::string typed, const io::Spelling& spelling) {
  ParsedPattern result;
  if (is_numeric(spelling.format)) std::ranges::replace(typed, ',', ' ');
  for (const std::string_view token : split_at_blanks(typed)) {
    if (is_numeric(spelling.format)) {
      const ParsedInteger number = parse_integer(token);
      if (!number.problem.empty())
        return {.problem = fmt::format("{} {}", in_quotes(token), number.problem)};
      result.pattern.symbols.push_back(number.value);
    } else {
      if (spelling.vocabulary == nullptr) fail("a pattern of words needs a vocabulary");
      result.pattern.symbols.push_back(spelling.vocabulary->number(token));
    }
  }
  return result;
}

}  // namespace

ParsedPattern try_parse_pattern(std::string_view typed, const Relation& relation,
                                const io::Spelling& spelling, bool among_sites) {
  if (typed.size() > 4 * longest_pattern)
    return {.problem = fmt::format("it is longer than the limit of {} symbols", longest_pattern)};
  ParsedPattern result =
      is_sequence(spelling.format)
          ? SequenceSyntax(typed, relation, spelling.alphabet, among_sites).parse()
      : spelling.format == io::Format::bytes ? ParsedPattern{.pattern = typed}
                                             : parse_tokens(std::string(typed), spelling);
  if (result.problem.empty() && result.pattern.symbols.empty())
    result.problem = "it is empty; a pattern needs at least one symbol";
  return result;
}

bool may_be_several(std::string_view typed) {
  const auto groups = split_at_blanks(typed);
  const auto is_long = [](std::string_view group) {
    return group.size() >= 6 && std::ranges::all_of(group, is_letter);
  };
  if (groups.size() < 2 || !std::ranges::all_of(groups, is_long)) return false;
  return groups.back().size() > 10 || std::any_of(groups.begin(), groups.end() - 1,
                                                  [](auto group) { return group.size() != 10; });
}

}  // namespace detail

Pattern io::parse_pattern(std::string_view typed, const Relation& relation,
                          const Spelling& spelling) {
  using namespace detail;
  return guarded([&] {
    ParsedPattern parsed = try_parse_pattern(typed, relation, spelling);
    if (!parsed.problem.empty()) fail("pattern {}: {}", in_quotes(typed), parsed.problem);
    const auto warn = [&](const std::string& doubt) {
      if (spelling.on_warning)
        spelling.on_warning(fmt::format("pattern {}: {}", in_quotes(typed), doubt));
    };
    if (!parsed.dropped.empty())
      warn(fmt::format("{} and its like are no part of the sequence, and are dropped",
                       in_quotes(parsed.dropped)));
    if (!parsed.doubt.empty()) warn(parsed.doubt);
    if (is_sequence(spelling.format) && may_be_several(typed))
      warn("blanks are ignored, so it is one pattern; for several, give each its own -p");
    return std::move(parsed.pattern);
  });
}

}  // namespace gpmatch
