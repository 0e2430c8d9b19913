#include "scan/file_scan.hpp"

#include "io/bytes/bgzf.hpp"
#include "scan/file_blocks.hpp"
#include "scan/record_feeder.hpp"

namespace gpmatch::detail {
namespace {

class RangeWork final : public Work {
 public:
  RangeWork(FileScan& scan, std::shared_ptr<FileBlocks> file)
      : range(scan.ranges), scan_(scan), file_(std::move(file)), block_(scan.blocks) {}

  void claim(size_t bytes) { file_->reader.claim(*range, block_->records, bytes); }

  void prepare() noexcept override { file_->reader.read(*range, block_->records); }

  void join() noexcept override { file_->join(*range, *block_, joined_); }

  void run(Outlet& outlet) override {
    for (Remark& remark : opening_remarks) outlet.remark(std::move(remark));
    if (joined_.has_block) {
      scan_.note_lengths(block_->records);
      scan_.letter_case.look_at(block_->records.text());
      auto space = scan_.context.workspaces.borrow();
      Outlet& taker = scan_.grep ? joined_.bytes : outlet;
      scan_.context.plans.options().circular ? scan_wrapped(*space, joined_.head, taker)
                                             : scan_.context.scan(*block_, space->scratch, taker);
      // Else every block of the pool would come to keep room for a chromosome.
      if (scan_.needs_whole_records() && block_->records.size() > size_t{1} << 24)
        block_->records = {};
      if (scan_.grep) joined_.bytes.write(*scan_.grep, outlet);
    }
    for (std::string& message : joined_.warnings) outlet.remark({std::move(message)});
    if (joined_.error) std::rethrow_exception(joined_.error);
  }

  Pool<TextRange>::Loan range;
  std::vector<Remark> opening_remarks;

 private:
  bool scan_wrapped(ScanContext::Workspace& space, std::string_view head, Outlet& outlet) {
    const Block& block = *block_;
    const SymbolType type = block.records.type();
    RecordFeeder feeder(scan_.context, space.block, block.file, block.first_record,
                        [&](Block& wrapped, bool /*last*/) {
                          return scan_.context.scan(wrapped, space.scratch, outlet);
                        });
    std::string spare;
    for (size_t record = 0; record < block.records.records(); ++record) {
      const RecordPart part = block.records.part(record);
      if (part.offset >= block.cut) break;
      const Symbols text = block.records.text(part);
      feeder.feed_part(
          block.records.name(record, spare),
          part.position == 0 ? text : Symbols(head.data(), head.size() / type.bytes, type),
          part.position, part.position + (block.cut - part.offset), text);
    }
    return feeder.finish();
  }

  FileScan& scan_;
  std::shared_ptr<FileBlocks> file_;
  Pool<Block>::Loan block_;
  Joined joined_;
};

class FileSupply final : public Supply {
 public:
  FileSupply(FileScan& scan, size_t index) : scan_(scan), index_(index) {}

  Share next() override {
    std::vector<Remark> remarks;
    if (!file_) {
      io::ReadOptions options = scan_.texts.options;
      options.background = false;
      options.on_warning = [&](std::string_view text) { remarks.push_back({std::string(text)}); };
      options.on_explain = [&](std::string_view text) {
        remarks.push_back({std::string(text), false});
      };
      OpenText text = scan_.texts.open(index_, options);
      if (scan_.grep) check_for_grep(text);
      file_ = std::make_shared<FileBlocks>(scan_, index_, std::move(text));
    }
    auto work = std::make_unique<RangeWork>(scan_, file_);
    work->opening_remarks = std::move(remarks);
    work->claim(std::max(scan_.range_bytes, costly_ ? 0 : scan_.gpu_range_bytes.load()));
    const Chunk& chunk = work->range->chunk;
    const bool last = chunk.last || file_->failed();
    costly_ = !chunk.loader;
    return {std::move(work), last, costly_};
  }

 private:
  void check_for_grep(const OpenText& text) const {
    if (!text.format) return;
    if (!text.is_fasta_or_fastq()) {
      fail("{}: line 1: grep gives back FASTA or FASTQ records, and this file has none; use search",
           text.path);
    }
    if (text.format != scan_.texts.format) {
      fail("{}: line 1: FASTA and FASTQ cannot share one output; grep them separately", text.path);
    }
  }

  FileScan& scan_;
  size_t index_;
  /// Whether the last range had to be read as it was claimed.
  bool costly_ = true;
  std::shared_ptr<FileBlocks> file_;
};

ScanProgress run_files(FileScan& scan) {
  TextList& texts = scan.texts;
  scan.pipeline.run(
      {texts.paths.size(), [&](size_t index) { return std::make_unique<FileSupply>(scan, index); },
       [&](size_t index) { return texts.is_regular(index); }},
      scan.context.plans.options().threads > 1);
  if (!scan.pipeline.stopped()) scan.context.finish(scan.pipeline.direct());
  if (const std::string doubt = scan.letter_case.warning();
      !doubt.empty() && !scan.pipeline.stopped())
    scan.tell({doubt});
  return scan.progress();
}

}  // namespace

ScanProgress scan_files(const PlanCache& plans, Task task, TextList& texts, Sink sink,
                        const std::function<void(const ScanProgress&)>& on_progress) {
  FileScan scan(plans, task, texts, std::move(sink), on_progress);
  return run_files(scan);
}

ScanProgress grep_files(const PlanCache& plans, TextList& texts, decltype(Sink::write) write,
                        GrepOptions options,
                        const std::function<void(const ScanProgress&)>& on_progress) {
  FileScan scan(plans, Task::search, texts, {RecordBytes::format, std::move(write), false},
                on_progress);
  scan.grep = options;
  const ScanProgress progress = run_files(scan);
  if (options.bgzip) {
    std::string end_marker;
    append_bgzf_blocks({}, end_marker);
    scan.pipeline.direct().emit(end_marker);
  }
  return progress;
}

}  // namespace gpmatch::detail
