#pragma once

#include "cli/output/matched_letters.hpp"

namespace gpmatch::cli {

/// Formats hits as a table with their indels and CIGARs. Threads may share it.
class EditRows {
 public:
  EditRows(const Setup& setup, const Matcher& matcher, bool to_terminal);

  void append(const Slice& slice, std::string& out) const;

 private:
  /// Some symbols of a hit's text, which one operation of its CIGAR covers.
  struct Run {
    char operation;
    size_t first;
    size_t size;
    /// In the pattern.
    size_t position;
  };

  void append_matched(Symbols text, const Match& hit, std::string_view cigar,
                      std::string& out) const;
  void append_letters(Symbols text, const Match& hit, Run run, std::string& out) const;

  const Setup& setup_;
  const Matcher& matcher_;
  std::vector<std::string> names_;
  std::optional<MatchedLetters> letters_;
  bool coloured_;
};

}  // namespace gpmatch::cli
