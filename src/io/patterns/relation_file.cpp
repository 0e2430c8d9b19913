// Files that list what each pattern symbol matches.
#include "io/bytes/table.hpp"
#include "io/bytes/text.hpp"
#include "io/patterns/pattern_syntax.hpp"
#include "io/texts/integers.hpp"

#include <algorithm>
#include <charconv>

namespace gpmatch::io {

using namespace detail;

namespace {

constexpr size_t longest_relation_line = size_t{1} << 26;

ParsedInteger parse_symbol(std::string_view token, const Spelling& spelling) {
  if (is_numeric(spelling.format)) return parse_integer(token);
  if (spelling.format == Format::words) {
    if (spelling.vocabulary == nullptr) fail("a relation of words needs a vocabulary");
    return {.value = spelling.vocabulary->number(token)};
  }
  if (token.size() == 1) return {.value = static_cast<u8>(token.front())};
  u8 byte = 0;
  if (token.size() == 4 && token.starts_with("\\x") &&
      std::from_chars(token.data() + 2, token.data() + 4, byte, 16).ptr == token.data() + 4) {
    return {.value = byte};
  }
  return {.problem =
              "is not one character; put blanks between symbols, and write other bytes as \\xHH"};
}

/// Appends a line's intervals, or says what is wrong with it.
std::string parse_line(const std::vector<std::string_view>& tokens, const Spelling& spelling,
                       std::vector<Relation::Interval>& out) {
  const ParsedInteger pattern = parse_symbol(tokens.front(), spelling);
  if (!pattern.problem.empty())
    return fmt::format("{} {}", in_quotes(tokens.front()), pattern.problem);
  // A symbol alone matches nothing, so it gets an interval that no text can reach.
  if (tokens.size() == 1) out.push_back({pattern.value, INT64_MAX, INT64_MAX});
  for (size_t index = 1; index < tokens.size(); ++index) {
    const std::string_view token = tokens[index];
    const size_t dots =
        spelling.format == Format::words ? std::string_view::npos : token.find("..", 1);
    const ParsedInteger low = parse_symbol(token.substr(0, dots), spelling);
    const ParsedInteger high =
        dots == std::string_view::npos ? low : parse_symbol(token.substr(dots + 2), spelling);
    if (!low.problem.empty() || !high.problem.empty())
      return fmt::format("{} {}", in_quotes(token),
                         low.problem.empty() ? high.problem : low.problem);
    if (low.value > high.value)
      return fmt::format("the range {} runs backwards; write the lower end first",
                         in_quotes(token));
    out.push_back({pattern.value, low.value, high.value});
  }
  return {};
}

/// Punctuation may be part of a word, so it divides them only if it does so on every line.
std::optional<char> word_delimiter(std::span<const std::string_view> lines) {
  for (const char c : std::string_view(",;:=")) {
    const auto divides = [c](std::string_view line) {
      const auto tokens = split_at_blanks(line);
      // A colon may lie inside a word, as in GO:0006915.
      const bool at_edge = is_in(c, ",;") || tokens.size() == 1 || is_in(tokens[0].back(), ",:=");
      return (at_edge && tokens[0].find(c, 1) != std::string_view::npos) ||
             (tokens.size() > 2 && tokens[1] == std::string_view(&c, 1));
    };
    const auto is_lone_word = [&](std::string_view line) {
      return !divides(line) && split_at_blanks(line).size() == 1;
    };
    if (std::ranges::any_of(lines, divides) &&
        std::ranges::all_of(lines, [&](auto line) { return divides(line) || is_lone_word(line); }))
      return c;
  }
  return std::nullopt;
}

/// Rewrites a relation of words that has commas, colons, quotes or no-break spaces with blanks.
std::string with_blanks_between_words(Input& input, const Remarks& remarks) {
  std::string text;
  while (const auto line = input.read_line(longest_relation_line, "line")) {
    const auto tokens = split_at_blanks(*line);
    (text += tokens.empty() || tokens.front() == "#" ? "" : trimmed(*line)) += '\n';
  }
  for (size_t at = 0; (at = text.find(no_break_space, at)) != std::string::npos;)
    text.replace(at, 2, "  ");
  std::vector<std::string_view> lines;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = text.find('\n', begin);
    if (const auto line = trimmed(std::string_view(text).substr(begin, end - begin)); !line.empty())
      lines.push_back(line);
  }
  const std::optional<char> delimiter = word_delimiter(lines);
  const bool quoted = std::ranges::all_of(lines, [](auto line) {
    return line.starts_with('"') && std::ranges::count(line, '"') % 2 == 0;
  });
  if (!delimiter && !quoted) return text;

