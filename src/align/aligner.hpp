#pragma once

#include "align/band.hpp"

#include <optional>

namespace gpmatch::detail {

struct EditLimits {
  u32 edits;
  u32 mismatches;
  u32 indels;
};

/// Finds the best alignment that ends at a given place: the fewest edits, then the fewest indels,
/// then the shortest. One thread uses it for one end after another.
class Aligner {
 public:
  /// `back` reads from the pattern's end, and from the last symbol of the alignment. None has fewer
  /// than `least_edits`.
  std::optional<Alignment> best(const Pairing& back, EditLimits limits, u32 least_edits);

  /// The most memory that `best` takes.
  static double bytes(EditLimits limits);

 private:
  std::optional<Alignment> best_within(const Pairing& back, EditLimits limits);
  std::optional<Alignment> best_in(const Band& band, const Pairing& back, EditLimits limits);

  std::vector<Band::Cost> costs_;
};

}  // namespace gpmatch::detail
