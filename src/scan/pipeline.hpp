// The pipeline: threads that do work in parallel, and its output in order, in bounded memory.
//
// Work comes in lanes, one for each text. A free worker serves the earliest lane that it can, and
// opens the next only when all are busy. So one plain file gets every core, and a hundred gzip
// files get one each. A worker that reads a costly supply keeps at it while others are there to
// take what it has read. Work that is prepared before its turn to join is left for whoever finishes
// the work before it, so a slow core holds up no other.
//
// Output reaches the caller's own thread, so callbacks need no locks. A worker whose output is not
// yet due waits once it holds too much, and no work is handed out while too much is waiting. That
// cannot deadlock: the oldest output is always being drained, and a worker that leaves the earliest
// lane does so only when another is serving it. Tested in tests/library/files_test.cpp.
#pragma once

#include "scan/work.hpp"
#include "support/interrupt.hpp"

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

namespace gpmatch::detail {

/// What is called on the thread that runs the pipeline. Any may be empty.
struct Receiver {
  /// Returns false if nothing more is wanted.
  std::function<bool(std::string_view bytes)> write;
  std::function<void(const Remark&)> tell{};
  /// Between pieces of work, or several times a second.
  std::function<void()> tick{};
};

/// Hands results straight to a receiver, for work that is done on the caller's thread.
class DirectOutlet final : public Outlet {
 public:
  explicit DirectOutlet(const Receiver& receiver) : receiver_(receiver) {}

  bool emit(std::string& bytes) override {
    stopped = stopped || (receiver_.write && !receiver_.write(bytes));
    bytes.clear();
    return !stopped;
  }
  void remark(Remark remark) override {
    if (receiver_.tell && !stopped) receiver_.tell(remark);
  }

  bool stopped = false;

 private:
  const Receiver& receiver_;
};

class Pipeline {
 public:
  struct Supplies {
    size_t count;
    /// Must be quick. What takes time belongs in `Supply::next`.
    std::function<std::unique_ptr<Supply>(size_t index)> make;
    /// Whether one may be begun before all earlier ones are delivered.
    std::function<bool(size_t index)> may_begin_early;
  };

  /// `queue_bytes` is how much output one piece of work may hold before it waits.
  Pipeline(Receiver receiver, size_t queue_bytes)
      : receiver_(std::move(receiver)), queue_bytes_(queue_bytes) {}
  /// Waits for the workers, and drops what work is left.
  ~Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// From any thread. Until it is called there is one worker at most.
  void allow_threads(unsigned threads);

  /// Does all the work of the supplies. Unless `parallel`, it does it on this thread.
  void run(const Supplies& supplies, bool parallel);

  /// For work that the caller makes itself. It returns once few enough pieces are pending.
  void submit(std::unique_ptr<Work> work);
  void drain() { deliver_until(0); }
  [[nodiscard]] bool idle() const;

  /// For work that the caller does itself, while the pipeline is idle.
  Outlet& direct() { return direct_; }
  /// Whether `write` has asked for no more.
  [[nodiscard]] bool stopped() const { return direct_.stopped; }
  [[nodiscard]] const std::atomic<bool>& closing() const { return closing_; }

 private:
  struct Piece {
    std::string text;
    enum class Kind { output, warning, note } kind;
  };

  /// One piece of work, and its place in the output.
  struct Slot {
    std::unique_ptr<Work> work;
    std::list<Piece> output{};
    size_t bytes = 0;
    bool prepared = false;
    bool done = false;
    std::exception_ptr error{};
  };

  struct Lane {
    /// Null once it has ended, and for work that is submitted.
    std::unique_ptr<Supply> supply;
    bool claimed = false;
    bool joining = false;
    std::list<Slot> slots{};
    /// The last slots, which have not begun to run. The first `ready` of them are joined, and no
    /// worker has touched the last `waiting`.
    std::vector<Slot*> pending{};
    size_t ready = 0;
    size_t waiting = 0;
    /// Of slots and their output.
    size_t bytes = 0;

    /// Whether a worker is on it, and will come back for all that it has left.
    [[nodiscard]] bool attended() const { return claimed || !supply; }
  };

  class SlotOutlet;
  using Lock = std::unique_lock<std::mutex>;

  void run_here(const Supplies& supplies);
  void tick() const;
  void deliver_until(size_t pending);
  void deliver_piece(Lock& lock);

  // All below need the lock.
  [[nodiscard]] bool has_room(const Lane* lane) const;
  [[nodiscard]] bool wants_work(const Lane& lane) const;
  [[nodiscard]] bool can_claim(const Lane& lane) const;
  [[nodiscard]] bool can_open() const;
  [[nodiscard]] Lane* lane_to_serve() const;
  [[nodiscard]] bool threads_to_spare() const;
  void call_worker();
  void serve();
  void claim(Lane& lane, Lock& lock);
  void prepare_next(Lane& lane, Lock& lock);
  void run_next(Lane& lane, Lock& lock);
  void add_slot(Lane& lane, std::unique_ptr<Work> work);
  void drop_finished_slots(Lane& lane);
  void announce_output(const Lane& lane);
  void charge(Lane& lane, std::ptrdiff_t bytes);

  Receiver receiver_;
  DirectOutlet direct_{receiver_};
  size_t queue_bytes_;
  /// Then workers also drop the work in hand once the pipeline closes.
  bool interruptible_ = InterruptScope::active();

  mutable std::mutex mutex_;
  std::condition_variable work_ready_;
  std::condition_variable output_ready_;
  std::condition_variable output_taken_;
  Supplies supplies_{};
  size_t opened_ = 0;
  std::list<Lane> lanes_;
  /// The lanes that have a supply, or work that has not begun to run, in order.
  std::vector<Lane*> active_;
  size_t bytes_ = 0;
  std::vector<std::string> spare_strings_;
  std::vector<std::thread> workers_;
  size_t most_workers_ = 1;
  size_t idle_workers_ = 0;
  /// The caller has just written, and will look for more without being woken.
  bool caller_returns_soon_ = false;
  /// A worker could not even keep its books.
  bool out_of_memory_ = false;
  std::atomic<bool> closing_ = false;
};

}  // namespace gpmatch::detail