  remarks.explain("words are divided by {}", in_quotes(std::string(1, delimiter.value_or(' '))));
  const bool is_list = is_in(delimiter.value_or(' '), ":=");
  if (is_list)
    std::ranges::replace_if(
        text, [&](char c) { return c == delimiter || c == ','; }, ' ');
  Table table;
  table.split(text, is_list ? ' ' : delimiter.value_or(' '), remarks.file());
  std::string plain;
  u64 line = 1;
  for (const Row& row : table.rows) {
    plain.append(row.line - std::exchange(line, row.line), '\n');
    for (const std::string_view cell : row.cells) {
      if (split_at_blanks(cell).size() > 1)
        remarks.refuse(row.line,
                       "{} is several words, but a relation is between single ones; give each a "
                       "cell of its own",
                       in_quotes(cell));
      (plain += cell) += ' ';
    }
  }
  return plain;
}

/// Whether a word has punctuation that was probably meant to divide it from the next.
bool seems_undivided(std::span<const std::string_view> words) {
  const size_t mark = words[0].find_first_of(",;:=", 1);
  return (mark < words[0].size() - 1 && (words.size() == 1 || !is_in(words[0][mark], words[1]))) ||
         std::ranges::any_of(
             words.first(words.size() - 1),
             [](auto word) { return word.size() > 1 && is_in(word.back(), ",;:"); }) ||
         std::ranges::any_of(words, [](auto word) {
           return word.size() > 2 && is_in(word.front(), "\"'") && word.back() == word.front();
         });
}

}  // namespace

std::vector<Relation::Interval> read_intervals(const std::string& path, const Spelling& spelling) {
  return guarded([&] {
    const auto input = open_text(path);
    const Remarks remarks(input->name(), spelling);
    const bool words = spelling.format == Format::words;
    const std::string rewritten = words ? with_blanks_between_words(*input, remarks) : "";
    std::string_view rest = rewritten;
    const auto next_line = [&]() -> std::optional<std::string_view> {
      if (!words) return input->read_line(longest_relation_line, "line");
      if (rest.empty()) return std::nullopt;
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      return line;
    };
    const bool hash_is_symbol = spelling.format == Format::bytes;
    std::vector<Relation::Interval> intervals;
    Occurrences punctuated;
    for (u64 number = 1; const auto raw = next_line(); ++number) {
      std::string line(*raw);
      if (is_numeric(spelling.format)) std::ranges::replace(line, ',', ' ');
      const auto tokens = split_at_blanks(line);
      if (tokens.empty()) continue;
      if (words && seems_undivided(tokens)) punctuated.add(number, line);
      const bool comment = !words && tokens.front().starts_with('#');
      if (comment && (!hash_is_symbol || tokens.size() == 1)) continue;
      const size_t earlier = intervals.size();
      const std::string problem = parse_line(tokens, spelling, intervals);
      if (!problem.empty() && !comment) remarks.refuse(number, "{}", problem);
      if (!problem.empty()) intervals.resize(earlier);
    }
    if (punctuated.count > 0) {
      remarks.warn(punctuated.first_line,
                   "the punctuation in {}{} is taken as part of the words; only blanks divide them",
                   in_quotes(punctuated.first), punctuated.others());
    }
    remarks.explain("a relation of {} pair(s) and range(s)", intervals.size());
    return intervals;
  });
}

Relation read_relation(const std::string& path, const Spelling& spelling) {
  return Relation::intervals(read_intervals(path, spelling), Relation::Unlisted::itself);
}

}  // namespace gpmatch::io
