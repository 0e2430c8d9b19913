#pragma once

#include "cli/file_stream.hpp"
#include "cli/setup.hpp"

namespace gpmatch::cli {

class ProgressBar;

/// One of N even, contiguous parts of all the texts' symbols. A part owns the alignments that start
/// in it, and reads on as far as they reach.
class ShardReader {
 public:
  /// Measures the texts: from an index where there is one, else by reading them through.
  ShardReader(Setup& setup, Shard shard);

  [[nodiscard]] std::uint64_t symbols() const { return end_ - begin_; }
  /// Feeds the part and finishes the stream. Returns the length of the longest record of all.
  std::uint64_t feed(FileStream& stream, const Matcher& matcher);

 private:
  struct Text {
    std::unique_ptr<io::IndexedFasta> index;
    std::uint64_t length = 0;
  };

  void feed_indexed(size_t text, std::uint64_t offset, FileStream& stream, ProgressBar& progress);
  void feed_unindexed(size_t text, std::uint64_t offset, FileStream& stream, ProgressBar& progress);
  void pass(Symbols piece, std::uint64_t offset, FileStream& stream, ProgressBar& progress) const;

  Setup& setup_;
  std::vector<Text> texts_;
  std::uint64_t longest_record_ = 0;
  std::uint64_t begin_ = 0;
  std::uint64_t end_ = 0;
  /// The symbols that are needed before the part, and after it.
  std::uint64_t margin_ = 0;
  std::uint64_t overlap_ = 0;
};

}  // namespace gpmatch::cli
