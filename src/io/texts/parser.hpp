// One parser for each format of text.
#pragma once

#include "io/bytes/remarks.hpp"
#include "io/texts/record_batch.hpp"

#include <gpmatch/io.hpp>

#include <utility>

namespace gpmatch::detail {

class Parser {
 public:
  virtual ~Parser() = default;
  /// Moves to the next record, once `read` has come to the end of the last.
  virtual bool next_record(std::string& name) = 0;
  virtual Symbols read() = 0;
  [[nodiscard]] virtual SymbolType type() const { return {}; }
  /// The symbols that the file says it has.
  [[nodiscard]] virtual u64 declared_length() const { return UINT64_MAX; }
  /// After the last record: the verdicts on the whole file.
  virtual void end_file(const io::Warn& /*warn*/) {}

  /// In place of `next_record` and `read`: adds about `size` more bytes of symbols to a batch. Work
  /// that need not be done in order may be left to the chunk's loader.
  virtual void claim(Chunk& chunk, RecordBatch& records, size_t size);

  /// The name of a record that has none of its own.
  std::string path;

 private:
  bool in_record_ = false;
};

/// A text that is one record, named as the file was given.
class WholeFileParser : public Parser {
 public:
  bool next_record(std::string& /*name*/) final { return !std::exchange(begun_, true); }

 private:
  bool begun_ = false;
};

std::unique_ptr<Parser> fasta_parser(Input& input, const io::ReadOptions& options);
std::unique_ptr<Parser> fastq_parser(Input& input, const io::ReadOptions& options);
std::unique_ptr<Parser> words_parser(Input& input, io::Vocabulary& vocabulary);
std::unique_ptr<Parser> ints_parser(Input& input, const io::ReadOptions& options);
std::unique_ptr<Parser> bare_parser(Input& input, const io::ReadOptions& options);
std::unique_ptr<Parser> flat_parser(Input& input, io::Format format, io::Alphabet alphabet);
/// `plain` is as for TwoBitFile.
std::unique_ptr<Parser> two_bit_parser(Input& input, std::shared_ptr<File> plain);
std::unique_ptr<Parser> npy_parser(Input& input);

}  // namespace gpmatch::detail
