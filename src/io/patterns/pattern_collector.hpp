#pragma once

#include "io/bytes/remarks.hpp"
#include "relation/pattern_set.hpp"

namespace gpmatch::detail {

/// In all the patterns of one file, and in its bytes.
inline constexpr size_t most_pattern_symbols = 4 * longest_pattern;

/// Where a pattern stood in its file.
struct PatternOrigin {
  u64 line;
  /// If it is one of several in a row, and so named NAME:HEADING, the length of NAME. Else 0.
  size_t row_name_size = 0;
};

/// The patterns of one file, in whatever form it has them.
class PatternCollector {
 public:
  PatternCollector(std::string file, const Relation& own_relation, const io::Spelling& own_spelling)
      : relation(own_relation), spelling(own_spelling), remarks(std::move(file), spelling) {}

  /// `among_sites` is as for `without_decorations`.
  Pattern& add(u64 line, std::string name, std::string_view typed, bool among_sites = false);
  [[noreturn]] void refuse_as_too_many(u64 line) const;
  /// Gives the warnings that are about all of them. `on_names` is advice for names that repeat.
  std::vector<io::NamedPattern> finish(std::string_view on_names);

  const Relation& relation;
  const io::Spelling& spelling;
  const Remarks remarks;
  /// Whether a row should hold a pair of primers, so that two unheaded columns are not in doubt.
  bool wants_pairs = false;
  std::vector<PatternOrigin> origins;

 private:
  void warn_of_repeated_names(std::string_view advice) const;

  std::vector<io::NamedPattern> patterns_;
  size_t symbols_ = 0;
  Occurrences dropped_;
  Occurrences doubts_;
};

}  // namespace gpmatch::detail
