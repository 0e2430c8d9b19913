#include "scan/memory_scan.hpp"

#include "scan/record_feeder.hpp"

namespace gpmatch::detail {
namespace {

/// A place among the texts.
struct TextPlace {
  size_t text = 0;
  size_t position = 0;
};

class StretchWork final : public Work {
 public:
  StretchWork(ScanContext& context, std::span<const Symbols> texts, TextPlace begin, TextPlace end)
      : context_(context), texts_(texts), begin_(begin), end_(end) {}

  void run(Outlet& outlet) override {
    auto space = context_.workspaces.borrow();
    RecordFeeder feeder(context_, space->block, 0, begin_.text, [&](Block& block, bool /*last*/) {
      return context_.scan(block, space->scratch, outlet);
    });
    for (size_t index = begin_.text; index < end_.text + (end_.position > 0 ? 1 : 0); ++index) {
      const Symbols text = texts_[index];
      const size_t from = index == begin_.text ? begin_.position : 0;
      const size_t first = excess(from, context_.margin);
      feeder.feed_part({}, text, from, index == end_.text ? end_.position : UINT64_MAX,
                       text.subview(first, text.size() - first));
    }
    feeder.finish();
  }

 private:
  ScanContext& context_;
  std::span<const Symbols> texts_;
  TextPlace begin_;
  TextPlace end_;
};

class StretchSupply final : public Supply {
 public:
  StretchSupply(ScanContext& context, std::span<const Symbols> texts, size_t size)
      : context_(context), texts_(texts), size_(size) {}

  Share next() override {
    const TextPlace begin = place_;
    size_t left = size_;
    for (; place_.text < texts_.size() && texts_[place_.text].size() - place_.position <= left;
         place_ = {place_.text + 1, 0})
      left -= texts_[place_.text].size() - place_.position;
    const bool last = place_.text == texts_.size();
    if (!last) place_.position += left;
    return {std::make_unique<StretchWork>(context_, texts_, begin, place_), last};
  }

 private:
  ScanContext& context_;
  std::span<const Symbols> texts_;
  size_t size_;
  TextPlace place_;
};

/// Allocates nothing once the thread has done it before.
void scan_short_text(const PlanCache& plans, PlanKey key, Symbols text, Sink sink) {
  // It is taken out while in use, since a callback may search too.
  thread_local std::unique_ptr<ScanContext::Workspace> kept;
  auto space = kept ? std::move(kept) : std::make_unique<ScanContext::Workspace>();
  Block& block = space->block;
  block.records.clear(text.type());
  block.records.begin_record({});
  block.records.append(text);
  block.cut = text.size();
  block.engines = plans.engines(key);

  BlockScanner scanner(plans, key, sink);
  const Receiver receiver{std::move(sink.write)};
  DirectOutlet outlet(receiver);
  const size_t starts = scanner.starts_in(block);
  if (starts > 0) scanner.scan(block, starts, space->scratch, outlet);
  scanner.finish(outlet);
  if (key.task == Task::search) plans.note_searched(starts);
  block.engines.reset();
  kept = std::move(space);
}

}  // namespace

void scan_memory(const PlanCache& plans, PlanKey key, std::span<const Symbols> texts, Sink sink) {
  plans.check(key);
  key.length = 0;
  for (const Symbols text : texts) key.length += text.size();
  if (key.length == 0) return;
  const Symbols first = *std::ranges::find(texts, false, &Symbols::empty);
  key.type = first.type();
  constexpr size_t short_text = 4096;
  if (texts.size() == 1 && key.length <= short_text && plans.reach(key) <= short_text &&
      !plans.options().circular && plans.options().block_size == 0)
    return scan_short_text(plans, key, texts.front(), std::move(sink));

  ScanContext context(plans, key, sink);
  std::shared_ptr<const EngineSet> engines;
  context.plan.update(engines, first);
  const size_t size = context.block_size(*engines);
  Pipeline pipeline({std::move(sink.write)}, context.queue_bytes());
  pipeline.allow_threads(engines->threads());
  pipeline.run(
      {1, [&](size_t) { return std::make_unique<StretchSupply>(context, texts, size); }, {}},
      engines->threads() > 1 && key.length > size);
  if (!pipeline.stopped()) context.finish(pipeline.direct());
}

}  // namespace gpmatch::detail
