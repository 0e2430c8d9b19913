#include "scan/pipeline.hpp"

#include "support/fail.hpp"

#include <algorithm>
#include <utility>

namespace gpmatch::detail {
namespace {

/// What a slot counts for, so that there cannot be any number of them.
constexpr std::ptrdiff_t slot_bytes = 256;
/// How far a worker may read ahead of the others.
constexpr size_t most_waiting = 4;
/// How long a few rows may wait for more, since waking the caller costs as much as writing them.
constexpr std::chrono::milliseconds patience{10};

class FailedWork final : public Work {
 public:
  void run(Outlet& /*outlet*/) override { std::rethrow_exception(error_); }

 private:
  std::exception_ptr error_ = std::current_exception();
};

/// A supply's error ends it, and takes its place in the order.
Supply::Share next_share(Supply& supply) try { return supply.next(); } catch (...) {
  return {std::make_unique<FailedWork>(), true};
}

}  // namespace

class Pipeline::SlotOutlet final : public Outlet {
 public:
  SlotOutlet(Pipeline& pipeline, Lane& lane, Slot& slot)
      : pipeline_(pipeline), lane_(lane), slot_(slot) {}

  bool emit(std::string& bytes) override {
    // A few rows are copied, so that they do not hold on to a large buffer.
    const bool few = bytes.size() < bytes.capacity() / 4;
    std::string piece = few ? bytes : std::move(bytes);
    bytes.clear();
    Lock lock(pipeline_.mutex_);
    if (!few && !pipeline_.spare_strings_.empty()) {
      bytes.swap(pipeline_.spare_strings_.back());
      pipeline_.spare_strings_.pop_back();
    }
    return queue({std::move(piece), Piece::Kind::output}, lock);
  }

  void remark(Remark remark) override {
    Lock lock(pipeline_.mutex_);
    queue({std::move(remark.text), remark.is_warning ? Piece::Kind::warning : Piece::Kind::note},
          lock);
  }

 private:
  bool queue(Piece piece, Lock& lock) {
    pipeline_.output_taken_.wait(
        lock, [&] { return pipeline_.closing_ || slot_.bytes <= pipeline_.queue_bytes_; });
    if (pipeline_.closing_) return false;
    const size_t bytes = slot_.output.emplace_back(std::move(piece)).text.capacity();
    slot_.bytes += bytes;
    pipeline_.charge(lane_, static_cast<std::ptrdiff_t>(bytes));
    if (&slot_ == &lane_.slots.front()) pipeline_.announce_output(lane_);
    return true;
  }

