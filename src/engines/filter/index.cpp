#include "engines/filter/index.hpp"

#include "engines/filter/costs.hpp"
#include "support/interrupt.hpp"

#include <bit>
#include <numeric>
#include <utility>

namespace gpmatch::detail {
namespace {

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

FilterIndex::FilterIndex(const Pieces& pieces, SourceRange sources) {
  // An entry is at first its key, and later its bucket, below its errors.
  std::vector<u32> entries;
  std::vector<u32> source_ends;
  const u32 key_length = sources.key_length;
  u32 threshold = 0;
  for (u32 source = sources.begin; source < sources.end; ++source) {
    threshold = std::max(threshold, pieces.probe_of(source).max_mismatches);
    allow_interrupt();
    pieces.list_keys(source, key_length, entries);
    source_ends.push_back(to_u32(entries.size()));
  }

  const size_t words = ceil_div(size_t{1} << (2 * key_length), 32);
  occupied_.ensure(words);
  earlier_.ensure(words + 1);
  for (const u32 entry : entries) occupied_[(entry & key_mask) / 32] |= 1U << (entry % 32);
  for (size_t w = 0; w < words; ++w)
    earlier_[w + 1] = earlier_[w] + to_u32(std::popcount(occupied_[w]));
  const size_t buckets = earlier_[words];
  constexpr size_t overread = 4;
  table_ = {key_length,
            threshold,
            occupied_.data(),
            earlier_.data(),
            starts_.ensure(buckets + 2),
            contexts_.ensure(entries.size() + overread),
            nullptr};
  entry_sources_.ensure(entries.size());
  bytes_ = entries.size() * sizeof(u64) + buckets * sizeof(u32);

  for (u32& entry : entries) entry = (entry & ~key_mask) | table_.bucket(entry & key_mask);
  constexpr size_t ahead = 16;
  const auto bucket_at = [&](size_t i) {
    return entries[std::min(i, entries.size() - 1)] & key_mask;
  };
  for (size_t i = 0; i < entries.size(); ++i) {
    if (i % 65536 == 0) allow_interrupt();
    __builtin_prefetch(&starts_[bucket_at(i + ahead) + 2]);
    ++starts_[bucket_at(i) + 2];
  }
  std::partial_sum(starts_.data(), starts_.data() + buckets + 2, starts_.data());

  for (u32 source = sources.begin, i = 0; source < sources.end; ++source) {
    allow_interrupt();
    const Probe& probe = pieces.probe_of(source);
    const u64 context = context_of(pieces.coding, probe, pieces.sources[source].offset, key_length);
    constexpr std::array<u64, 5> handicaps{0, 0x8000, 0x80008000, 0x800080008000,
                                           0x8000800080008000};
    for (; i < source_ends[source - sources.begin]; ++i) {
      __builtin_prefetch(&starts_[bucket_at(i + 2 * ahead) + 1]);
      const u32 soon = starts_[bucket_at(i + ahead) + 1];
      __builtin_prefetch(contexts_.data() + soon);
      __builtin_prefetch(entry_sources_.data() + soon);
      const u32 place = starts_[bucket_at(i) + 1]++;
      contexts_[place] = context | handicaps[std::min(4U, threshold - probe.max_mismatches +
                                                              (entries[i] >> key_error_shift))];
      entry_sources_[place] = source;
    }
  }
  if (4 * entries.size() < 5 * buckets) share_contexts(buckets);
}

void FilterIndex::share_contexts(size_t buckets) {
  table_.shared_contexts = shared_contexts_.ensure(buckets);
  for (size_t bucket = 0; bucket < buckets; ++bucket) {
    shared_contexts_[bucket] = std::reduce(
        &contexts_[starts_[bucket]], &contexts_[starts_[bucket + 1]], UINT64_MAX, std::bit_and());
  }
}

// A table that outgrows the second-level cache is looked up one stretch of keys at a time. These
// are the bits of a key that choose its stretch.
u32 FilterIndex::bin_bits_for(size_t lookups) const {
  constexpr size_t cached = size_t{1} << 21;
  constexpr size_t stretch = size_t{1} << 18;
  if (bytes_ < cached || lookups < 32 * lookups_per_call) return 0;
  return std::min({to_u32(std::bit_width(bytes_ / stretch)), table_.key_length, 8U});
}

template <class Find>
void FilterIndex::look_up(const Sweep& sweep, size_t calls, Find find) const {
  const u32 bin_bits = bin_bits_for(calls * lookups_per_call);
  const u32 shift = table_.key_length - bin_bits;
  const size_t bin_count = size_t{1} << bin_bits;
  // An odd number of cache lines, so that the bins' ends do not collide in the cache.
  const size_t capacity = round_up(calls * lookups_per_call >> bin_bits, 32) + 16;
  u32* const bins = bin_bits == 0 ? nullptr : sweep.bins.ensure(bin_count * capacity);
  const u8* const high_bits = sweep.text.bits().high;
  std::array<u32, 256> sizes{};
  std::array<u32, lookups_per_call + list_overrun> positions;
  std::array<u8, lookups_per_call> bin_of;

  for (size_t call = 0; call < calls && sweep.verifier.going(); ++call) {
    size_t count = find(call, positions.data());
    if (table_.shared_contexts != nullptr)
      count = kernels_.sift_positions(table_, sweep.text.bits(), std::span(positions).first(count));
    if (bin_bits == 0) {
      read_buckets(sweep, std::span(positions).first(count), real(call) / real(calls));
      continue;
    }
    for (size_t i = 0; i < count; ++i) {
      u32 high = 0;
      std::memcpy(&high, high_bits + (positions[i] + shift) / 8, sizeof high);
      bin_of[i] = static_cast<u8>((high >> ((positions[i] + shift) % 8)) & (bin_count - 1));
    }
    for (size_t i = 0; i < count; ++i) {
      u32* const bin = bins + bin_of[i] * capacity;
      u32& size = sizes[bin_of[i]];
      bin[size] = positions[i];
      if (++size == capacity) read_buckets(sweep, {bin, std::exchange(size, 0)}, 0);
    }
  }
  for (size_t bin = 0; bin < bin_count && bin_bits > 0; ++bin)
    read_buckets(sweep, {bins + bin * capacity, sizes[bin]}, real(bin) / real(bin_count));
  check_found(sweep.verifier);
}

void FilterIndex::sweep(const Sweep& sweep) const {
  look_up(sweep, ceil_div(sweep.text.size(), lookups_per_call), [&](size_t call, u32* out) {
    const size_t first = call * lookups_per_call;
    if (sweep.text.in_gap(first, lookups_per_call)) return size_t{0};
    return kernels_.find_keys(table_, sweep.text.bits(), first, out);
  });
}

void FilterIndex::sweep(const Sweep& sweep, std::span<const u32> starts, u32 offset) const {
  look_up(sweep, ceil_div(starts.size(), lookups_per_call), [&](size_t call, u32* out) {
    const auto rest = starts.subspan(call * lookups_per_call);
    return kernels_.find_keys_at(table_, sweep.text.bits(),
                                 rest.first(std::min(lookups_per_call, rest.size())), offset, out);
  });
}

void FilterIndex::read_buckets(const Sweep& sweep, std::span<const u32> positions,
                               double progress) const {
  Verifier& verifier = sweep.verifier;
  while (!positions.empty() && verifier.going()) {
    size_t entries = 0;
    positions = positions.subspan(kernels_.scan_buckets(table_, sweep.text.bits(), positions,
                                                        verifier.candidates(), entries));
    if (verifier.candidates().size() >= checked_at_once) check_found(verifier);
    verifier.spend(real(entries) * index_entry_ns, progress);
  }
}

void FilterIndex::check_found(Verifier& verifier) const {
  for (Candidate& each : verifier.candidates()) each.source = entry_sources_[each.source];
  verifier.check();
}

}  // namespace gpmatch::detail
