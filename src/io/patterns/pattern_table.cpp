#include "io/patterns/pattern_table.hpp"

#include "io/bytes/text.hpp"
#include "io/patterns/headings.hpp"
#include "io/patterns/pattern_syntax.hpp"
#include "io/patterns/table_columns.hpp"
#include "io/patterns/table_dialect.hpp"
#include "io/texts/integers.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace gpmatch::detail {
namespace {

class RowReader {
 public:
  RowReader(const PatternRows& rows, const TableParts& table, const TableColumns& columns,
            const CellJudge& judge, PatternCollector& patterns)
      : rows_(rows),
        table_(table),
        row_(table.header()),
        header_(row_ ? &*row_ : nullptr),
        columns_(columns),
        judge_(judge),
        patterns_(patterns),
        remarks_(patterns.remarks),
        among_sites_(holds_sites()) {}

  void read(bool columns_were_typed) {
    explain_columns();
    for (const Row& row : table_.data) {
      if (header_ != nullptr && std::ranges::equal(row.cells, header_->cells)) {
        remarks_.explain("line {} repeats the header, and is skipped", row.line);
        continue;
      }
      if (table_.columns == 1) check_single(row);
      if (rows_.delimiter == ' ') check_whole(row);
      read_row(row);
      if (!columns_were_typed) note_other_sequences(row);
    }
    if (empty_rows_.count > 0)
      remarks_.explain("line {}{} has no name and no sequence, and is skipped",
                       empty_rows_.first_line, empty_rows_.others());
    if (gaps_.count > 0)
      remarks_.warn(gaps_.first_line, "{}{} has no sequence, and is skipped",
                    in_quotes(gaps_.first), gaps_.others());
    if (!columns_were_typed) warn_of_other_sequences();
  }

 private:
  [[nodiscard]] bool holds_sites() const {
    if (header_ != nullptr && std::ranges::any_of(header_->cells, [](auto cell) {
          return heading_has(cell, " enzyme enzymes recognition restriction ");
        }))
      return true;
    return std::ranges::any_of(table_.data, [&](const Row& row) {
      const std::string_view cell = row.cell(columns_.sequences.front());
      return cell.size() > 2 && is_in('^', cell.substr(1, cell.size() - 2)) && !is_in('[', cell);
    });
  }

  void explain_columns() const {
    if (table_.columns == 1) {
      remarks_.explain("a list{}", header_ != nullptr
                                       ? " under the heading " + in_quotes(header_->cell(0))
                                       : "");
      return;
    }
    const auto role = [&](std::string_view what, std::optional<size_t> column) {
      return column ? fmt::format("; {} from column {}", what, describe_column(*column, header_))
                    : "";
    };
    remarks_.explain("a table divided by {}, {}; patterns from {}{}{}",
                     delimiter_name(rows_.delimiter),
                     header_ != nullptr ? fmt::format("with its header on line {}", header_->line)
                                        : "with no header",
                     describe_columns(columns_.sequences, header_), role("names", columns_.name),
                     role("k", columns_.limit));
    std::vector<size_t> unused;
    for (size_t column = 0; column < table_.columns; ++column) {
      if (!is_used(column)) unused.push_back(column);
    }
    if (!unused.empty()) remarks_.explain("not used: {}", describe_columns(unused, header_));
  }

  [[nodiscard]] bool is_used(size_t column) const {
    return column == columns_.name || column == columns_.limit ||
           std::ranges::count(columns_.sequences, column) > 0;
  }

  void read_row(const Row& row) {
    const std::string_view name = columns_.name ? row.cell(*columns_.name) : "";
    const auto is_empty = [&](size_t column) { return row.cell(column).empty(); };
    const auto is_absent = [&](size_t column) {
      return is_empty(column) || is_missing_value(row.cell(column));
    };
    const bool only_well =
        columns_.name && header_ != nullptr && heading_has(header_->cell(*columns_.name), " well ");
    if (std::ranges::all_of(columns_.sequences, is_empty) && (name.empty() || only_well) &&
        std::ranges::none_of(row.cells, is_plainly_dna))
      return empty_rows_.add(row.line, "");

    const bool has_some = !std::ranges::all_of(columns_.sequences, is_absent);
    std::string row_name(name);
    if (name.empty() && patterns_.wants_pairs && columns_.sequences.size() > 1)
      row_name =
          fmt::format("{}/{}", row.cell(columns_.sequences[0]), row.cell(columns_.sequences[1]));
    for (const size_t column : columns_.sequences) {
      const std::string_view typed = row.cell(column);
      std::string own_name(row_name.empty() ? typed : row_name);
      if (columns_.sequences.size() > 1 && !row_name.empty())
        (own_name += ':') += header_ != nullptr && !header_->cell(column).empty()
                                 ? header_->cell(column)
                                 : std::to_string(column + 1);
      if (has_some && is_absent(column)) {
        gaps_.add(row.line, own_name);
      } else if (!rows_.is_sample_sheet ||
                 samples_.emplace(own_name, typed).second) {  // Lanes repeat a sample.
        check_is_no_word(row, column);
        patterns_.add(row.line, std::move(own_name), typed, among_sites_).max_mismatches =
            limit_in(row);
        if (columns_.sequences.size() > 1) patterns_.origins.back().row_name_size = row_name.size();
      }
    }
  }