  Pipeline& pipeline_;
  Lane& lane_;
  Slot& slot_;
};

Pipeline::~Pipeline() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  work_ready_.notify_all();
  output_taken_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void Pipeline::allow_threads(unsigned threads) {
  const std::lock_guard lock(mutex_);
  most_workers_ = threads;
  call_worker();
}

void Pipeline::run(const Supplies& supplies, bool parallel) {
  Lock lock(mutex_);
  if (parallel) {
    supplies_ = supplies;
    call_worker();
  }
  const bool started = !workers_.empty();
  if (!started) supplies_ = {};
  lock.unlock();
  started ? deliver_until(0) : run_here(supplies);
}

void Pipeline::run_here(const Supplies& supplies) {
  for (size_t index = 0; index < supplies.count && !stopped(); ++index) {
    const std::unique_ptr<Supply> supply = supplies.make(index);
    for (bool last = false; !last && !stopped();) {
      const Supply::Share share = supply->next();
      share.work->prepare();
      share.work->join();
      share.work->run(direct_);
      last = share.last;
      tick();
    }
  }
}

void Pipeline::tick() const {
  allow_interrupt();
  if (receiver_.tick) receiver_.tick();
}

void Pipeline::submit(std::unique_ptr<Work> work) {
  Lock lock(mutex_);
  if (lanes_.empty()) lanes_.emplace_back();
  if (active_.empty()) active_.push_back(&lanes_.front());
  add_slot(lanes_.front(), std::move(work));
  call_worker();
  if (workers_.empty()) throw Error(Error::Kind::system, "cannot start a thread");
  const size_t pending = 2 * workers_.size();
  lock.unlock();
  deliver_until(pending);
}

bool Pipeline::idle() const {
  const std::lock_guard lock(mutex_);
  return lanes_.empty();
}

void Pipeline::deliver_until(size_t pending) {
  using Clock = std::chrono::steady_clock;
  const bool ticks = receiver_.tick || interruptible_;
  auto next_tick = Clock::now();
  bool more_expected = false;
  Lock lock(mutex_);
  while (!stopped() && (!lanes_.empty() || opened_ < supplies_.count)) {
    if (out_of_memory_) throw std::bad_alloc();
    Lane* const lane = lanes_.empty() ? nullptr : &lanes_.front();
    Slot* const oldest = lane == nullptr || lane->slots.empty() ? nullptr : &lane->slots.front();
    if (ticks && Clock::now() >= next_tick) {
      lock.unlock();
      tick();
      next_tick = Clock::now() + std::chrono::milliseconds(100);
      lock.lock();
    } else if (oldest != nullptr && !oldest->output.empty()) {
      deliver_piece(lock);
      more_expected = true;
    } else if (oldest != nullptr && oldest->error) {
      std::rethrow_exception(oldest->error);
    } else if (lane != nullptr && oldest == nullptr && !lane->supply) {
      lanes_.pop_front();
      call_worker();
    } else if (oldest != nullptr && lane->slots.size() <= pending) {
      return;
    } else if (std::exchange(more_expected, false)) {
      caller_returns_soon_ = true;
      output_ready_.wait_for(lock, patience);
      caller_returns_soon_ = false;
    } else if (ticks) {
      output_ready_.wait_for(lock, next_tick - Clock::now());
    } else {
      output_ready_.wait(lock);
    }
  }
}

void Pipeline::deliver_piece(Lock& lock) {
  Lane& lane = lanes_.front();
  Slot& slot = lane.slots.front();
  Piece piece = std::move(slot.output.front());
  slot.output.pop_front();
  slot.bytes -= piece.text.capacity();
  charge(lane, -static_cast<std::ptrdiff_t>(piece.text.capacity()));
  drop_finished_slots(lane);
  call_worker();
  lock.unlock();
  output_taken_.notify_all();
  const bool is_output = piece.kind == Piece::Kind::output;
  is_output ? void(direct_.emit(piece.text))
            : direct_.remark({piece.text, piece.kind == Piece::Kind::warning});
  lock.lock();
  if (is_output && spare_strings_.size() < 2 * workers_.size())
    spare_strings_.push_back(std::move(piece.text));
}

// Only a small part of the room may fill up unannounced, so no worker waits for the caller's nap.
void Pipeline::announce_output(const Lane& lane) {
  const bool can_wait = caller_returns_soon_ && lane.supply && lane.bytes < queue_bytes_ / 32;
  if (&lane == &lanes_.front() && !can_wait) output_ready_.notify_one();
}

void Pipeline::charge(Lane& lane, std::ptrdiff_t bytes) {
  lane.bytes += bytes;
  bytes_ += bytes;
}

// The first lane has a budget of its own, so that later ones cannot starve it. Null is a new lane.
bool Pipeline::has_room(const Lane* lane) const {
  if (lanes_.empty()) return true;
  const size_t first = lanes_.front().bytes;
  return (lane == &lanes_.front() ? first : bytes_ - first) <=
         most_workers_ * std::max<size_t>(queue_bytes_ / 2, most_waiting * slot_bytes);
}

bool Pipeline::wants_work(const Lane& lane) const {
  return lane.supply && lane.waiting < most_waiting &&
         lane.pending.size() < most_waiting + most_workers_ && has_room(&lane);
}

bool Pipeline::can_claim(const Lane& lane) const {
  return !lane.claimed && wants_work(lane);
}

bool Pipeline::can_open() const {
  return opened_ < supplies_.count && has_room(nullptr) &&
         std::ranges::all_of(active_, &Lane::attended) &&
         (lanes_.empty() || supplies_.may_begin_early(opened_));
}

// A lane is passed over only while a worker is on it. If all went on past one that is merely full,
// they could be stuck behind its output.
Pipeline::Lane* Pipeline::lane_to_serve() const {
  for (Lane* lane : active_) {
    if (lane->ready > 0 || lane->waiting > 0 || can_claim(*lane)) return lane;
    if (!lane->attended()) break;
  }
  return nullptr;
}

bool Pipeline::threads_to_spare() const {
  const auto open = std::ranges::count_if(active_, [](const Lane* lane) { return !!lane->supply; });
  const bool more = opened_ < supplies_.count && supplies_.may_begin_early(opened_);
  return open + (more ? supplies_.count - opened_ : 0) < workers_.size();
}

/// Wakes or starts a worker, if there is anything for it to do.
void Pipeline::call_worker() {
  if (closing_ || (lane_to_serve() == nullptr && !can_open())) return;
  if (idle_workers_ > 0) return work_ready_.notify_one();
  try {
    if (workers_.size() < most_workers_) workers_.emplace_back([this] { serve(); });
  } catch (const std::exception&) {
    most_workers_ = std::max<size_t>(workers_.size(), 1);  // Fewer only make the job slower.
  }
}

void Pipeline::serve() try {
  std::function<void()> check;
  if (interruptible_) {
    check = [this] {
      if (closing_) throw Error(Error::Kind::system, "the work is no longer wanted");
    };
  }
  const InterruptScope scope(check);
  Lock lock(mutex_);
  while (!closing_) {
    Lane* lane = lane_to_serve();
    if (lane == nullptr && can_open()) {
      lane = active_.emplace_back(&lanes_.emplace_back(Lane{supplies_.make(opened_++)}));
    } else if (lane == nullptr) {
      ++idle_workers_;
      work_ready_.wait(lock);
      --idle_workers_;
      continue;
    }
    if (lane->ready == 0) {
      if (can_claim(*lane)) claim(*lane, lock);
      prepare_next(*lane, lock);
    } else {
      run_next(*lane, lock);
    }
  }
} catch (const std::bad_alloc&) {
  const std::lock_guard lock(mutex_);
  out_of_memory_ = true;
  output_ready_.notify_one();
}

void Pipeline::claim(Lane& lane, Lock& lock) {
  lane.claimed = true;
  for (bool again = true; again;) {
    call_worker();
    lock.unlock();
    Supply::Share share = next_share(*lane.supply);
    lock.lock();
    add_slot(lane, std::move(share.work));
    if (share.last) lane.supply.reset();
    again = share.costly && !closing_ && wants_work(lane) && threads_to_spare();
  }
  lane.claimed = false;
}

void Pipeline::prepare_next(Lane& lane, Lock& lock) {
  Slot& slot = *lane.pending[lane.pending.size() - lane.waiting--];
  call_worker();
  lock.unlock();
  slot.work->prepare();
  lock.lock();
  slot.prepared = true;
  if (std::exchange(lane.joining, true)) return;
  while (!closing_ && lane.ready < lane.pending.size() && lane.pending[lane.ready]->prepared) {
    Work& work = *lane.pending[lane.ready]->work;
    lock.unlock();
    work.join();
    lock.lock();
    ++lane.ready;
  }
  lane.joining = false;
}

void Pipeline::run_next(Lane& lane, Lock& lock) {
  Slot& slot = *lane.pending.front();
  lane.pending.erase(lane.pending.begin());
  --lane.ready;
  if (!lane.supply && lane.pending.empty()) std::erase(active_, &lane);
  call_worker();
  std::unique_ptr<Work> work = std::move(slot.work);
  lock.unlock();
  std::exception_ptr error;
  try {
    SlotOutlet outlet(*this, lane, slot);
    work->run(outlet);
  } catch (...) {
    error = std::current_exception();
  }
  work.reset();
  lock.lock();
  slot.error = std::move(error);
  slot.done = true;
  drop_finished_slots(lane);
  // The caller is left asleep while a supply's work has nothing for it.
  const bool news =
      !lane.supply ||
      (!lane.slots.empty() && (!lane.slots.front().output.empty() || lane.slots.front().error));
  if (news) announce_output(lane);
}

void Pipeline::add_slot(Lane& lane, std::unique_ptr<Work> work) {
  charge(lane, slot_bytes);
  lane.pending.push_back(&lane.slots.emplace_back(Slot{std::move(work)}));
  ++lane.waiting;
}

void Pipeline::drop_finished_slots(Lane& lane) {
  while (!lane.slots.empty() && lane.slots.front().done && lane.slots.front().output.empty() &&
         !lane.slots.front().error) {
    lane.slots.pop_front();
    charge(lane, -slot_bytes);
  }
}

}  // namespace gpmatch::detail
