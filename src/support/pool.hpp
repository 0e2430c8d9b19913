#pragma once

#include <list>
#include <mutex>

namespace gpmatch::detail {

/// Scratch space for an object that threads share: each borrows a T, and it is kept for the next.
template <class T>
class Pool {
 public:
  class Loan {
   public:
    explicit Loan(const Pool& pool) : pool_(pool) {
      const std::lock_guard lock(pool.mutex_);
      if (pool.idle_.empty()) pool.idle_.emplace_back();
      held_.splice(held_.begin(), pool.idle_, pool.idle_.begin());
    }
    ~Loan() {
      const std::lock_guard lock(pool_.mutex_);
      pool_.idle_.splice(pool_.idle_.begin(), held_);
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

    T& operator*() { return held_.front(); }
    T* operator->() { return &held_.front(); }

   private:
    const Pool& pool_;
    std::list<T> held_;  // A list node moves back without allocating, so returning cannot throw.
  };

  [[nodiscard]] Loan borrow() const { return Loan(*this); }

 private:
  mutable std::mutex mutex_;
  mutable std::list<T> idle_;
};

}  // namespace gpmatch::detail
