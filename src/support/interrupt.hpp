// Options::check_interrupt. A loop that can run long calls `allow_interrupt`, which may throw.
#pragma once

#include <cstddef>
#include <functional>

namespace gpmatch::detail {

/// While it lives, `check` is what `allow_interrupt` calls on this thread. It may be empty.
class InterruptScope {
 public:
  explicit InterruptScope(const std::function<void()>& check);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

  /// Whether this thread has a check.
  static bool active();

 private:
  const std::function<void()>* outer_;
};

/// Calls the thread's check, at most ten times a second. Otherwise it takes a few nanoseconds.
void allow_interrupt();

/// For loops whose turns may be quicker than that.
class InterruptMeter {
 public:
  /// A step is about a nanosecond's work.
  void spend(std::size_t steps) {
    if ((steps_ += steps) < 1 << 16) return;
    steps_ = 0;
    allow_interrupt();
  }

 private:
  std::size_t steps_ = 0;
};

}  // namespace gpmatch::detail
