// Files of patterns: which form a file has, and the simple forms.
#include "io/patterns/pattern_file.hpp"

#include "io/bytes/text.hpp"
#include "io/patterns/cas_offinder.hpp"
#include "io/patterns/pattern_table.hpp"
#include "io/patterns/table_columns.hpp"
#include "io/texts/header.hpp"
#include "io/texts/sniff.hpp"

#include <utility>

namespace gpmatch::io {

using namespace detail;

namespace {

class PatternFile {
 public:
  PatternFile(const std::string& path, const Relation& relation, const Spelling& spelling)
      : input_(open_bytes(std::make_shared<File>(path))),
        look_(sniff(*input_, true)),
        patterns_(input_->name(), relation, spelling),
        remarks_(patterns_.remarks) {
    input_ = as_text(std::move(input_));
  }

  std::vector<NamedPattern> read(const TableOptions& options) {
    std::string_view on_names;
    bool is_table = false;
    if (!is_sequence(patterns_.spelling.format)) {
      read_list();
    } else if (!look_.foreign.empty()) {
      remarks_.refuse(1, "it looks like {}", look_.foreign);
    } else if (look_.format == Format::fasta) {
      read_fasta();
      on_names = "; a name ends at its first blank, so join its words with '_'";
    } else if (look_.format) {
      remarks_.refuse(1, "it is {}, but patterns must be FASTA, a list or a table",
                      name_of(*look_.format));
    } else if (const std::string text = decoded_text(); !read_cas_offinder(text, patterns_)) {
      read_pattern_table(text, options, patterns_);
      is_table = true;
      if (text.find_first_of(",;\t") != std::string::npos)
        on_names = "; --name-column takes the names from another column";
    }
    if (!is_table && (!options.columns.empty() || options.name_column))
      remarks_.warn(1, "it is not a table, so --column and --name-column do not apply to it");
    return patterns_.finish(on_names);
  }

  PrimerList read_as_primers(const TableOptions& options) {
    patterns_.wants_pairs = true;
    return {remarks_, read(options), std::move(patterns_.origins)};
  }

 private:
  std::optional<std::string_view> next_line() {
    const auto line = input_->read_line(2 * longest_pattern, "line");
    if (line && (bytes_ += line->size() + 1) > most_pattern_symbols)
      patterns_.refuse_as_too_many(input_->line - 1);
    return line;
  }

  void read_list() {
    remarks_.explain("a list, with a pattern on each line");
    while (const auto line = next_line()) {
      if (trimmed(*line).empty()) continue;
      const std::string typed =
          patterns_.spelling.format == Format::words ? to_utf8(trimmed(*line)) : std::string(*line);
      patterns_.add(input_->line - 1, typed, typed);
    }
  }

  void read_fasta() {
    remarks_.explain("FASTA");
    skip_title(*input_, look_, remarks_);
    std::string name;
    std::string typed;
    u64 header_line = 0;
    const auto end_record = [&] {
      if (header_line > 0) patterns_.add(header_line, name.empty() ? typed : name, typed);
      typed.clear();
    };
    const bool hash_is_letter = patterns_.spelling.alphabet == Alphabet::any;
    while (const auto raw = next_line()) {
      const std::string_view line = trimmed(*raw);
      if (line.starts_with('>')) {
        end_record();
        name = name_in_header(line.substr(1));
        header_line = input_->line - 1;
      } else if (!line.starts_with(';') && (hash_is_letter || !line.starts_with('#'))) {
        if (is_row_of_weights(line)) refuse_weight_matrix(remarks_, input_->line - 1);
        typed += trimmed(to_utf8(line));
      }
    }
    end_record();
  }

  /// As JASPAR and HOMER write them.
  static bool is_row_of_weights(std::string_view line) {
    return line.find_first_not_of("0123456789.[]|: \t", 1) == std::string_view::npos &&
           split_at_blanks(line).size() >= 3 && std::ranges::any_of(line, is_digit);
  }

  std::string decoded_text() {
    std::string text;
    bool warned = false;
    while (const auto line = next_line()) {
      const std::string decoded = to_utf8(*line);
      if (decoded != *line && !std::exchange(warned, true))
        remarks_.warn(input_->line - 1, "it is not UTF-8, so names are read as Windows-1252");
      (text += decoded) += '\n';
    }
    return text;
  }

  std::unique_ptr<Input> input_;
  Appearance look_;
  PatternCollector patterns_;
  const Remarks& remarks_;
  size_t bytes_ = 0;
};

std::vector<NamedPattern> read_numbers(const std::string& path, const Spelling& spelling,
                                       const TableOptions& options) {
  if (options.columns.size() > 1)
    fail("{}: numbers come from one column; give --column once", path);
  TextReader reader(
      path,
      {.unrecognised = Format::ints,
       .on_warning = spelling.on_warning,
       .on_explain = spelling.on_explain,
       .column = options.columns.empty() ? std::nullopt : std::optional(options.columns.front())});
  if (reader.format() && !is_numeric(*reader.format()))
    fail("{}: line 1: it holds sequences, but the text is numbers", path);
  std::vector<NamedPattern> one(1);
  one.front().name = path;
  std::vector<Symbol>& symbols = one.front().pattern.symbols;
  reader.next_record();
  for (Symbols piece; !(piece = reader.read()).empty();) {
    if (symbols.size() + piece.size() > longest_pattern)
      fail("{}: the pattern is longer than the limit of {} symbols", path, longest_pattern);
    for (size_t i = 0; i < piece.size(); ++i) symbols.push_back(piece[i]);
  }
  if (symbols.empty()) fail("{}: the pattern is empty: there are no numbers in it", path);
  return one;
}

}  // namespace

std::vector<NamedPattern> read_patterns(const std::string& path, const Relation& relation,
                                        const Spelling& spelling, const TableOptions& options) {
  return guarded([&] {
    return is_numeric(spelling.format) ? read_numbers(path, spelling, options)
                                       : PatternFile(path, relation, spelling).read(options);
  });
}

}  // namespace gpmatch::io

gpmatch::detail::PrimerList gpmatch::detail::read_primer_list(const std::string& path,
                                                              const Relation& relation,
                                                              const io::Spelling& spelling,
                                                              const io::TableOptions& options) {
  return io::PatternFile(path, relation, spelling).read_as_primers(options);
}
