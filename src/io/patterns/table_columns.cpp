#include "io/patterns/table_columns.hpp"

#include "io/bytes/text.hpp"
#include "io/patterns/headings.hpp"
#include "io/texts/integers.hpp"

#include <algorithm>

namespace gpmatch::detail {
namespace {

using Columns = std::vector<size_t>;

/// Shorter sequences beside longer ones are names, such as TATA and KRAS, or PAMs.
constexpr size_t shortest_oligo = 6;

bool is_whole_number(std::string_view cell) {
  return !cell.empty() && std::ranges::all_of(cell, is_digit);
}

bool is_small_number(std::string_view cell) {
  const ParsedInteger number = parse_integer(cell);
  return cell.empty() || (number.problem.empty() && number.value >= 0 && number.value <= 9);
}

class ColumnChooser {
 public:
  ColumnChooser(const TableParts& table, const CellJudge& judge, const Remarks& remarks)
      : data_(table.data),
        row_(table.header()),
        header_(row_ ? &*row_ : nullptr),
        remarks_(remarks) {
    for (size_t column = 0; column < table.columns; ++column) {
      chosen_.looks.push_back(judge.look(data_, column));
      headings_.push_back(heading_of(heading_text(column)));
    }
  }

  TableColumns choose(const io::TableOptions& options, bool wants_pairs) && {
    for (const std::string& wanted : options.columns) {
      if (const size_t column = typed_column(wanted); !is_taken(column))
        chosen_.sequences.push_back(column);
    }
    if (options.name_column) chosen_.name = typed_column(*options.name_column);
    if (chosen_.sequences.empty())
      chosen_.sequences = width() == 1 ? Columns{0} : sequence_columns(wants_pairs);
    chosen_.limit = header_ != nullptr ? first_free(headed(Heading::limit)) : guessed_limit();
    if (!chosen_.name) chosen_.name = header_ != nullptr ? headed_name() : guessed_name();
    if (header_ == nullptr && chosen_.limit) confirm_guessed_limit(options.may_guess_k);
    chosen_.passed_over = where(candidates(), [&](size_t c) { return !is_taken(c) && is_long(c); });
    if (options.columns.empty()) warn_of_unreadable_members();
    return std::move(chosen_);
  }

 private:
  [[nodiscard]] size_t width() const { return headings_.size(); }
  [[nodiscard]] u64 line() const { return data_.front().line; }
  [[nodiscard]] std::string_view heading_text(size_t column) const {
    return header_ == nullptr ? "" : header_->cell(column);
  }
  [[nodiscard]] bool is_long(size_t column) const {
    return chosen_.looks[column].look >= Look::loose &&
           chosen_.looks[column].length >= shortest_oligo;
  }
  [[nodiscard]] bool is_taken(size_t column) const {
    return column == chosen_.name || column == chosen_.limit ||
           std::ranges::count(chosen_.sequences, column) > 0;
  }

  template <class Test>
  static Columns where(Columns columns, Test test) {
    std::erase_if(columns, std::not_fn(test));
    return columns;
  }
  template <class Test>
  [[nodiscard]] Columns where(Test test) const {
    Columns found;
    for (size_t column = 0; column < width(); ++column) {
      if (test(column)) found.push_back(column);
    }
    return found;
  }
  template <class... Kinds>
  [[nodiscard]] bool is_headed(size_t column, Kinds... kinds) const {
    return ((headings_[column] == kinds) || ...);
  }
  [[nodiscard]] Columns headed(Heading kind) const {
    return where([&](size_t c) { return is_headed(c, kind); });
  }
  template <class Test>
  [[nodiscard]] bool all_cells(size_t column, Test test) const {
    return std::ranges::all_of(data_, [&](const Row& row) { return test(row.cell(column)); });
  }
  [[nodiscard]] std::optional<size_t> first_free(const Columns& columns) const {
    const Columns free = where(columns, [&](size_t c) { return !is_taken(c); });
    return free.empty() ? std::nullopt : std::optional(free.front());
  }

  [[nodiscard]] size_t typed_column(const std::string& wanted) const {
    const std::optional<size_t> column = find_column(wanted, header_, width());
    if (!column)
      refuse_column(remarks_, header_ != nullptr ? header_->line : line(), wanted, header_,
                    width());
    return *column;
  }

