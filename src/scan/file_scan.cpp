#include "scan/file_scan.hpp"

#include "io/bytes/bgzf.hpp"
#include "io/texts/range_reader.hpp"
#include "scan/case_watch.hpp"
#include "scan/record_bytes.hpp"
#include "scan/record_feeder.hpp"

namespace gpmatch::detail {
namespace {

/// In bytes. A range and its letters fit in the second-level cache, and a small text still has
/// enough of them to share. The number of threads has no say, so that the bytes that a damaged
/// stream yields are the same on any.
size_t range_size(const Options& options, u64 expected_length) {
  constexpr size_t usual = size_t{1} << 18;
  if (options.block_size > 0) return std::min(options.block_size, usual);
  const size_t shared =
      expected_length == 0 ? usual : std::max<u64>(expected_length / 64, 1U << 14);
  return std::min({usual, shared, std::max<size_t>(options.memory_limit / 1024, 4096)});
}

/// What all the files of a scan share.
struct FileScan {
  FileScan(const PlanCache& plans, Task task, TextList& own_texts, Sink sink,
           const std::function<void(const ScanProgress&)>& on_progress)
      : texts(own_texts),
        context(plans, {.task = task, .length = texts.expected_length}, sink),
        range_bytes(range_size(plans.options(), texts.expected_length)),
        pipeline({std::move(sink.write), [this](const Remark& remark) { tell(remark); },
                  on_progress ? [this, &on_progress] { on_progress(progress()); }
                              : std::function<void()>()},
                 context.queue_bytes()) {}

  void tell(const Remark& remark) const {
    const io::Warn& listener =
        remark.is_warning ? texts.options.on_warning : texts.options.on_explain;
    if (listener) listener(remark.text);
  }

  [[nodiscard]] ScanProgress progress() const { return {bytes, symbols, longest_record}; }

  void note_lengths(const RecordBatch& records) {
    const u64 longest = records.furthest_position();
    for (u64 known = longest_record;
         known < longest && !longest_record.compare_exchange_weak(known, longest);) {
    }
  }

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
  FileBlocks(FileScan& scan, size_t index, OpenText text)
      // A longer overlap makes for blocks of several ranges, which are joined the other way round.
      : reader(std::move(text), std::min(scan.context.overlap, scan.range_bytes) + 1),
        scan_(scan),
        cutter_(scan.needs_whole_records() ? SIZE_MAX : scan.context.overlap, index, 0) {
    reader.file().give_up_on(scan.pipeline.closing());
    if (scan.grep) reader.note_record_offsets();
  }

  /// In the order of the ranges. The block holds the range's own records.
  void join(TextRange& range, Block& block, Joined& joined) noexcept {
    if (failed_) return;
    try {
      confirm(range, block, joined);
      cut(range, block, joined);
      if (scan_.grep) cut_bytes(range, block, joined);
    } catch (...) {
      joined.has_block = false;
      joined.error = std::current_exception();
    }
    failed_ = joined.error != nullptr;
  }

  [[nodiscard]] bool failed() const { return failed_; }

  RangeReader reader;

 private:
  void confirm(TextRange& range, Block& block, Joined& joined) {
    const size_t earlier = cutter_.rest().size();
    try {
      reader.confirm(range, cutter_.rest(), block.records,
                     [&](std::string_view message) { joined.warnings.emplace_back(message); });
    } catch (const Error&) {
      joined.error = std::current_exception();  // What came before it is still searched.
    }
    scan_.symbols += block.records.size() - earlier;
    const u64 bytes = reader.file().bytes_read();
    scan_.bytes += bytes - std::exchange(counted_bytes_, bytes);
  }

  void cut(const TextRange& range, Block& block, Joined& joined) {
    ScanContext& context = scan_.context;
    if (block.records.size() > 0) {
      const EngineSet* const before = engines_.get();
      context.plan.update(engines_, block.records.text());
      if (engines_.get() != before) {
        scan_.pipeline.allow_threads(engines_->threads());
        scan_.gpu_range_bytes = engines_->on_gpu() && context.plans.options().block_size == 0
                                    ? context.block_size(*engines_, 1)
                                    : 0;
      }
    }
    const bool ended = joined.error || range.chunk.last;
    // Less than half of a range of FASTQ is letters.
    const size_t parts = range.chunk.bytes().size() > 2 * scan_.range_bytes ? 4 : 1;
    const bool full =
        engines_ && cutter_.ready(block.records) >= context.block_size(*engines_, 1) / parts;
    joined.has_block = ended || full || crowded(block.records);
    if (!joined.has_block) return std::swap(block.records, cutter_.rest());
    using enum BlockCutter::Cut;
    cutter_.cut(block,
                ended && !joined.error ? last
                : full && !ended       ? whole_steps
                                       : all_ready,
                scan_.needs_whole_records() ? 1 : context.block_step(engines_.get()));
    if (context.plans.options().circular) pass_head(block, joined);
  }

  void cut_bytes(const TextRange& range, const Block& block, Joined& joined) {
    reader.take_record_offsets(byte_cutter_.offsets);
    const size_t whole = joined.has_block ? block.records.records() - cutter_.rest().records() : 0;
    byte_cutter_.cut(range.chunk.bytes(), whole, joined.bytes);
  }

  void pass_head(const Block& block, Joined& joined) {
    joined.head = head_;
    if (cutter_.rest().records() == 0) return;
    const RecordPart part = block.records.part(block.records.record_at(block.cut));
    if (part.position > 0) return;
    head_.assign(static_cast<const char*>(block.records.text(part).data()),
                 std::min(part.size, scan_.context.overlap) * block.records.type().bytes);
  }

  FileScan& scan_;
  std::atomic<bool> failed_ = false;
  BlockCutter cutter_;
  RecordByteCutter byte_cutter_;
  std::shared_ptr<const EngineSet> engines_;
  std::string head_;
  u64 counted_bytes_ = 0;
};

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
