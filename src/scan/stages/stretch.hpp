#pragma once

#include "scan/block.hpp"

namespace gpmatch::detail {

/// The symbols of a block that an engine was given, and which hits are theirs to report.
///
/// With indels a hit needs `margin` symbols before it, so it goes with the place that far before
/// its start, or with its record's first. Those places are the leading `starts`. A circular record
/// has then been given its last `margin` symbols first, and its positions count from there.
struct Stretch {
  const Block& block;
  size_t first;
  size_t size;
  size_t starts;
  size_t margin;
  std::span<const u32> limits;
  const Options& options;
  /// The last of the starts, whose hits are wanted only as the mates of earlier ones.
  size_t lookahead;

  /// With room for those mates.
  [[nodiscard]] RecordPart part(size_t record) const {
    RecordPart own = block.records.part(record);
    own.start_limit += std::min<u64>(lookahead, UINT64_MAX - own.start_limit);
    return own;
  }
};

}  // namespace gpmatch::detail
