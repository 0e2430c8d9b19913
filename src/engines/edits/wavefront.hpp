#pragma once

#include "align/pairing.hpp"

namespace gpmatch::detail {

/// Edit distance at a run of ends, by Landau and Vishkin's furthest-reaching diagonals. It needs no
/// table of the pattern, and takes about (ends + indels) edits steps beside the matches that it
/// walks.
class Wavefront {
 public:
  /// For each column in [first, last], at most the edits of an alignment that ends with it and has
  /// up to `indels` indels, or more than `limit` if there is none. Valid until the next call.
  std::span<const u32> edits_at(const Pairing& pairing, size_t first, size_t last, u32 limit,
                                u32 indels);

 private:
  /// By diagonal.
  std::vector<i32> furthest_rows_;
  std::vector<u32> edits_;
};

}  // namespace gpmatch::detail
