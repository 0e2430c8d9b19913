#pragma once

#include <gpmatch/export.hpp>
#include <gpmatch/match.hpp>
#include <gpmatch/symbols.hpp>

#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <string>

namespace gpmatch {

/// The mismatches of one pattern on one strand, at consecutive alignments.
struct Counts {
  std::uint32_t pattern = 0;
  Strand strand = Strand::forward;
  std::span<const std::uint32_t> values;
};

/// The results for a stretch of one record. It is valid only during the call that receives it.
struct Slice {
  std::uint64_t record = 0;
  std::string_view name;
  /// The position in the record of `text[0]`, and of the first value in each of `counts`.
  std::uint64_t position = 0;
  /// Covers every alignment in `matches`.
  Symbols text;
  /// Under `Task::search`. In order, unless the Sink waives that.
  std::span<const Match> matches;
  /// Under `Task::mismatches`, by pattern and strand. Longer patterns end sooner in a record.
  std::span<const Counts> counts;
  /// Under `Matcher::scan`, the index of the record's file. Records count from 0 in each file.
  std::size_t file = 0;
  /// Where a circular record ends and its start comes again, if any of these alignments gets there.
  std::uint64_t wraps_at = std::numeric_limits<std::uint64_t>::max();
};

/// Turns results into bytes in parallel, and takes the bytes in order.
struct Sink {
  /// Appends to `bytes`. Called from several threads at once, in no set order.
  std::function<void(const Slice& slice, std::string& bytes)> format;
  /// Called in text order, on the calling thread. Returning false ends the scan.
  std::function<bool(std::string_view bytes)> write;
  /// If false, a record's hits may come in any order, which spares sorting them.
  bool ordered = true;
};

/// How much of a list of files has been read.
struct ScanProgress {
  /// As they are stored.
  std::uint64_t bytes = 0;
  std::uint64_t symbols = 0;
  std::uint64_t longest_record = 0;
};

/// Takes a text in pieces of any size, in bounded memory. Made by `Matcher::stream`.
/// Results may lag behind the text until `finish`. Use a stream from one thread at a time.
class GPMATCH_API Stream {
 public:
  Stream(Stream&& other) noexcept;
  Stream& operator=(Stream&& other) noexcept;
  /// Drops the results that `finish` was not called for.
  ~Stream();

  /// Ends the current record and begins the next. No alignment spans two. A text of one record
  /// needs no call. Only alignments that start in [from, to) are reported.
  void begin_record(std::string_view name = {}, std::uint64_t from = 0,
                    std::uint64_t to = std::numeric_limits<std::uint64_t>::max());

  /// Adds to the current record, whose pieces must all have one type. Returns false once a
  /// callback has ended the stream.
  bool feed(Symbols piece);

  /// Passes over symbols that precede `from - Matcher::margin()`, without reading them. A circular
  /// record must first be fed its leading `Matcher::longest() - 1` symbols, and if there is a
  /// margin it must be fed whole.
  void skip(std::uint64_t count);

  /// Ends the text and delivers what is left.
  void finish();

 private:
  friend class Matcher;
  class GPMATCH_PRIVATE Impl;
  explicit Stream(std::unique_ptr<Impl> impl);

  std::unique_ptr<Impl> impl_;
};

}  // namespace gpmatch
