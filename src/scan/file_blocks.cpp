#include "scan/file_blocks.hpp"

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

}  // namespace

FileScan::FileScan(const PlanCache& plans, Task task, TextList& own_texts, Sink sink,
                   const std::function<void(const ScanProgress&)>& on_progress)
    : texts(own_texts),
      context(plans, {.task = task, .length = texts.expected_length}, sink),
      range_bytes(range_size(plans.options(), texts.expected_length)),
      pipeline({std::move(sink.write), [this](const Remark& remark) { tell(remark); },
                on_progress ? [this, &on_progress] { on_progress(progress()); }
                            : std::function<void()>()},
               context.queue_bytes()) {}

void FileScan::tell(const Remark& remark) const {
  const io::Warn& listener =
      remark.is_warning ? texts.options.on_warning : texts.options.on_explain;
  if (listener) listener(remark.text);
}

void FileScan::note_lengths(const RecordBatch& records) {
  const u64 longest = records.furthest_position();
  for (u64 known = longest_record;
       known < longest && !longest_record.compare_exchange_weak(known, longest);) {
  }
}

FileBlocks::FileBlocks(FileScan& scan, size_t index, OpenText text)
    // A longer overlap makes for blocks of several ranges, which are joined the other way round.
    : reader(std::move(text), std::min(scan.context.overlap, scan.range_bytes) + 1),
      scan_(scan),
      cutter_(scan.needs_whole_records() ? SIZE_MAX : scan.context.overlap, index, 0) {
  reader.file().give_up_on(scan.pipeline.closing());
  if (scan.grep) reader.note_record_offsets();
}

void FileBlocks::join(TextRange& range, Block& block, Joined& joined) noexcept {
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

void FileBlocks::confirm(TextRange& range, Block& block, Joined& joined) {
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

void FileBlocks::cut(const TextRange& range, Block& block, Joined& joined) {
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

void FileBlocks::cut_bytes(const TextRange& range, const Block& block, Joined& joined) {
  reader.take_record_offsets(byte_cutter_.offsets);
  const size_t whole = joined.has_block ? block.records.records() - cutter_.rest().records() : 0;
  byte_cutter_.cut(range.chunk.bytes(), whole, joined.bytes);
}

void FileBlocks::pass_head(const Block& block, Joined& joined) {
  joined.head = head_;
  if (cutter_.rest().records() == 0) return;
  const RecordPart part = block.records.part(block.records.record_at(block.cut));
  if (part.position > 0) return;
  head_.assign(static_cast<const char*>(block.records.text(part).data()),
               std::min(part.size, scan_.context.overlap) * block.records.type().bytes);
}

}  // namespace gpmatch::detail
