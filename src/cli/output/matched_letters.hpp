#pragma once

#include "cli/setup.hpp"

namespace gpmatch::cli {

/// The `matched` column of sequences: the text in the pattern's direction, with mismatches in lower
/// case. Threads may share it.
class MatchedLetters {
 public:
  explicit MatchedLetters(const Setup& setup);

  /// Writes a letter for each of the text's. Returns false if any must be escaped.
  bool put(Symbols text, const Match& hit, char* out) const;

  /// The same for a pattern with gaps, given the CIGAR if there are mismatches.
  bool put_spelt(Symbols text, const Match& hit, std::string_view cigar, char* out) const;
  /// One letter of the text, as it is printed against a position of the hit's pattern.
  [[nodiscard]] char letter(unsigned char byte, const Match& hit, size_t position) const;

 private:
  /// For each distinct pattern symbol and each strand, how each byte of text is printed.
  std::vector<std::uint16_t> tables_;
  /// Where the tables of each position of each pattern begin, and where each pattern's are listed.
  std::vector<std::uint32_t> table_of_;
  std::vector<size_t> firsts_;
};

/// Appends some of the `matched` column of a text that is not a sequence.
void append_symbols(std::string& out, Symbols text, const io::Spelling& spelling);

}  // namespace gpmatch::cli
