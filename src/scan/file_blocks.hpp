// The ordered step of a file's scan, which makes blocks of its ranges. See file_scan.hpp.
#pragma once

#include "io/texts/range_reader.hpp"
#include "io/texts/text_list.hpp"
#include "scan/block_cutter.hpp"
#include "scan/case_watch.hpp"
#include "scan/scan_context.hpp"
#include "scan/stages/record_bytes.hpp"

namespace gpmatch::detail {

/// What all the files of a scan share.
struct FileScan {
  FileScan(const PlanCache& plans, Task task, TextList& own_texts, Sink sink,
           const std::function<void(const ScanProgress&)>& on_progress);

  void tell(const Remark& remark) const;
  [[nodiscard]] ScanProgress progress() const { return {bytes, symbols, longest_record}; }
  void note_lengths(const RecordBatch& records);
  [[nodiscard]] bool needs_whole_records() const { return grep || context.needs_whole_records(); }

  /// Set if the output is the records themselves.
  std::optional<GrepOptions> grep;
  TextList& texts;
  ScanContext context;
  size_t range_bytes;
  /// A GPU's block is large, and joining it from ranges would be work for one thread. So where
  /// workers read for themselves, a range is then a whole block. Else this is 0.
  std::atomic<size_t> gpu_range_bytes = 0;
  CaseWatch letter_case{context.plans.patterns(), texts.format&& is_sequence(*texts.format)};
  Pool<TextRange> ranges;
  Pool<Block> blocks;
  std::atomic<u64> bytes = 0;
  std::atomic<u64> symbols = 0;
  std::atomic<u64> longest_record = 0;
  // Last, so that its threads stop before what they use is destroyed.
  Pipeline pipeline;
};

/// What the joining of a range leaves to be run.
struct Joined {
  /// False if the records were too few, and wait for the next range's.
  bool has_block = false;
  /// The leading letters of the block's first record, if it is circular and began earlier.
  std::string head;
  RecordBytes bytes;
  std::vector<std::string> warnings;
  std::exception_ptr error;
};

/// One file's ranges, joined in order into blocks.
class FileBlocks {
 public:
  FileBlocks(FileScan& scan, size_t index, OpenText text);

  /// In the order of the ranges. The block holds the range's own records.
  void join(TextRange& range, Block& block, Joined& joined) noexcept;
  [[nodiscard]] bool failed() const { return failed_; }

  RangeReader reader;

 private:
  void confirm(TextRange& range, Block& block, Joined& joined);
  void cut(const TextRange& range, Block& block, Joined& joined);
  void cut_bytes(const TextRange& range, const Block& block, Joined& joined);
  void pass_head(const Block& block, Joined& joined);

  FileScan& scan_;
  std::atomic<bool> failed_ = false;
  BlockCutter cutter_;
  RecordByteCutter byte_cutter_;
  std::shared_ptr<const EngineSet> engines_;
  std::string head_;
  u64 counted_bytes_ = 0;
};

}  // namespace gpmatch::detail
