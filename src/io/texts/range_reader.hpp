// Reading one text in ranges, so that many threads can share the work. Each range passes three
// steps:
//
//   claim     in order       takes the next bytes, or only their place in the file
//   read      in any order   reads, inflates and parses them, from a guessed state
//   confirm   in order       checks the guess, and joins the records to those before
//
// The ordered steps take a microsecond or two, unless the source is a pipe or a single compressed
// stream, or holds words, numbers or a flat file: then `claim` does the reading. Tested in
// tests/library/files_test.cpp.
#pragma once

#include "io/texts/open_text.hpp"
#include "io/texts/sequence_parser.hpp"

namespace gpmatch::detail {

/// A stretch of one text on its way through the steps.
struct TextRange {
  Chunk chunk;
  /// The parser that ran ahead, unless it failed, and where in the chunk it began.
  std::optional<SequenceParser> ahead;
  size_t guessed_start = 0;
};

class RangeReader {
 public:
  /// `headroom` is the number of symbols that `confirm` will probably find in `earlier`.
  RangeReader(OpenText text, size_t headroom);

  [[nodiscard]] File& file() const { return *text_.file; }

  /// Makes `take_record_offsets` work. It does nothing unless the text is FASTA or FASTQ.
  void note_record_offsets();
  /// Appends where, among the bytes of all ranges, the records began that were confirmed since the
  /// last call.
  void take_record_offsets(std::vector<u64>& offsets);

  /// All three take the same `records`. `size` is in bytes. Errors wait in the range for `confirm`.
  void claim(TextRange& range, RecordBatch& records, size_t size) noexcept;
  void read(TextRange& range, RecordBatch& records) const noexcept;
  /// Leaves in `records` all of `earlier` and then the range's own. If it throws, those are all
  /// that come before the error. Returns how many bytes it had to parse itself.
  size_t confirm(TextRange& range, RecordBatch& earlier, RecordBatch& records,
                 const io::Warn& warn);

 private:
  size_t confirm_sequences(TextRange& range, RecordBatch& earlier, RecordBatch& records);

  OpenText text_;
  size_t headroom_;
  /// For FASTA and FASTQ: a parser that has read nothing, and the true one.
  std::optional<SequenceParser> fresh_;
  std::optional<SequenceParser> parser_;
};

}  // namespace gpmatch::detail
