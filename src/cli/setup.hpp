#pragma once

#include "cli/arguments.hpp"

#include <gpmatch/files.hpp>

namespace gpmatch::cli {

/// The arguments made into a relation, patterns and options. That takes a look at the first text,
/// since its format decides the default rule and how patterns are spelt.
class Setup {
 public:
  explicit Setup(const Arguments& arguments);

  [[nodiscard]] const Arguments& arguments() const { return args_; }
  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }
  [[nodiscard]] const io::ReadOptions& read_options() const { return read_options_; }
  [[nodiscard]] const io::Spelling& spelling() const { return spelling_; }
  [[nodiscard]] bool sequences() const;

  /// Whether the output has the columns for indels.
  [[nodiscard]] bool shows_edits() const { return options.max_edits || options.max_indels; }

  /// Of a pattern, with the PAMs.
  [[nodiscard]] size_t length(size_t pattern) const {
    return options.pam5.size() + patterns[pattern].symbols.size() + options.pam.size();
  }
  /// What ends a header, and a row about one of the texts.
  [[nodiscard]] std::string_view header_end() const { return args_.with_file ? "\tfile\n" : "\n"; }
  [[nodiscard]] std::string row_end(size_t file) const;

  TextFiles& files() { return *files_; }
  /// One of them, to read a record at a time.
  io::TextReader open_text(size_t index);

  Relation relation = Relation::equality();
  std::vector<std::string> names;
  /// Without the PAMs, which are in `options`.
  std::vector<Pattern> patterns;
  /// Of `amplicons`.
  std::vector<PrimerPair> pairs;
  std::vector<std::string> pair_names;
  Options options;
  /// Of all texts, as stored. 0 if unknown.
  std::uint64_t total_bytes = 0;

 private:
  void check_combinations() const;
  void check_files();
  void look_at_texts();
  void check_columns() const;
  void make_relation();
  void read_patterns();
  std::vector<io::NamedPattern> read_primers(const std::string& path);
  void finish_options();
  [[nodiscard]] std::string pam_letters(std::string_view option, const std::string& typed) const;
  [[nodiscard]] bool sequence_rule() const { return args_.rule && *args_.rule != RuleName::exact; }
  [[nodiscard]] bool other_relation() const;

  const Arguments& args_;
  std::vector<std::string> texts_;
  io::Vocabulary vocabulary_;
  io::ReadOptions read_options_;
  io::Spelling spelling_;
  std::optional<TextFiles> files_;
};

}  // namespace gpmatch::cli
