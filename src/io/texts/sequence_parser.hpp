// The parser of FASTA and FASTQ. It takes a file in pieces that may be cut anywhere, and all that
// it knows between two pieces is a small state. Vector kernels take the usual lines, many records
// at a time, and the rest is dealt with a line or a byte at a time.
//
// That lets pieces be parsed in parallel. A copy of the parser guesses the state at some point of
// its piece, say the start of a FASTQ record, and parses on from there. When the true parser gets
// to that point, it adopts the copy's work if the guess was right, and otherwise parses on itself.
// So a wrong guess costs time and changes nothing, and only the true parser reports errors. Tested
// in tests/library/files_test.cpp.
#pragma once

#include "io/texts/letter_check.hpp"
#include "io/texts/record_batch.hpp"

namespace gpmatch::detail {

class SequenceParser {
 public:
  /// `file` is for messages.
  SequenceParser(const std::string& file, io::Format format, io::Alphabet alphabet,
                 u64 first_line = 1);

  /// Appends the records and letters in `bytes`, after which a vector more must be readable. After
  /// an error, `out` has all that came before it.
  void parse(std::string_view bytes, RecordBatch& out);
  /// At the end of the bytes: completes the last record, or refuses it.
  void finish(RecordBatch& out);
  /// Then gives the verdicts on the whole file.
  void end_file(const io::Warn& warn) { check_.end_file(warn); }

  /// Makes a new parser begin among the letters of a sequence.
  void begin_inside_sequence() { phase_ = Phase::letters; }
  /// Makes a new parser begin in the state that the file probably has at the offset returned.
  std::optional<size_t> guess_start(std::string_view bytes);
  /// Goes on from where `ahead` got to, if it guessed the state that this parser is in.
  bool adopt(SequenceParser& ahead);

  /// Whether the last record may have more letters.
  [[nodiscard]] bool in_letters() const { return in_sequence() || phase_ == Phase::comment; }
  [[nodiscard]] u64 sequence_length() const { return check_.length(); }
  /// The number of the line that parsing has reached, from 1.
  [[nodiscard]] u64 line() const { return line_; }

  /// If set, each record adds the offset of its first byte among all that were parsed.
  std::optional<std::vector<u64>> record_offsets;

 private:
  /// What is being read. `header` includes the blank lines before one.
  enum class Phase { header, letters, comment, separator, qualities };

  /// Qualities can begin with any character, so only their number says where they end.
  struct Qualities {
    u64 first_line = 0;
    u64 found = 0;
    u64 on_first_line = 0;
    /// Of the present line: its bytes so far, and its length without trailing blanks.
    u64 passed = 0;
    u64 length = 0;
  };

  [[nodiscard]] bool in_sequence() const { return phase_ == Phase::letters; }
  void take_usual(std::string_view& bytes, RecordBatch& out);
  void take_unusual_byte(std::string_view& bytes, RecordBatch& out);
  bool take_unseen(std::string_view& bytes, RecordBatch& out);
  void release_held(RecordBatch& out);
  void add_other(char c, RecordBatch& out);
  void pass_line_end(std::string_view& bytes);
  void take_line(std::string_view& bytes, RecordBatch& out);
  void use_line(std::string_view line, RecordBatch& out);
  void use_header(std::string_view line, RecordBatch& out);
  void use_separator(std::string_view line);
  void take_qualities(std::string_view& bytes);
  void end_quality_line();
  [[nodiscard]] std::string quoted_name() const;

  const Kernels* kernels_ = &kernels();
  std::string file_;
  bool fastq_;
  LetterCheck check_;

  Phase phase_ = Phase::header;
  u64 line_;
  /// Nothing but blanks has been read of this line of letters.
  bool at_line_start_ = true;
  bool after_return_ = false;
  /// The beginning of a line, or of a byte-order mark among letters, that the next piece completes.
  std::string held_;
  /// Of the present FASTQ record.
  std::string header_;
  Qualities qualities_;

  /// Of the end of the bytes in hand, and of the line that `held_` begins.
  u64 end_offset_ = 0;
  u64 line_offset_ = 0;

  bool guessed_line_start_ = false;
  bool began_record_ = false;
};

}  // namespace gpmatch::detail
