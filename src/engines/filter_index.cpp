#include "engines/filter_index.hpp"

#include <bit>
#include <numeric>

namespace gpmatch::detail {
namespace {

struct Neighbour {
  u32 key;
  u32 errors;
};

/// Lists the keys within a piece's errors, each once.
void list_neighbours(const Coding& coding, const Probe& probe, Piece piece, u32 key_length,
                     std::vector<Neighbour>& out) {
  const auto bits_of = [&](u32 code, u32 at) {
    return (code & 1) << at | (code >> 1) << (key_length + at);
  };
  // Every key starts from one accepted code at each position, and varies the positions in turn.
  Neighbour base{0, 0};
  const auto accepted_at = [&](u32 at) {
    return coding.accepted[probe.classes[piece.offset + at]];
  };
  const auto first_code = [&](u32 at) { return to_u32(std::countr_zero(accepted_at(at))) % 4; };
  out.clear();
  for (u32 at = 0; at < key_length; ++at) {
    base.key |= bits_of(first_code(at), at);
    if (accepted_at(at) != 0) continue;
    if (probe.must_match(piece.offset + at) || ++base.errors > piece.errors) return;
  }
  out.push_back(base);
  for (u32 at = 0; at < key_length; ++at) {
    const size_t earlier = out.size();
    const u32 most = probe.must_match(piece.offset + at) ? 0 : piece.errors;
    for (u32 code = 0; code < 4; ++code) {
      if (code == first_code(at)) continue;
      const u32 change = bits_of(code ^ first_code(at), at);
      const bool costs = accepted_at(at) != 0 && (accepted_at(at) >> code & 1) == 0;
      for (size_t i = 0; i < earlier; ++i) {
        if (!costs || out[i].errors < most)
          out.push_back({out[i].key ^ change, out[i].errors + (costs ? 1 : 0)});
      }
    }
  }
}

u64 context_of(const Coding& coding, const Probe& probe, u32 offset, u32 key_length) {
  u64 context = 0;
  for (u32 bit = 0; bit < context_before + context_after; ++bit) {
    // Positions before the probe wrap round to past its end.
    const u32 at = offset + bit - context_before + (bit < context_before ? 0 : key_length);
    if (at >= probe.length()) continue;
    for (u32 code = 0; code < 4; ++code) {
      if ((coding.accepted[probe.classes[at]] >> code & 1) == 0)
        context |= u64{1} << (16 * code + bit);
    }
  }
  return context;
}

}  // namespace

FilterIndex::FilterIndex(const Problem& problem, const Coding& coding, u32 key_length,
                         std::span<const Cut> cuts) {
  const size_t keys = size_t{1} << (2 * key_length);
  std::vector<Neighbour> neighbours;
  const auto for_each_piece = [&](auto&& visit) {
    for (const Cut& cut : cuts) {
      for (const u32 index : cut.probes) {
        for (const Piece piece : cut.pieces) {
          list_neighbours(coding, problem.probe(index), piece, key_length, neighbours);
          for (const Neighbour each : neighbours) __builtin_prefetch(&starts_[each.key + 1]);
          visit(index, piece.offset);
        }
      }
    }
  };

  u32 threshold = 0;
  starts_.ensure(keys + 2);
  occupied_.ensure(ceil_div(keys, 32));
  for_each_piece([&](u32 index, u32) {
    threshold = std::max(threshold, problem.probe(index).max_mismatches);
    for (const Neighbour each : neighbours) {
      ++starts_[each.key + 2];
      occupied_[each.key / 32] |= 1U << (each.key % 32);
    }
  });
  std::partial_sum(starts_.data(), starts_.data() + keys + 2, starts_.data());

  constexpr size_t overread = 4;
  contexts_.ensure(starts_[keys + 1] + overread);
  entry_sources_.ensure(starts_[keys + 1]);
  for_each_piece([&](u32 index, u32 offset) {
    const Probe& probe = problem.probe(index);
    const u64 context = context_of(coding, probe, offset, key_length);
    constexpr std::array<u64, 5> handicaps{0, 0x8000, 0x80008000, 0x800080008000,
                                           0x8000800080008000};
    for (const Neighbour each : neighbours) {
      const u32 entry = starts_[each.key + 1]++;
      contexts_[entry] =
          context | handicaps[std::min(4U, threshold - probe.max_mismatches + each.errors)];
      entry_sources_[entry] = to_u32(sources_.size());
    }
    sources_.push_back({index, offset});
  });
  table_ = {key_length, threshold, occupied_.data(), starts_.data(), contexts_.data()};
}

}  // namespace gpmatch::detail