  /// The columns whose cells look the most like sequences. A heading lowers the bar.
  [[nodiscard]] Columns candidates() const {
    const auto reaching = [&](Look least) {
      return where([&](size_t c) {
        const bool announced = is_headed(c, Heading::sequence, Heading::member, Heading::oligo);
        return c != chosen_.name && !is_headed(c, Heading::name, Heading::limit, Heading::label) &&
               chosen_.looks[c].look >= (announced && is_long(c) ? Look::loose : least);
      });
    };
    Columns found = reaching(Look::solid);
    if (std::ranges::none_of(found, [&](size_t c) { return is_long(c); })) {
      const Columns loose = reaching(Look::loose);
      const Columns long_enough =
          where(loose, [&](size_t c) { return chosen_.looks[c].length >= 4; });
      found = long_enough.empty() ? loose : long_enough;
    }
    return found.empty() ? reaching(Look::word) : found;
  }

  [[nodiscard]] Columns sequence_columns(bool wants_pairs) const {
    using enum Heading;
    if (Columns plain = headed(sequence); plain.size() == 1) return plain;
    Columns found = candidates();
    if (std::ranges::all_of(found, [&](size_t c) { return chosen_.looks[c].length <= 2; }))
      refuse_lookalikes();
    if (found.empty()) return columns_without_sequences();
    const auto narrow = [&](auto test) {
      if (const Columns kept = where(found, test); !kept.empty()) found = kept;
    };
    narrow([&](size_t c) { return !is_headed(c, accessory); });
    // QIIME's mapping files repeat the run's primers beside each sample's barcode.
    if (!where([&](size_t c) { return heading_has(heading_text(c), " linker "); }).empty())
      narrow([&](size_t c) { return !heading_has(heading_text(c), " primer "); });
    narrow([&](size_t c) { return is_long(c) || is_headed(c, member, oligo); });
    if (found.size() == 1 || (found.size() == 2 && wants_pairs && header_ == nullptr)) return found;

    Columns announced = where(found, [&](size_t c) { return is_headed(c, member, oligo); });
    Columns vaguely = where(found, [&](size_t c) { return is_headed(c, vague); });
    if (announced.size() == found.size()) return found;
    if (announced.size() == 1 && is_headed(announced.front(), oligo)) return announced;
    if (announced.empty() && vaguely.size() == 1) return vaguely;
    if (announced.size() > 1 && announced.size() + vaguely.size() == found.size()) return announced;
    remarks_.refuse(line(),
                    "{} could each hold the patterns; choose with --column, as in --column {}, and "
                    "repeat it to take several",
                    describe_columns(found, header_), found.front() + 1);
  }

  /// The column that should hold sequences, so that its first fault is told, or else a refusal.
  [[nodiscard]] Columns columns_without_sequences() const {
    if (const auto column = first_free(where([&](size_t c) {
          return is_headed(c, Heading::sequence, Heading::member, Heading::oligo);
        })))
      return {*column};
    remarks_.refuse(line(),
                    "no column holds sequences that suit the rule; for peptides use --rule "
                    "protein, or name the column with --column to see what is wrong with it");
  }

  void warn_of_unreadable_members() const {
    const auto no_letters = [](std::string_view cell) {
      return std::ranges::none_of(cell, is_letter);
    };
    const Columns unreadable = where(headed(Heading::member), [&](size_t c) {
      return !is_taken(c) && chosen_.looks[c].look > Look::missing && !is_long(c) &&
             !all_cells(c, no_letters);
    });
    if (unreadable.empty() || !is_headed(chosen_.sequences.front(), Heading::member)) return;
    remarks_.warn(
        line(),
        "not searching {}, whose cells are no sequences; name a column with --column to see why",
        describe_columns(unreadable, header_));
  }

