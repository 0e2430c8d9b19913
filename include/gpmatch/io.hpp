// The readers that the program uses. Bad input is an Error that names the file, the place and the
// cause. A path of "-" is standard input. gzip, bgzip, zstd, xz and bzip2 are undone on the way.
#pragma once

#include <gpmatch/amplicons.hpp>
#include <gpmatch/error.hpp>
#include <gpmatch/export.hpp>
#include <gpmatch/pattern.hpp>
#include <gpmatch/relation.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gpmatch {
class TextFiles;
}

namespace gpmatch::io {

/// `embl` includes UniProt's flat files, and `twobit` is UCSC's 2bit.
enum class Format { fasta, fastq, bytes, words, ints, npy, genbank, embl, twobit };

/// What a format's symbols are, in words: "sequences", "numbers", "words" or "plain bytes".
GPMATCH_API std::string_view kind_of(Format format);

/// The letters that sequences are expected to have, and how their patterns are spelt.
enum class Alphabet { dna, protein, any };

using Warn = std::function<void(std::string_view message)>;

/// Numbers words in the order in which they are first seen. Safe to share between threads.
class GPMATCH_API Vocabulary {
 public:
  /// If case is ignored, ASCII letters are kept in lower case.
  explicit Vocabulary(Relation::Case letters = Relation::Case::sensitive);
  ~Vocabulary();
  Vocabulary(const Vocabulary&) = delete;
  Vocabulary& operator=(const Vocabulary&) = delete;

  std::uint32_t number(std::string_view word);
  [[nodiscard]] std::string_view word(std::uint32_t number) const;

 private:
  struct GPMATCH_PRIVATE Impl;
  std::unique_ptr<Impl> impl_;
};

struct ReadOptions {
  /// Without one, the formats of sequences and NumPy are recognised by their content.
  std::optional<Format> format{};
  /// What anything else is. Without one, it must be a bare sequence. A format that is known but
  /// cannot be read, such as BAM, is an error unless `format` is `bytes` or `words`.
  std::optional<Format> unrecognised = Format::bytes;
  Alphabet alphabet = Alphabet::dna;
  /// Needed for words. It must outlive the reader.
  Vocabulary* vocabulary = nullptr;
  /// Lets a TextReader decompress on a thread of its own.
  bool background = false;
  Warn on_warning{};
  /// Told how each file is read: its format, the columns taken, and what is skipped.
  Warn on_explain{};
  /// For a table of numbers: the heading of a column, or its number from 1. "all" takes every
  /// cell, row by row.
  std::optional<std::string> column{};
};

/// Reads a text of any size, a record and a piece at a time.
class GPMATCH_API TextReader {
 public:
  explicit TextReader(const std::string& path, const ReadOptions& options = {});
  TextReader(TextReader&& other) noexcept;
  TextReader& operator=(TextReader&& other) noexcept;
  ~TextReader();

  /// Nothing for a file that is empty, or blank, and so could be any.
  [[nodiscard]] std::optional<Format> format() const;
  /// Numbers come as signed 32-bit symbols, and as unsigned ones from the first that needs it on.
  [[nodiscard]] SymbolType type() const;
  /// A guess at the number of symbols, on the high side. 0 if there is no telling.
  [[nodiscard]] std::uint64_t expected_length() const;
  /// The bytes of the file, as it is stored, that have been read.
  [[nodiscard]] std::uint64_t bytes_read() const;

  /// Moves to the next record, past what is left of this one. Returns false at the end.
  bool next_record();
  [[nodiscard]] std::string_view name() const;
  /// The record's next symbols, valid until the next call. Empty at the record's end.
  Symbols read();

 private:
  friend class gpmatch::TextFiles;
  struct GPMATCH_PRIVATE Impl;
  explicit TextReader(std::unique_ptr<Impl> impl);
  std::unique_ptr<Impl> impl_;
};

/// A FASTA file, plain or bgzip, of which any part can be read through its .fai and .gzi indexes.
/// Or a plain 2bit file, which has its index in it.
class GPMATCH_API IndexedFasta {
 public:
  /// Null if there is no index, or no .gzi for a compressed file, or if the index leaves out a
  /// record whose name repeats. A stale index is an error.
  static std::unique_ptr<IndexedFasta> open(const std::string& path,
                                            const ReadOptions& options = {});
  ~IndexedFasta();
  IndexedFasta(const IndexedFasta&) = delete;
  IndexedFasta& operator=(const IndexedFasta&) = delete;

  [[nodiscard]] std::size_t records() const;
  [[nodiscard]] std::string_view name(std::size_t record) const;
  [[nodiscard]] std::uint64_t length(std::size_t record) const;
  /// Shows `visit` the letters in [from, to), in pieces, and checks the index against the file.
  void read(std::size_t record, std::uint64_t from, std::uint64_t to,
            const std::function<void(Symbols)>& visit) const;

 private:
  struct GPMATCH_PRIVATE Impl;
  explicit IndexedFasta(std::unique_ptr<Impl> impl);
  std::unique_ptr<Impl> impl_;
};

/// How symbols are written in patterns and relation files: as they are in a text of `format`.
struct Spelling {
  Format format = Format::fasta;
  Alphabet alphabet = Alphabet::dna;
  Vocabulary* vocabulary = nullptr;
  Warn on_warning{};
  /// As in ReadOptions.
  Warn on_explain{};
};

/// What the user has said about a table of patterns. A column is a heading, or a number from 1.
struct TableOptions {
  /// With several, each sequence is a pattern named NAME:HEADING.
  std::vector<std::string> columns{};
  std::optional<std::string> name_column{};
  /// Whether a column of digits with no heading may be taken for k.
  bool may_guess_k = true;
};

struct NamedPattern {
  std::string name;
  Pattern pattern;
};

struct PrimerPanel {
  std::vector<NamedPattern> primers;
  std::vector<PrimerPair> pairs;
  std::vector<std::string> pair_names;
};

/// A pattern as it is typed. For sequences: `5'-ACG TTY-3'`, `[AG]`, `[^P]`, `{P}`, `<C-x(2,4)-C`.
GPMATCH_API Pattern parse_pattern(std::string_view typed, const Relation& relation,
                                  const Spelling& spelling = {});

/// For sequences: FASTA, a list, a table, or Cas-OFFinder's input. For bytes and words: a list. For
/// numbers: one pattern.
GPMATCH_API std::vector<NamedPattern> read_patterns(const std::string& path,
                                                    const Relation& relation,
                                                    const Spelling& spelling = {},
                                                    const TableOptions& options = {});

/// A table of name, forward and reverse, or any file of patterns whose names end in _LEFT and
/// _RIGHT, or _F and _R.
GPMATCH_API PrimerPanel read_primers(const std::string& path, const Relation& relation,
                                     const Spelling& spelling = {},
                                     const TableOptions& options = {});

/// Lines of a pattern symbol, then the text symbols or `LO..HI` ranges that it matches.
GPMATCH_API Relation read_relation(const std::string& path, const Spelling& spelling);
/// The same file as a list, which can be stored or added to. A symbol with no line is not in it.
GPMATCH_API std::vector<Relation::Interval> read_intervals(const std::string& path,
                                                           const Spelling& spelling);

/// A matrix in NCBI's layout, such as BLOSUM62.
GPMATCH_API Relation::ScoreMatrix read_matrix(const std::string& path);

}  // namespace gpmatch::io
