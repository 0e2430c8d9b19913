#pragma once

#include "cpu/filter_tables.hpp"
#include "engines/filter/plan.hpp"

namespace gpmatch::detail {

/// A listed key has its errors in the bits from here up.
inline constexpr u32 key_error_shift = 28;
inline constexpr u32 key_mask = (1U << key_error_shift) - 1;

/// The sources of one table.
struct SourceRange {
  u32 begin;
  u32 end;
  u32 key_length;
};

/// Every piece of every probe, numbered as sources, and the probes packed for checking.
class Pieces {
 public:
  Pieces(const EngineJob& job, Coding own_coding);

  /// Numbers all the pieces of these cuts, or only one piece of each probe.
  SourceRange add(std::span<const Cut> cuts, u32 key_length, std::optional<u32> only_piece);

  [[nodiscard]] const Probe& probe_of(u32 source) const {
    return graph.probe(sources[source].probe);
  }
  /// Appends the keys within a source's errors, each once.
  void list_keys(u32 source, u32 key_length, std::vector<u32>& out) const;

  const MatchGraph& graph;
  const Coding coding;
  std::vector<PieceSource> sources;
  std::vector<PackedPiece> pieces;
  /// By piece.
  std::vector<u32> key_lengths;
  std::vector<PackedProbe> probes;
  /// By source, or empty if any is too long.
  std::vector<ShortSource> short_sources;
  u32 most_earlier = 0;

 private:
  void add_short_source(const PieceSource& source, u32 key_length);

  bool all_short_ = true;
};

}  // namespace gpmatch::detail
