// What the filter's kernels read and write.
#pragma once

#include "support/numbers.hpp"

#include <array>
#include <span>

namespace gpmatch::detail {

/// A text of 2-bit codes, as two strings of bits. Each has 8 readable bytes on either side.
struct CodeBits {
  const u8* low;
  const u8* high;
};

/// The same text with 16 low bits and 16 high bits in turn, so that one read gets both. It has
/// 16 readable bytes on either side.
struct WovenBits {
  const u8* bytes;
};

/// The 32 symbols from a start on. Gathered once, they serve every piece of a short probe.
struct SiteWords {
  u32 low;
  u32 high;
};

/// Where the contexts of sites come from. If there are words, a site is an index in them, and else
/// a position in the text.
struct SiteText {
  WovenBits woven;
  const SiteWords* words;
};

/// The filter's index for one key length. See engines/filter/index.hpp.
struct KeyTable {
  u32 key_length;
  u32 threshold;
  /// A bit for each key, and for each word of them the number set in earlier words.
  const u32* occupied;
  const u32* earlier;
  /// Where each bucket's entries begin. Only the keys that are in the table have one.
  const u32* starts;
  const u64* contexts;
  /// For each bucket, the mismatches that all its entries share. Null unless most have one entry.
  const u64* shared_contexts;

  [[nodiscard, gnu::always_inline]] u32 bucket(u32 key) const {
    return earlier[key / 32] +
           to_u32(__builtin_popcount(occupied[key / 32] & ((1U << (key % 32)) - 1)));
  }
};

inline constexpr u32 context_before = 7;
inline constexpr u32 context_after = 8;
inline constexpr size_t lookups_per_call = 1024;
inline constexpr size_t list_overrun = 16;

/// A place in the text, and the piece of a probe whose key may lie there.
struct Candidate {
  u32 position;
  u32 source;
};

/// The symbols round a site's key that are compared, at most.
inline constexpr u32 site_context = 32;
/// Plane 4 p + c marks the sites at which context symbol p is not code c. These come after.
inline constexpr u32 empty_site_plane = 4 * site_context;
inline constexpr u32 unused_sites_plane = empty_site_plane + 1;
inline constexpr u32 first_set_plane = empty_site_plane + 2;
/// An entry is a source, above this many bits that say how many more mismatches it may have.
inline constexpr u32 site_limit_bits = 4;

/// The plane for a position that accepts no code, or several.
struct SetPlane {
  u32 position;
  u32 codes;
};

/// The filter's table for comparing sites. See engines/filter/sites.hpp.
struct SiteTable {
  u32 key_length;
  /// The context's symbols on each side of the key.
  u32 before;
  u32 after;
  std::span<const SetPlane> set_planes;
  /// The byte offsets of each source's planes: `terms` of them, a multiple of 4.
  const u16* offsets;
  u32 terms;
  /// For each source, its leading terms are whole earlier pieces. This has a bit for each that says
  /// whether it may have an error, below a bit that ends them.
  const u8* earlier_pieces;
  /// Enough for the greatest limit.
  u32 counter_bits;
};

/// The comparing kernel fetches the offsets of the entry this far on, so that many more must
/// follow.
inline constexpr size_t entries_ahead = 24;
inline constexpr size_t sites_per_batch = 8;

/// From one bucket of sites to the next. There is room for a batch too many, and an odd number of
/// cache lines keeps their ends apart.
constexpr u32 site_pitch(size_t vector_bytes) {
  return to_u32(8 * vector_bytes + 16);
}

/// Sites, collected by key until there is one for each bit of a vector.
struct SiteBuckets {
  u32* sizes;
  u32* sites;
};

/// The symbols that one word holds, wherever they begin.
inline constexpr u32 packed_symbols = 56;

/// A probe's leading symbols, a bit for each.
struct PackedProbe {
  static constexpr u64 goes_on = u64{1} << 63;

  /// By code: where it is a mismatch.
  std::array<u64, 4> misses;
  u64 must_match;
  /// All its symbols, and `goes_on` if it has more.
  u64 symbols;
};

struct PackedPiece {
  u64 symbols = 0;
  u32 offset = 0;
  /// As it is made, a piece that nothing is within.
  i32 errors = -1;
};

/// This many such pieces come before each probe's first.
inline constexpr u32 idle_pieces = 3;

/// One piece of one probe. The pieces from `first_piece` up to `piece` come before it there.
struct PieceSource {
  u32 probe;
  u32 offset;
  u32 first_piece;
  u32 piece;
};

/// All that a check needs to know of a source whose probe fits 32 bits, in one read.
struct alignas(32) ShortSource {
  static constexpr u32 most_earlier = 5;

  std::array<u32, 4> misses;
  u32 must_match;
  u32 probe;
  /// The symbols of its own piece, which the earlier ones lie right before.
  u32 piece;
  u8 offset;
  u8 key_length;
  /// For each earlier piece, nearest first, three bits: its errors plus one.
  u16 earlier;
};

struct PackedCheck {
  /// Null unless every source has one. `most_earlier` is then the greatest number of earlier
  /// pieces.
  const ShortSource* short_sources;
  u32 most_earlier;
  const PieceSource* sources;
  const PackedPiece* pieces;
  const PackedProbe* probes;
  const u32* limits;
  CodeBits text;
  /// A bit for each symbol that its code does not describe exactly. Null if there is none.
  const u8* blurred;
  size_t starts;
};

}  // namespace gpmatch::detail
