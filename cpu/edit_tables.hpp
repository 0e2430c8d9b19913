// What the kernels for edit distance read and write.
//
// Each bit of a vector has its own stretch of text, its **track**, and one vector is one column of
// all tracks. Track t is bit t / vector_bytes of byte t % vector_bytes. A plane is a run of such
// columns, with a bit set where its pattern class does not match.
#pragma once

#include "support/numbers.hpp"

#include <span>

namespace gpmatch::detail {

/// The rows that one pass over the columns keeps in registers.
inline constexpr size_t rows_per_pass = 5;

/// Edit distance, from any start, of some rows at each column.
struct EditSweep {
  /// The first column of a plane with no bit set. Columns lie `step` bytes apart.
  const u8* planes;
  i64 step;
  /// How far on each row's plane is. A multiple of `rows_per_pass`.
  std::span<const u32> rows;
  size_t columns;
  /// The leading columns at which nothing is reported.
  size_t warm_up;
  u32 limit;
  /// Room for two vectors a column.
  u8* deltas;
};

struct EditEnd {
  u32 track;
  /// After the warm-up.
  u32 column;
  u32 edits;
};

inline constexpr size_t banded_row_step = 4;
inline constexpr size_t most_banded_rows = 28;
inline constexpr u32 most_banded_indels = 7;

/// Edit distance of some rows from column `indels` on, to any end within that many diagonals.
struct BandedEdits {
  /// As in EditSweep, with columns in rising order.
  const u8* planes;
  /// Those of one probe after another. Each has `length`, and the first `shared` are the same in
  /// all. Both numbers are multiples of `banded_row_step`.
  std::span<const u32> rows;
  size_t length;
  size_t shared;
  u32 indels;
  /// From `indels` up to 31.
  u32 limit;
};

struct BandedFit {
  /// Among those of one call.
  u32 probe;
  u32 track;
};

}  // namespace gpmatch::detail
