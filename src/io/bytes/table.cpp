#include "io/bytes/table.hpp"

#include "io/bytes/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>
#include <utility>

namespace gpmatch::detail {

namespace {

/// Whether the rest of a line begins with the comma of a range such as x(2,4).
bool is_in_range(std::string_view before, std::string_view rest) {
  if (rest.front() != ',' || before.empty() || !is_digit(before.back())) return false;
  constexpr std::string_view digits = "0123456789";
  const size_t open = before.find_last_not_of(digits);
  const size_t close = rest.find_first_not_of(digits, 1);
  return open < before.size() && before[open] == '(' && close > 1 && close < rest.size() &&
         rest[close] == ')';
}

}  // namespace

std::optional<char> find_delimiter(std::string_view text) {
  constexpr std::string_view candidates = "\t;,";
  std::array<size_t, 3> lines{};
  std::array<bool, 3> pending{};
  std::array<bool, 3> on_line{};
  bool quoting = false;
  bool in_brackets = false;
  for (const char c : text.substr(0, size_t{1} << 20)) {
    if (c == '\n') {
      on_line = pending = {};
      quoting = in_brackets = false;
    } else if (c == '\t' && !quoting) {
      // A tab counts only once something follows it; otherwise it is a trailing blank.
      pending[0] = true;
      in_brackets = false;
    } else if (const size_t index = candidates.find(c);
               index != std::string_view::npos && !quoting && !in_brackets) {
      if (!std::exchange(on_line[index], true)) ++lines[index];
    } else if (!is_blank(c)) {
      if (pending[0] && !std::exchange(on_line[0], true)) ++lines[0];
      quoting = quoting != (c == '"');
      in_brackets = is_in(c, "([{") || (in_brackets && !is_in(c, ")]}"));
    }
  }
  const auto* const most = std::ranges::max_element(lines);
  return *most == 0 ? std::nullopt : std::optional(candidates[most - lines.begin()]);
}

std::string_view delimiter_name(char delimiter) {
  return delimiter == ','    ? "commas"
         : delimiter == ';'  ? "semicolons"
         : delimiter == '\t' ? "tabs"
                             : "blanks";
}

void Table::split(std::string_view text, char delimiter, std::string_view file, u64 first_line) {
  text_.assign(text.begin(), text.end());
  text_.push_back('\n');
  cells_.clear();
  rows.clear();
  std::vector<size_t> sizes;
  u64 line = first_line;
  for (char* at = text_.data(); at != text_.data() + text_.size(); ++line) {
    const size_t first = cells_.size();
    const u64 row_line = line;
    do {
      cells_.push_back(trimmed(take_cell(at, delimiter, file, line)));
    } while (*at++ != '\n');
    while (cells_.size() > first && cells_.back().empty()) cells_.pop_back();
    if (cells_.size() == first) continue;
    rows.push_back({row_line});
    sizes.push_back(cells_.size() - first);
  }
  for (size_t row = 0, first = 0; row < rows.size(); first += sizes[row++])
    rows[row].cells = std::span(cells_).subspan(first, sizes[row]);
}

std::string_view Table::take_cell(char*& at, char delimiter, std::string_view file, u64& line) {
  const auto divides = [&](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); };
  while (*at == ' ' || (delimiter == ' ' && *at == '\t')) ++at;
  char* const begin = at;
  char* end = at;
  char* const last = &text_.back();
  while (*at == '"') {
    char* const close = std::find(at + 1, last, '"');
    if (close == last) fail_at_line(file, line, "a quote is not closed");
    line += std::count(at, close, '\n');
    end = std::copy(at + 1, close + (close[1] == '"' ? 1 : 0), end);
    at = close + 1;
  }
  while (*at != '\n' && (!divides(*at) || is_in_range({begin, end}, {at, last}))) *end++ = *at++;
  return {begin, end};
}

void Table::drop_empty_cells() {
  for (Row& row : rows) {
    const auto own = std::span(cells_).subspan(row.cells.data() - cells_.data(), row.cells.size());
    row.cells = own.first(std::remove(own.begin(), own.end(), std::string_view()) - own.begin());
  }
}

std::string describe_column(size_t column, const Row* header) {
  if (header == nullptr || header->cell(column).empty()) return std::to_string(column + 1);
  return fmt::format("{} ({})", column + 1, in_quotes(header->cell(column)));
}

std::string describe_columns(std::span<const size_t> columns, const Row* header) {
  constexpr size_t most_shown = 12;
  std::string all = columns.size() == 1 ? "column " : "columns ";
  for (size_t at = 0; at < columns.size(); ++at) {
    if (at == most_shown) return fmt::format("{} and {} more", all, columns.size() - at);
    all += at == 0 ? "" : at + 1 < columns.size() ? ", " : " and ";
    all += describe_column(columns[at], header);
  }
  return all;
}

std::optional<size_t> find_column(std::string_view wanted, const Row* header, size_t columns) {
  wanted = trimmed(wanted);
  size_t number = 0;
  if (std::ranges::all_of(wanted, is_digit)) {
    std::from_chars(wanted.data(), wanted.data() + wanted.size(), number);
    if (number >= 1 && number <= columns) return number - 1;
  }
  if (header == nullptr || wanted.empty()) return std::nullopt;
  const auto bare = [](std::string_view heading) {
    return in_lower_case(trimmed(heading.substr(heading.starts_with('#') ? 1 : 0)));
  };
  auto found = std::ranges::find(header->cells, wanted);
  if (found == header->cells.end()) found = std::ranges::find(header->cells, bare(wanted), bare);
  if (found == header->cells.end()) return std::nullopt;
  return found - header->cells.begin();
}

void refuse_column(const Remarks& remarks, u64 line, std::string_view wanted, const Row* header,
                   size_t columns) {
  std::vector<size_t> all(columns);
  std::iota(all.begin(), all.end(), 0);
  remarks.refuse(line, "there is no column {}; it has {}", in_quotes(wanted),
                 describe_columns(all, header));
}

}  // namespace gpmatch::detail