  void check_is_no_word(const Row& row, size_t column) const {
    const std::string_view cell = row.cell(column);
    if (is_missing_value(cell)) {
      remarks_.refuse(row.line, "{} stands for a missing sequence; fill it in or remove the row{}",
                      in_quotes(cell),
                      judge_.parses(cell) ? ", or give it with -p if it is a pattern" : "");
    }
    if (columns_.looks[column].look == Look::solid && std::ranges::any_of(cell, is_lower) &&
        !is_plainly_dna(cell) && judge_.look(cell) == Look::word && judge_.parses(cell) &&
        patterns_.spelling.alphabet != io::Alphabet::any) {
      remarks_.refuse(row.line,
                      "{} is written as a word, unlike the patterns round it; remove the row, or "
                      "write it in capitals if it is a pattern",
                      in_quotes(cell));
    }
  }

  [[nodiscard]] std::optional<u32> limit_in(const Row& row) const {
    const std::string_view cell = columns_.limit ? row.cell(*columns_.limit) : "";
    if (cell.empty()) return std::nullopt;
    const ParsedInteger number = parse_integer(cell);
    if (!number.problem.empty() || number.value < 0)
      remarks_.refuse(row.line, "k is {}, but it must be a whole number from 0 up",
                      in_quotes(cell));
    return to_u32(number.value);
  }

  /// Blanks inside a pattern are ignored, so a name or a second pattern could pass for more
  /// letters.
  void check_single(const Row& row) const {
    const std::string_view cell = row.cells.front();
    if (row.cells.size() == 1 && cell.find_first_of(" \t") == std::string_view::npos) return;
    if (may_be_several(cell)) {
      remarks_.refuse(row.line,
                      "the blanks could lie inside one pattern or between several; remove them, or "
                      "give each pattern its own line");
    }
    const auto groups = split_at_blanks(cell);
    const bool named = groups.size() == 2 && groups[0].size() < groups[1].size() &&
                       std::ranges::all_of(groups[0], is_letter) &&
                       groups[0].find_first_not_of("ACGTUNacgtun") != std::string_view::npos;
    if (named || row.cells.size() > 1) {
      remarks_.refuse(row.line,
                      "this is more than a pattern; for names, give every line a name and a "
                      "sequence with a tab or a comma between");
    }
  }

  /// Where blanks divide the cells, a pattern with a blank in it would lose a part.
  void check_whole(const Row& row) const {
    for (const size_t column : columns_.sequences) {
      for (const size_t beside : {column - 1, column + 1}) {
        const std::string_view cell = row.cell(beside);
        if ((is_used(beside) && beside != columns_.name) || cell.empty() || header_ != nullptr ||
            cell.find_first_not_of("ACGTUacgtu") != std::string_view::npos || beside == 0)
          continue;
        remarks_.refuse(row.line,
                        "{} could be part of the pattern or a cell of its own; divide the cells "
                        "with tabs or commas",
                        in_quotes(cell));
      }
    }
  }

  void note_other_sequences(const Row& row) {
    for (size_t column = 0; column < row.cells.size(); ++column) {
      if (!is_used(column) && is_plainly_dna(row.cells[column]))
        others_.try_emplace(column, row.line);
    }
  }

  void warn_of_other_sequences() {
    for (const size_t column : columns_.passed_over)
      others_.try_emplace(column, table_.data.front().line);
    if (others_.empty()) return;
    std::vector<size_t> columns;
    for (const auto& [column, line] : others_) columns.push_back(column);
    remarks_.warn(
        others_.begin()->second, "searching {}, and not the sequences in {}; choose with --column",
        describe_columns(columns_.sequences, header_), describe_columns(columns, header_));
  }

  const PatternRows& rows_;
  const TableParts& table_;
  std::optional<Row> row_;
  const Row* header_;
  const TableColumns& columns_;
  const CellJudge& judge_;
  PatternCollector& patterns_;
  const Remarks& remarks_;
  bool among_sites_;

  Occurrences empty_rows_;
  Occurrences gaps_;
  /// For each unused column that holds a sequence, the line of the first.
  std::map<size_t, u64> others_;
  std::set<std::pair<std::string, std::string_view>> samples_;
};

}  // namespace

void read_pattern_table(std::string_view text, const io::TableOptions& options,
                        PatternCollector& patterns) {
  const CellJudge judge(patterns.relation, patterns.spelling);
  const PatternRows rows = split_pattern_rows(text, judge, patterns.remarks);
  if (rows.table.rows.empty()) return;
  io::TableOptions own = options;
  if (rows.is_sample_sheet && !own.name_column &&
      find_column("Sample_ID", rows.table.rows.data(), 0))
    own.name_column = "Sample_ID";
  const TableParts table = divide_at_header(rows.table.rows, judge, own, patterns.remarks);
  if (table.data.empty()) return;
  const TableColumns columns =
      choose_columns(table, judge, own, patterns.wants_pairs, patterns.remarks);
  RowReader(rows, table, columns, judge, patterns).read(!options.columns.empty());
}

}  // namespace gpmatch::detail
