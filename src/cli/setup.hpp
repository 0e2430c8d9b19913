#pragma once

#include "cli/arguments.hpp"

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

  /// Refuses a text that is of another kind than the first.
  io::TextReader open_text(size_t index);

  Relation relation = Relation::equality();
  std::vector<std::string> names;
  /// Without the PAM, which is in `options`.
  std::vector<Pattern> patterns;
  Options options;
  SymbolType type;
  /// Of all texts, in symbols. 0 if unknown.
  std::uint64_t expected_length = 0;
  /// Of all texts, as stored. 0 if unknown.
  std::uint64_t total_bytes = 0;

 private:
  void check_combinations() const;
  void check_files();
  void look_at_texts();
  void make_relation();
  void read_patterns();
  void finish_options();
  [[nodiscard]] bool sequence_rule() const { return args_.rule && *args_.rule != RuleName::exact; }
  [[nodiscard]] bool other_relation() const;

  const Arguments& args_;
  std::vector<std::string> texts_;
  io::Vocabulary vocabulary_;
  io::ReadOptions read_options_;
  io::Spelling spelling_;
  /// The texts up to the first that is not blank. A pipe cannot be opened twice.
  std::vector<std::optional<io::TextReader>> opened_;
};

}  // namespace gpmatch::cli
