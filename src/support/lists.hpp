#pragma once

#include "support/numbers.hpp"

#include <numeric>
#include <span>
#include <vector>

namespace gpmatch::detail {

/// Many short lists in one array.
template <class T>
class Lists {
 public:
  /// Groups items by list. `produce(put)` is run twice and must call `put(list, item)` alike.
  template <class Produce>
  static Lists grouped(size_t lists, Produce produce) {
    Lists result;
    std::vector<size_t>& next = result.starts_;
    next.assign(lists + 2, 0);
    produce([&](size_t list, const T&) { ++next[list + 2]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    result.items_.resize(next.back());
    produce([&](size_t list, const T& item) { result.items_[next[list + 1]++] = item; });
    next.pop_back();
    return result;
  }

  void push_back(std::span<const T> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    starts_.push_back(items_.size());
  }

  [[nodiscard]] size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::span<const T> items() const { return items_; }
  [[nodiscard]] std::span<const T> operator[](size_t list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }
  [[nodiscard]] size_t bytes() const {
    return items_.size() * sizeof(T) + starts_.size() * sizeof(size_t);
  }

 private:
  std::vector<size_t> starts_{0};
  std::vector<T> items_;
};

}  // namespace gpmatch::detail
