#include "scan/stages/motif_sweep.hpp"

#include "cpu/kernels.hpp"

#include <bit>

namespace gpmatch::detail {
namespace {

/// to = (to & kept) | (from, moved by `bits`). The two may be the same.
template <bool Up>
void move_bits(std::span<u64> to, const u64* from, size_t bits, u64 kept) {
  const size_t size = to.size();
  const size_t words = std::min(bits / 64, size);
  const size_t near = bits % 64;
  const size_t whole = excess(size, words + 1);
  if constexpr (Up) {
    for (size_t at = whole; at > 0; --at)
      to[at + words] =
          (to[at + words] & kept) | from[at] << near | from[at - 1] >> 1 >> (63 - near);
    if (words < size) to[words] = (to[words] & kept) | from[0] << near;
    for (size_t at = 0; at < words; ++at) to[at] &= kept;
  } else {
    for (size_t at = 0; at < whole; ++at)
      to[at] =
          (to[at] & kept) | from[at + words] >> near | from[at + words + 1] << 1 << (63 - near);
    if (words < size) to[whole] = (to[whole] & kept) | from[size - 1] >> near;
    for (size_t at = size - words; at < size; ++at) to[at] &= kept;
  }
}

}  // namespace

void MotifSweep::mark_misses(const MatchGraph& graph, Symbols text) {
  const std::vector<u32>& classes = motif_->classes;
  const auto* const bytes = static_cast<const u8*>(text.data());
  const size_t words = ceil_div(text.size(), 64);
  miss_words_ = words + motif_->longest / 64 + 4;
  misses_.assign(classes.size() * miss_words_, 0);
  misses_any_.resize(classes.size());
  for (size_t index = 0; index < classes.size(); ++index) {
    u64* const bits = &misses_[index * miss_words_ + 1];
    const auto* const table =
        graph.byte_misses() == nullptr ? nullptr : graph.byte_misses() + classes[index];
    constexpr size_t worth_a_map = 1024;
    if (table != nullptr && text.size() >= worth_a_map) {
      const ByteMap map = ByteMap::of(*table);
      moved_.resize(words);
      auto* const unused = reinterpret_cast<u8*>(moved_.data());
      kernels().split_bits(bytes, &map, text.size(), reinterpret_cast<u8*>(bits), unused, unused);
      bits[words - 1] &= UINT64_MAX >> (64 * words - text.size());
    } else {
      u64 word = 0;
      for (size_t at = text.size(), steps = 0; at-- > 0;) {
        word = 2 * word + (table != nullptr
                               ? (*table)[bytes[at]]
                               : graph.mismatches({&classes[index], 1}, text, at, 1, steps));
        if (at % 64 == 0) bits[at / 64] = word;
      }
    }
    misses_any_[index] = std::any_of(bits, bits + words, [](u64 word) { return word != 0; });
  }
}

void MotifSweep::begin(size_t bits) {
  words_ = ceil_div(bits, 64);
  levels_.assign((limit_ + 1) * words_, 0);
  matches_.resize(words_);
  moved_.resize(words_);
}

template <bool Forward>
void MotifSweep::take(MotifRun run, size_t first) {
  if (!misses_any_[run.class_index]) {
    for (u32 mismatches = 0; mismatches <= limit_; ++mismatches) {
      const std::span bits = level(mismatches);
      move_bits<Forward>(bits, bits.data(), run.least, 0);
      for (u32 done = 0, spare = run.most - run.least; done < spare; done += done + 1)
        move_bits<Forward>(bits, bits.data(), std::min(done + 1, spare - done), UINT64_MAX);
    }
    return;
  }
  const size_t words = words_;
  u64* const matches = matches_.data();
  u64* const moved = moved_.data();
  const u64* const misses = &misses_[run.class_index * miss_words_ + first / 64];
  for (size_t at = 0; at < words; ++at)
    matches[at] = ~(misses[at] >> first % 64 | misses[at + 1] << 1 << (63 - first % 64));
  for (u32 count = 0; count < run.most; ++count) {
    for (u32 mismatches = limit_ + 1; mismatches-- > 0;) {
      const std::span bits = level(mismatches);
      const u64 may_miss = mismatches > 0 && !run.must_match ? UINT64_MAX : 0;
      const u64* const fewer = level(excess(mismatches, 1)).data();
      for (size_t at = 0; at < words; ++at)
        moved[at] = (bits[at] & matches[at]) | (fewer[at] & may_miss);
      move_bits<Forward>(bits, moved, 1, count < run.least ? 0 : UINT64_MAX);
    }
  }
}

std::span<const u32> MotifSweep::find_starts(const MatchGraph& graph, const Motif& motif,
                                             Symbols text, size_t starts, u32 limit) {
  motif_ = &motif;
  limit_ = limit;
  mark_misses(graph, text);
  // Bit i + 1 stands for symbol i, so a start's own bit is set once the symbol before it is next.
  begin(text.size() + 1);
  std::ranges::fill(levels_, UINT64_MAX);
  for (size_t run = motif.runs.size(); run-- > 0;) take<false>(motif.runs[run], 63);
  starts_.clear();
  for (size_t word = 0; 64 * word < starts; ++word) {
    for (u64 rest = level(limit)[word]; rest != 0; rest &= rest - 1) {
      if (const size_t start = 64 * word + std::countr_zero(rest); start < starts)
        starts_.push_back(to_u32(start));
    }
  }
  return starts_;
}

u32 MotifSweep::mismatches_at(size_t bit) {
  u32 mismatches = 0;
  while (mismatches <= limit_ && (level(mismatches)[bit / 64] >> bit % 64 & 1) == 0) ++mismatches;
  return mismatches;
}

std::span<const MotifSweep::Fit> MotifSweep::fits_from(size_t start, Edges edges) {
  const Motif& motif = *motif_;
  const bool reaches_end = edges.to_end <= motif.longest;
  fits_.clear();
  if ((motif.left == Tie::edge && !edges.at_start) || (motif.right == Tie::edge && !reaches_end))
    return {};
  begin(motif.longest + 1);
  for (u32 mismatches = 0; mismatches <= limit_; ++mismatches) level(mismatches)[0] = 1;
  u32 stopping_short = limit_ + 1;
  for (size_t index = 0; index < motif.runs.size(); ++index) {
    MotifRun run = motif.runs[index];
    if (index == 0 && motif.left == Tie::edge_or_symbol && !edges.at_start) run.least = 1;
    if (index + 1 == motif.runs.size() && motif.right == Tie::edge_or_symbol) {
      if (reaches_end) stopping_short = mismatches_at(edges.to_end);
      run.least = 1;
    }
    take<true>(run, start + 64);
  }
  for (u32 mismatches = stopping_short; mismatches <= limit_; ++mismatches)
    level(mismatches)[edges.to_end / 64] |= u64{1} << edges.to_end % 64;
  for (size_t word = 0; word < words_; ++word) {
    for (u64 rest = level(limit_)[word]; rest != 0; rest &= rest - 1) {
      const size_t length = 64 * word + std::countr_zero(rest);
      if (length <= edges.room && (motif.right != Tie::edge || length == edges.to_end))
        fits_.push_back({to_u32(length), mismatches_at(length)});
    }
  }
  return fits_;
}

}  // namespace gpmatch::detail
