// The dynamic programme for alignments that begin at the first row and column, a row at a time.
//
// A cell holds the least cost, by edits and then indels, of the paths that reach it. There are two
// shapes. With a cell for each diagonal, a row is short, but only the total can be limited. With a
// cell for each number of insertions and of deletions, mismatches and indels can be limited apart.
//
// As in SAM, an insertion is a row that is left unpaired, and a deletion a column.
#pragma once

#include "align/pairing.hpp"

namespace gpmatch::detail {

struct Alignment {
  u32 length = 0;
  u32 mismatches = 0;
  u32 indels = 0;
};

class Band {
 public:
  /// Edits in the upper half, and indels in the lower.
  using Cost = u64;
  static constexpr Cost mismatch = Cost{1} << 32;
  static constexpr Cost indel = mismatch + 1;
  static constexpr Cost unreached = Cost{1} << 62;

  static constexpr u32 edits_in(Cost cost) { return to_u32(cost >> 32); }
  static constexpr u32 indels_in(Cost cost) { return to_u32(cost); }

  static constexpr Band by_diagonal(size_t insertions, size_t deletions) {
    return {1, insertions + deletions + 1, insertions + deletions + 1, insertions, false};
  }
  static constexpr Band by_counts(size_t insertions, size_t deletions, size_t indels) {
    return {insertions + 1, deletions + 1, indels + 1, 0, true};
  }

  /// With the unreached cells that surround the others.
  [[nodiscard]] constexpr size_t cells() const {
    return (layers_ + (by_counts_ ? 1 : 0)) * pitch() + 1;
  }
  /// Of the paths with no insertion and no deletion, and of those with the most of both.
  [[nodiscard]] size_t first_cell() const { return layer_begin(0) + below_; }
  [[nodiscard]] size_t last_cell() const { return layer_begin(layers_ - 1) + width_ - 1 - below_; }
  /// Columns less rows.
  [[nodiscard]] i64 diagonal(size_t cell) const {
    const size_t from_first = cell - layer_begin(0);
    return static_cast<i64>(from_first % pitch() - from_first / pitch() - below_);
  }
  /// The cell of the row before that an insertion comes from. A deletion comes from `cell - 1`.
  [[nodiscard]] size_t before_insertion(size_t cell) const {
    return by_counts_ ? cell - pitch() : cell + 1;
  }

  /// The costs before any row.
  void begin(const Pairing& pairing, std::vector<Cost>& costs) const;
  /// Takes the rows in [first, end). Returns false, and stops, once every cost is above `most`.
  bool advance(const Pairing& pairing, size_t first, size_t end, Cost most, Cost* costs) const;
  /// The same, but each row's costs go after those of the last, into cells that are `unreached`.
  void record(const Pairing& pairing, size_t first, size_t end, Cost* costs) const;

  friend bool operator==(const Band&, const Band&) = default;

 private:
  template <size_t Insertions, size_t Deletions, bool OneIndel = false>
  bool advance_if_shaped(const Pairing& pairing, size_t first, size_t end, Cost most, Cost* costs,
                         bool& alive) const;
  /// Each row is written `stride` cells after the last.
  bool take_rows(const Pairing& pairing, size_t first, size_t end, Cost most, Cost* costs,
                 size_t stride = 0) const;

  constexpr Band(size_t layers, size_t width, size_t most_cells, size_t below, bool by_counts)
      : layers_(layers),
        width_(width),
        most_cells_(most_cells),
        below_(below),
        by_counts_(by_counts) {}

  [[nodiscard]] constexpr size_t pitch() const { return width_ + 1; }
  [[nodiscard]] size_t layer_begin(size_t layer) const {
    return (layer + (by_counts_ ? 1 : 0)) * pitch() + 1;
  }

  /// By counts there is a layer for each number of insertions, and else one.
  size_t layers_;
  size_t width_;
  /// In the first layer. Each has one fewer than the last.
  size_t most_cells_;
  /// The diagonals of the first layer that are below 0.
  size_t below_;
  bool by_counts_;
};

}  // namespace gpmatch::detail
