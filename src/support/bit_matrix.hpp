#pragma once

#include "support/numbers.hpp"

#include <span>
#include <vector>

namespace gpmatch::detail {

class BitMatrix {
 public:
  BitMatrix() = default;
  BitMatrix(size_t rows, size_t columns)
      : rows_(rows), row_words_(ceil_div(columns, 64)), words_(rows * row_words_) {}

  void set(size_t row, size_t column) {
    words_[row * row_words_ + column / 64] |= u64{1} << (column % 64);
  }
  [[nodiscard]] bool test(size_t row, size_t column) const {
    return ((words_[row * row_words_ + column / 64] >> (column % 64)) & 1) != 0;
  }

  [[nodiscard]] size_t rows() const { return rows_; }
  [[nodiscard]] size_t row_words() const { return row_words_; }
  [[nodiscard]] std::span<const u64> words() const { return words_; }
  [[nodiscard]] std::span<const u64> row(size_t index) const {
    return words().subspan(index * row_words_, row_words_);
  }

 private:
  size_t rows_ = 0;
  size_t row_words_ = 0;
  std::vector<u64> words_;
};

}  // namespace gpmatch::detail
