#include "engines/filter/pieces.hpp"

#include <bit>

namespace gpmatch::detail {
namespace {

class NeighbourLister {
 public:
  NeighbourLister(const Coding& coding, const Probe& probe, const PackedPiece& piece,
                  u32 key_length, std::vector<u32>& out)
      : out_(out), key_length_(key_length), most_errors_(to_u32(piece.errors)) {
    u32 key = 0;
    u32 errors = 0;
    for (u32 at = 0; at < key_length; ++at) {
      const u32 accepted = coding.accepted[probe.classes[piece.offset + at]];
      const bool must_match = probe.must_match(piece.offset + at);
      if (accepted == 0 && (must_match || ++errors > most_errors_)) return;
      const u32 first = to_u32(std::countr_zero(accepted)) % 4;
      key |= bits_of(first, at);
      for (u32 code = 0; code < 4; ++code) {
        const bool costs = accepted != 0 && (accepted >> code & 1) == 0;
        if (code == first || (costs && must_match)) continue;
        changes_[count_++] = {bits_of(code ^ first, at), at, costs};
        if (!costs) last_free_ = count_;
      }
    }
    extend(key, errors, 0);
  }

 private:
  /// A code other than the first that a position accepts.
  struct Change {
    u32 bits;
    u32 position;
    bool costs;
  };

  [[nodiscard]] u32 bits_of(u32 code, u32 at) const {
    return (code & 1) << at | (code >> 1) << (key_length_ + at);
  }

  void extend(u32 key, u32 errors, size_t from) {
    out_.push_back(key | errors << key_error_shift);
    for (size_t i = from; i < (errors < most_errors_ ? count_ : last_free_); ++i) {
      const Change change = changes_[i];
      if (change.costs && errors == most_errors_) continue;
      size_t next = i + 1;
      while (next < count_ && changes_[next].position == change.position) ++next;
      extend(key ^ change.bits, errors + (change.costs ? 1 : 0), next);
    }
  }

  std::vector<u32>& out_;
  u32 key_length_;
  u32 most_errors_;
  std::array<Change, 3 * longest_key> changes_;
  size_t count_ = 0;
  size_t last_free_ = 0;
};

PackedProbe packed(const Coding& coding, const Probe& probe) {
  PackedProbe word{{}, 0, probe.length() > packed_symbols ? PackedProbe::goes_on : 0};
  for (u32 at = 0; at < std::min<size_t>(probe.length(), packed_symbols); ++at) {
    const u64 refused = ~u64{coding.accepted[probe.classes[at]]};
    for (u32 code = 0; code < 4; ++code) word.misses[code] |= (refused >> code & 1) << at;
    word.must_match |= (probe.must_match(at) ? u64{1} : 0) << at;
    word.symbols |= u64{1} << at;
  }
  return word;
}

}  // namespace

Pieces::Pieces(const EngineJob& job, Coding own_coding)
    : graph(job.graph), coding(std::move(own_coding)), probes(job.probes.back() + 1) {
  for (const u32 probe : job.probes) probes[probe] = packed(coding, graph.probe(probe));
}

SourceRange Pieces::add(std::span<const Cut> cuts, u32 key_length, std::optional<u32> only_piece) {
  const u32 begin = to_u32(sources.size());
  for (const Cut& cut : cuts) {
    pieces.resize(pieces.size() + idle_pieces);
    const u32 first = to_u32(pieces.size());
    for (const Piece piece : cut.pieces) {
      const u64 symbols = ((u64{1} << key_length) - 1) << std::min(piece.offset, packed_symbols);
      pieces.push_back({symbols, piece.offset, static_cast<i32>(piece.errors)});
    }
    key_lengths.resize(pieces.size(), key_length);
    // Piece by piece, so that the candidates of one bucket take the same turns when checked.
    for (u32 piece = 0; piece < cut.pieces.size(); ++piece) {
      if (only_piece.value_or(piece) != piece) continue;
      for (const u32 probe : cut.probes)
        sources.push_back({probe, cut.pieces[piece].offset, first, first + piece});
    }
  }
  for (const PieceSource& source : std::span(sources).subspan(begin))
    add_short_source(source, key_length);
  return {begin, to_u32(sources.size()), key_length};
}

void Pieces::add_short_source(const PieceSource& source, u32 key_length) {
  const PackedProbe& probe = probes[source.probe];
  const u32 earlier = source.piece - source.first_piece;
  all_short_ = all_short_ && probe.symbols <= UINT32_MAX && earlier <= ShortSource::most_earlier;
  if (!all_short_) return short_sources.clear();
  most_earlier = std::max(most_earlier, earlier);
  u32 errors = 0;
  for (u32 index = source.first_piece; index < source.piece; ++index)
    errors = errors << 3 | to_u32(pieces[index].errors + 1);
  const auto& misses = probe.misses;
  short_sources.push_back(
      {{to_u32(misses[0]), to_u32(misses[1]), to_u32(misses[2]), to_u32(misses[3])},
       to_u32(probe.must_match),
       source.probe,
       to_u32(pieces[source.piece].symbols),
       static_cast<u8>(source.offset),
       static_cast<u8>(key_length),
       static_cast<u16>(errors)});
}

void Pieces::list_keys(u32 source, u32 key_length, std::vector<u32>& out) const {
  const NeighbourLister listed(coding, probe_of(source), pieces[sources[source].piece], key_length,
                               out);
}

}  // namespace gpmatch::detail
