#pragma once

#include "engines/filter/verifier.hpp"

namespace gpmatch::detail {

/// Enough candidates for their cache misses to overlap.
inline constexpr size_t checked_at_once = 256;

/// One thread's search of one window.
struct Sweep {
  CodedText& text;
  Verifier& verifier;
  /// Working memory.
  Buffer<u32>& bins;
  Buffer<u8>& planes;
};

/// Finds candidates for some sources. Threads may share it.
class FilterTable {
 public:
  virtual ~FilterTable() = default;
  /// Tries the key at every position.
  virtual void sweep(const Sweep& sweep) const = 0;
  /// Tries the keys `offset` symbols after these starts, the text's last `open_starts`.
  virtual void sweep(const Sweep& sweep, std::span<const u32> starts, u32 offset) const = 0;
};

}  // namespace gpmatch::detail
