#pragma once

#include "engines/filter/table.hpp"

namespace gpmatch::detail {

/// A table for long keys: for each, the pieces that it is within the errors of. It pays when most
/// positions of the text have few.
///
/// A key is the low bits of its codes, then their high bits. An entry also holds the symbols on
/// either side of its piece, as a 16-bit field for each code that marks where that code mismatches.
/// One AND and one population count then reject nearly every chance meeting, without a second
/// cache miss. The fields' top bits are set for as many mismatches as the entry may have fewer than
/// the table's threshold. Where most buckets have one entry, positions are first tried against what
/// their bucket's entries share, which spares finding the bucket's bounds.
class FilterIndex final : public FilterTable {
 public:
  FilterIndex(const Pieces& pieces, SourceRange sources);

  void sweep(const Sweep& sweep) const override;
  void sweep(const Sweep& sweep, std::span<const u32> starts, u32 offset) const override;

 private:
  void share_contexts(size_t buckets);
  /// Looks up what `find(call, out)` lists, for each call below `calls`.
  template <class Find>
  void look_up(const Sweep& sweep, size_t calls, Find find) const;
  [[nodiscard]] u32 bin_bits_for(size_t lookups) const;
  void read_buckets(const Sweep& sweep, std::span<const u32> positions, double progress) const;
  void check_found(Verifier& verifier) const;

  const Kernels& kernels_ = kernels();
  Buffer<u32> occupied_;
  Buffer<u32> earlier_;
  Buffer<u32> starts_;
  Buffer<u64> contexts_;
  Buffer<u64> shared_contexts_;
  Buffer<u32> entry_sources_;
  KeyTable table_{};
  /// Of the parts that a look-up reads at random.
  size_t bytes_ = 0;
};

}  // namespace gpmatch::detail