  /// Tables that have letters in them, but no sequences.
  void refuse_lookalikes() const {
    if (is_bed()) {
      remarks_.refuse(line(),
                      "it is a BED file with places but no sequences; make patterns of it with "
                      "'bedtools getfasta -s -nameOnly -fi GENOME -bed FILE'");
    }
    const auto is_number = [](std::string_view cell) {
      return cell.find_first_not_of("0123456789.-+eE[] ") == std::string_view::npos;
    };
    if (where([&](size_t c) { return all_cells(c, is_number); }).size() >= 4)
      refuse_weight_matrix(remarks_, line());
  }

  [[nodiscard]] bool is_bed() const {
    return width() >= 3 && all_cells(1, is_whole_number) && all_cells(2, is_whole_number) &&
           std::ranges::all_of(data_,
                               [](const Row& row) {
                                 return parse_integer(row.cell(1)).value <
                                        parse_integer(row.cell(2)).value;
                               }) &&
           chosen_.looks[0].look < Look::solid &&
           (width() < 6 || all_cells(5, [](auto cell) { return cell.size() <= 1; }));
  }

  [[nodiscard]] std::optional<size_t> headed_name() const {
    const auto could_name = [&](size_t c) {
      return !is_long(c) || chosen_.looks[c].look < Look::solid;
    };
    for (const Columns& choice :
         {where([&](size_t c) {
            return in_lower_case(heading_text(c)).find("name") != std::string::npos;
          }),
          headed(Heading::name), where([&](size_t c) {
            return is_headed(c, Heading::oligo, Heading::vague) && could_name(c) && is_one_word(c);
          }),
          // A column with no heading holds R's or pandas' row numbers, or else their row names.
          where([&](size_t c) {
            return could_name(c) && !(heading_text(c).empty() && all_cells(c, is_whole_number)) &&
                   !is_headed(c, Heading::limit);
          }),
          where([&](size_t c) { return heading_text(c).empty(); })}) {
      if (const auto column = first_free(choice)) return column;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_one_word(size_t column) const {
    return std::ranges::all_of(heading_text(column), is_letter);
  }

  [[nodiscard]] std::optional<size_t> guessed_name() const {
    if (is_bed() && width() > 4 && !is_taken(3)) return 3;
    const auto no_letters = [](std::string_view cell) {
      return std::ranges::none_of(cell, is_letter);
    };
    const auto could_name = [&](size_t c) {
      return !is_long(c) || chosen_.looks[c].look < Look::solid;
    };
    const auto worded =
        first_free(where([&](size_t c) { return could_name(c) && !all_cells(c, no_letters); }));
    return worded ? worded : first_free(where(could_name));
  }

  /// Without a header, k is a last column of single digits that do not number the rows.
  [[nodiscard]] std::optional<size_t> guessed_limit() const {
    const size_t last = width() - 1;
    if (width() > 3 || is_taken(last) || !all_cells(last, is_small_number)) return std::nullopt;
    const i64 first = parse_integer(data_.front().cell(last)).value;
    const bool numbers_rows =
        data_.size() > 1 && first <= 1 && std::ranges::all_of(data_, [&](const Row& row) {
          return parse_integer(row.cell(last)).value == first + (&row - data_.data());
        });
    return width() == 2 && numbers_rows ? std::nullopt : std::optional(last);
  }

  void confirm_guessed_limit(bool may_guess) {
    if (may_guess) {
      remarks_.warn(line(), "taking column {} as k; add a header line if it is something else",
                    width());
    } else {
      remarks_.warn(line(), "column {} could be k, but -k is given; head it 'k' if it should count",
                    width());
      chosen_.limit.reset();
    }
  }

  std::span<const Row> data_;
  std::optional<Row> row_;
  const Row* header_;
  const Remarks& remarks_;
  std::vector<Heading> headings_;
  TableColumns chosen_;
};

}  // namespace

void refuse_weight_matrix(const Remarks& remarks, u64 line) {
  remarks.refuse(line,
                 "it looks like a weight matrix, and gpmatch does not score those; give the "
                 "motif's consensus in IUPAC codes");
}

TableColumns choose_columns(const TableParts& table, const CellJudge& judge,
                            const io::TableOptions& options, bool wants_pairs,
                            const Remarks& remarks) {
  return ColumnChooser(table, judge, remarks).choose(options, wants_pairs);
}

}  // namespace gpmatch::detail
