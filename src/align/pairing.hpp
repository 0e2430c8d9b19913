#pragma once

#include "relation/match_graph.hpp"

namespace gpmatch::detail {

/// A probe and a stretch of text, both read in one direction. Rows are the probe's symbols, and
/// columns the text's. With it, one dynamic programme serves both strands.
class Pairing {
 public:
  enum class From { pattern_start, pattern_end };

  Pairing(const MatchGraph& graph, const Probe& probe, Symbols text, From from)
      : graph_(&graph),
        table_(graph.byte_misses()),
        text_(text),
        step_((probe.strand == Strand::forward) == (from == From::pattern_start) ? 1 : -1),
        classes_(step_ > 0 ? &probe.classes.front() : &probe.classes.back()),
        origin_(step_ > 0 ? 0 : text.size() - 1),
        rows_(probe.length()),
        columns_(text.size()),
        exact_first_(step_ > 0 ? probe.exact_prefix : probe.exact_suffix),
        exact_last_(std::min<size_t>(step_ > 0 ? probe.exact_suffix : probe.exact_prefix,
                                     rows_ - exact_first_)) {}

  [[nodiscard]] bool runs_forward() const { return step_ > 0; }
  [[nodiscard]] size_t rows() const { return rows_; }
  [[nodiscard]] size_t columns() const { return columns_; }
  /// The must-match rows at each end. They do not overlap.
  [[nodiscard]] size_t exact_first() const { return exact_first_; }
  [[nodiscard]] size_t exact_last() const { return exact_last_; }

  [[nodiscard]] u32 class_at(size_t row) const { return classes_[static_cast<i64>(row) * step_]; }
  /// Where a column is in the text, and the other way round.
  [[nodiscard]] size_t offset_of(size_t column) const { return origin_ + column * step_; }
  [[nodiscard]] size_t column_of(size_t offset) const { return (offset - origin_) * step_; }

  [[nodiscard, gnu::always_inline]] u32 class_misses(u32 pattern_class, size_t column) const {
    if (table_ == nullptr) [[unlikely]] {
      size_t steps = 0;
      return graph_->mismatches({&pattern_class, 1}, text_, offset_of(column), 1, steps);
    }
    return table_[pattern_class][static_cast<const u8*>(text_.data())[offset_of(column)]];
  }
  [[nodiscard]] u32 misses(size_t row, size_t column) const {
    return class_misses(class_at(row), column);
  }
  /// Whether there are `count` columns from `column` on, and they match the rows from `row` on.
  [[nodiscard]] bool run_matches(size_t row, size_t column, size_t count) const {
    if (column + count > columns_) return false;
    for (size_t at = 0; at < count; ++at) {
      if (misses(row + at, column + at) != 0) return false;
    }
    return true;
  }

  /// The rows between the must-match ends, and the columns after the first of those.
  [[nodiscard]] Pairing free_part() const {
    Pairing part = *this;
    part.rows_ -= exact_first_ + exact_last_;
    if (part.rows_ > 0) part.classes_ += static_cast<i64>(exact_first_) * step_;
    part.origin_ = offset_of(exact_first_);
    part.columns_ = excess(columns_, exact_first_ + exact_last_);
    part.exact_first_ = part.exact_last_ = 0;
    return part;
  }

 private:
  const MatchGraph* graph_;
  const std::array<u8, 256>* table_;
  Symbols text_;
  i64 step_;
  const u32* classes_;
  size_t origin_;
  size_t rows_;
  size_t columns_;
  size_t exact_first_;
  size_t exact_last_;
};

}  // namespace gpmatch::detail
