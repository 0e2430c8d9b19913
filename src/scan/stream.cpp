#include "scan/stream_impl.hpp"

#include "support/fail.hpp"
#include "support/interrupt.hpp"

namespace gpmatch {

using namespace detail;

namespace {

class BlockWork final : public Work {
 public:
  /// Swaps the block for a spare one.
  BlockWork(ScanContext& context, const Pool<Block>& spares, Block& block)
      : context_(context), block_(spares) {
    std::swap(*block_, block);
  }

  void run(Outlet& outlet) override {
    context_.scan(*block_, context_.workspaces.borrow()->scratch, outlet);
  }

 private:
  ScanContext& context_;
  Pool<Block>::Loan block_;
};

}  // namespace

Stream::Impl::Impl(std::shared_ptr<const PlanCache> plans, PlanKey key, Sink sink)
    : plans_(std::move(plans)),
      context_(*plans_, key, sink),
      feeder_(context_, block_, 0, 0,
              [this](Block& block, bool last) { return take(block, last); }),
      pipeline_({std::move(sink.write)}, context_.queue_bytes()) {}

template <class Step>
bool Stream::Impl::attempt(Step step) {
  if (state_ == State::failed) fail("the stream was ended by an earlier error");
  if (state_ == State::finished) fail("the stream is already finished");
  if (pipeline_.stopped()) return false;
  state_ = State::failed;
  const InterruptScope scope(plans_->options().check_interrupt);
  guarded([&] { step(feeder_); });
  if (state_ == State::failed) state_ = State::open;
  return !pipeline_.stopped();
}

bool Stream::Impl::take(Block& block, bool last) {
  context_.plan.update(engines_, block.records.text());
  if ((last || engines_->threads() == 1) && pipeline_.idle()) {
    context_.scan(block, context_.workspaces.borrow()->scratch, pipeline_.direct());
  } else {
    pipeline_.allow_threads(engines_->threads());
    pipeline_.submit(std::make_unique<BlockWork>(context_, spare_blocks_, block));
  }
  return !pipeline_.stopped();
}

void Stream::Impl::finish() {
  attempt([this](RecordFeeder& feeder) {
    feeder.finish();
    pipeline_.drain();
    if (!pipeline_.stopped()) context_.finish(pipeline_.direct());
    state_ = State::finished;
  });
}

Stream::Stream(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
Stream::Stream(Stream&&) noexcept = default;
Stream& Stream::operator=(Stream&&) noexcept = default;
Stream::~Stream() = default;

void Stream::begin_record(std::string_view name, std::uint64_t from, std::uint64_t to) {
  unless_moved(impl_).attempt([&](RecordFeeder& feeder) { feeder.begin_record(name, from, to); });
}

bool Stream::feed(Symbols piece) {
  return unless_moved(impl_).attempt([&](RecordFeeder& feeder) { feeder.feed(piece); });
}

void Stream::skip(std::uint64_t count) {
  unless_moved(impl_).attempt([&](RecordFeeder& feeder) { feeder.skip(count); });
}

void Stream::finish() {
  unless_moved(impl_).finish();
}

}  // namespace gpmatch
