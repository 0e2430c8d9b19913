#include "io/patterns/cas_offinder.hpp"

#include "io/bytes/table.hpp"
#include "io/bytes/text.hpp"
#include "io/patterns/cells.hpp"
#include "io/texts/integers.hpp"

#include <algorithm>

namespace gpmatch::detail {
namespace {

bool is_any(Symbol letter) {
  return upper_case(letter) == 'N';
}

bool is_count(std::string_view cell) {
  return !cell.empty() && cell.size() < 9 && std::ranges::all_of(cell, is_digit);
}

/// The template, with perhaps two sizes of bulges, and the first guide.
bool begins_as_input(std::string_view text) {
  std::vector<std::vector<std::string_view>> lines;
  for (size_t end = 0; lines.size() < 2 && !text.empty();
       text.remove_prefix(std::min(text.size(), end + 1))) {
    end = std::min(text.find('\n'), text.size());
    if (const auto line = trimmed(text.substr(0, end)); !line.empty())
      lines.push_back(split_at_blanks(line));
  }
  return lines.size() == 2 && (lines[0].size() == 1 || lines[0].size() == 3) &&
         std::ranges::all_of(lines[0][0], is_letter) &&
         2 * std::ranges::count_if(lines[0][0], is_any) > std::ssize(lines[0][0]) &&
         lines[1].size() >= 2 && is_plainly_dna(lines[1][0]) && is_count(lines[1][1]);
}

/// Puts the template's letters into a guide, and makes the ends that hold them must-match.
void impose(std::string_view site, Pattern& guide, const Relation& relation, const Remarks& remarks,
            u64 line) {
  std::vector<Symbol>& symbols = guide.symbols;
  size_t begin = 0;
  size_t end = site.size();
  for (size_t at = 0; at < site.size(); ++at) {
    if (is_any(site[at])) continue;
    2 * at < site.size() ? begin = at + 1 : end = std::min(end, at);
  }
  while (begin > 0 && begin < end && is_any(symbols[begin])) ++begin;
  while (end < site.size() && end > begin && is_any(symbols[end - 1])) --end;
  for (size_t at = 0; at < site.size(); ++at) {
    if (at >= begin && at < end) continue;
    // Cas-OFFinder would count a mismatch here and still demand the template's letter.
    if (!relation.matches(symbols[at], site[at])) {
      remarks.refuse(line,
                     "letter {} lies in the PAM but is narrower than the template's '{}'; write N "
                     "there to take every such site",
                     at + 1, site[at]);
    }
    symbols[at] = static_cast<u8>(site[at]);
  }
  guide.pam5_length = to_u32(begin);
  guide.pam_length = to_u32(site.size() - end);
}

}  // namespace

bool read_cas_offinder(std::string_view text, PatternCollector& patterns) {
  const size_t path_end = text.find('\n', text.find_first_not_of(" \t\n"));
  if (path_end == std::string_view::npos || !patterns.relation.has_strands() ||
      !begins_as_input(text.substr(path_end)))
    return false;
  const Remarks& remarks = patterns.remarks;
  Table table;
  table.split(text.substr(path_end), ' ', remarks.file(),
              1 + std::ranges::count(text.substr(0, path_end), '\n'));
  const Row& site = table.rows.front();
  if (std::ranges::any_of(site.cells.subspan(1), [](auto size) { return size != "0"; }))
    remarks.refuse(site.line,
                   "it limits DNA and RNA bulges apart, which gpmatch cannot; make both sizes 0, "
                   "and give --indels");
  if (!CellJudge(patterns.relation, patterns.spelling).parses(site.cell(0)))
    remarks.refuse(site.line, "the template {} is not made of IUPAC codes",
                   in_quotes(site.cell(0)));
  remarks.explain("Cas-OFFinder's input; sites must fit {}; the genome that it names is not used",
                  site.cell(0));

  for (const Row& row : std::span(table.rows).subspan(1)) {
    if (!is_count(row.cell(1)))
      remarks.refuse(row.line, "the guide must be followed by its number of mismatches");
    const std::string_view name = row.cells.size() > 2 ? row.cell(2) : row.cell(0);
    Pattern& guide = patterns.add(row.line, std::string(name), row.cell(0));
    if (!guide.is_fixed())
      remarks.refuse(row.line, "a guide in this format cannot have a gap or an anchor");
    if (guide.symbols.size() != site.cell(0).size()) {
      remarks.refuse(row.line,
                     "the guide has {} letters, but the template on line {} has {}; write N for "
                     "each letter of the PAM",
                     guide.symbols.size(), site.line, site.cell(0).size());
    }
    guide.max_mismatches = to_u32(parse_integer(row.cell(1)).value);
    impose(site.cell(0), guide, patterns.relation, remarks, row.line);
  }
  return true;
}

}  // namespace gpmatch::detail
