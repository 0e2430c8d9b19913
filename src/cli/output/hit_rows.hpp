#pragma once

#include "cli/output/matched_letters.hpp"

namespace gpmatch::cli {

/// Formats hits as BED, or as a table with no columns for indels. Threads may share it.
class HitRows {
 public:
  HitRows(const Setup& setup, const Matcher& matcher);

  [[nodiscard]] std::string header() const;
  void append(const Slice& slice, std::string& out) const;

 private:
  struct PatternFields {
    /// In `names_`.
    size_t name_begin;
    size_t name_size;
    bool is_fixed;
  };

  /// The last two have a `matched` column.
  enum class Layout { bed, plain, letters, other_symbols };

  template <Layout Form>
  void append_as(const Slice& slice, std::string& out) const;
  void append_matched(const Slice& slice, Symbols text, const Match& hit, std::string& out) const;

  const Setup& setup_;
  const Matcher& matcher_;
  Layout layout_;
  std::string names_;
  std::vector<PatternFields> patterns_;
  std::optional<MatchedLetters> letters_;
};

}  // namespace gpmatch::cli
