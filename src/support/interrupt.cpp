#include "support/interrupt.hpp"

#include "support/fail.hpp"

#include <ctime>
#include <utility>

namespace gpmatch::detail {
namespace {

thread_local const std::function<void()>* thread_check = nullptr;
thread_local std::int64_t next_check_ms = 0;

}  // namespace

InterruptScope::InterruptScope(const std::function<void()>& check)
    : outer_(std::exchange(thread_check, check ? &check : nullptr)) {}

InterruptScope::~InterruptScope() {
  thread_check = outer_;
}

bool InterruptScope::active() {
  return thread_check != nullptr;
}

void allow_interrupt() {
  if (thread_check == nullptr) return;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  const std::int64_t milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  if (milliseconds < next_check_ms) return;
  next_check_ms = milliseconds + 100;
  call_user(*thread_check);
}

}  // namespace gpmatch::detail
