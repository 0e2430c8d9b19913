// Looking up text windows in the filter's index. Included by kernels.cpp.

template <size_t Rows>
bool split_bits_with(const u8* text, const ByteMap map, size_t size, u8* low, u8* high, u8* third) {
  Bytes seen = hn::Zero(bytes_tag);
  for (size_t at = 0; at < size; at += lanes) {
    const Bytes codes = map_bytes<Rows>(map, load(text + at));
    hn::StoreMaskBits(bytes_tag, hn::TestBit(codes, splat(1)), low + at / 8);
    hn::StoreMaskBits(bytes_tag, hn::TestBit(codes, splat(2)), high + at / 8);
    hn::StoreMaskBits(bytes_tag, hn::TestBit(codes, splat(4)), third + at / 8);
    seen = hn::Or(seen, HWY_LIKELY(at + lanes <= size)
                            ? codes
                            : hn::IfThenElseZero(hn::FirstN(bytes_tag, size - at), codes));
  }
  return any_set(hn::And(seen, splat(4)));
}

bool split_bits(const u8* text, const ByteMap* map, size_t size, u8* low, u8* high, u8* third) {
  const auto split = map == nullptr        ? split_bits_with<no_map>
                     : map->row_count <= 2 ? split_bits_with<2>
                                           : split_bits_with<any_rows>;
  return split(text, map == nullptr ? ByteMap{} : *map, size, low, high, third);
}

HWY_INLINE u64 word_at(const u8* bytes) {
  static_assert(std::endian::native == std::endian::little);
  u64 word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

/// At least 57 bits, from bit `position` on.
HWY_INLINE u64 bits_at(const u8* bits, size_t position) {
  return word_at(bits + position / 8) >> (position % 8);
}

void apply_gate(CodeBits text, size_t offset, u32 codes, u64* HWY_RESTRICT open, size_t words) {
  const size_t shift = offset % 8;
  const u8* low_bytes = text.low + offset / 8;
  const u8* high_bytes = text.high + offset / 8;
  std::array<u64, 4> has{};
  for (u32 code = 0; code < 4; ++code) has[code] = 0 - u64{(codes >> code) & 1};
  for (size_t w = 0; w < words; ++w) {
    const u64 low = word_at(low_bytes + 8 * w) >> shift | word_at(low_bytes + 8 * w + 1)
                                                              << (8 - shift);
    const u64 high = word_at(high_bytes + 8 * w) >> shift | word_at(high_bytes + 8 * w + 1)
                                                                << (8 - shift);
    open[w] &=
        (~high & ((~low & has[0]) | (low & has[1]))) | (high & ((~low & has[2]) | (low & has[3])));
  }
}

template <size_t Step>
size_t list_bits_by(const u64* bits, size_t words, u32 first, u32* out) {
  size_t count = 0;
  for (size_t w = 0; w < words; ++w, first += 64) {
    u64 rest = bits[w];
    u32* to = out + count;
    count += hwy::PopCount(rest);
    // Several at a time, wanted or not: cheaper than a branch that cannot be predicted.
    do {
#pragma GCC unroll 16
      for (size_t i = 0; i < Step; ++i, rest &= rest - 1) {
        *to++ = first + to_u32(hwy::Num0BitsBelowLS1Bit_Nonzero64(rest | u64{1} << 63));
      }
    } while (rest != 0);
  }
  return count;
}

size_t list_bits(const u64* bits, size_t words, u32 first, u32* out) {
  size_t total = 0;
  for (size_t w = 0; w < words; ++w) total += hwy::PopCount(bits[w]);
  if (total == 0) return 0;
  const auto list = total < words       ? list_bits_by<2>
                    : total < 4 * words ? list_bits_by<6>
                                        : list_bits_by<12>;
  return list(bits, words, first, out);
}

HWY_INLINE u32 key_of(u64 low, u64 high, u32 length) {
  const u32 mask = (1U << length) - 1;
  return (to_u32(low) & mask) | (to_u32(high) & mask) << length;
}

/// Lists `first` + i for the keys[i] that are in the table. `count` is a multiple of 64.
///
/// No store's address here depends on a load from the table. Where speculative store bypass is off,
/// as in most clouds, such a store would hold up every later load.
HWY_INLINE size_t list_occupied(const u32* occupied, const u32* keys, size_t count, u32 first,
                                u32* out) {
  const hn::Repartition<u32, ByteTag> words;
  alignas(widest_vector) u32 found[lookups_per_call];
#pragma GCC unroll 8
  for (size_t at = 0; at < count; at += 2) {
    const u64 two = word_at(reinterpret_cast<const u8*>(keys + at));
    found[at] = occupied[to_u32(two) / 32];
    found[at + 1] = occupied[two >> 37];
  }
  u64 marks[lookups_per_call / 64];
  for (size_t word = 0; word < count / 64; ++word) {
    u64 mark = 0;
#pragma GCC unroll 16
    for (size_t bit = 0; bit < 64; bit += lanes / 4) {
      const size_t at = 64 * word + bit;
      const auto shifts = hn::And(hn::Load(words, keys + at), hn::Set(words, 31));
      u8 some[8] = {};
      hn::StoreMaskBits(
          words, hn::TestBit(hn::Shr(hn::Load(words, found + at), shifts), hn::Set(words, 1)),
          some);
      mark |= word_at(some) << bit;
    }
    marks[word] = mark;
  }
  return list_bits(marks, count / 64, first, out);
}

void keys_from(CodeBits text, u32 key_length, size_t begin, u32* keys) {
  const hn::Repartition<u32, ByteTag> words;
  const auto mask = hn::Set(words, (1U << key_length) - 1);
  const auto length = static_cast<int>(key_length);
  for (size_t at = 0; at < lookups_per_call; at += 16) {
    const auto low = hn::Set(words, to_u32(word_at(text.low + (begin + at) / 8)));
    const auto high = hn::Set(words, to_u32(word_at(text.high + (begin + at) / 8)));
    for (u32 lane = 0; lane < 16; lane += to_u32(lanes / 4)) {
      const auto shifts = hn::Iota(words, lane);
      const auto upper = hn::ShiftLeftSame(hn::And(hn::Shr(high, shifts), mask), length);
      hn::StoreU(hn::OrAnd(upper, hn::Shr(low, shifts), mask), words, keys + at + lane);
    }
  }
}

void keys_at(CodeBits text, u32 key_length, std::span<const u32> starts, u32 offset, u32* keys) {
#pragma GCC unroll 4
  for (size_t i = 0; i < starts.size(); ++i) {
    const u32 at = in_register(starts[i] + offset);
    keys[i] = key_of(bits_at(text.low, at), bits_at(text.high, at), key_length);
  }
}

size_t find_keys(const KeyTable& table, CodeBits text, size_t begin, u32* out) {
  alignas(widest_vector) u32 keys[lookups_per_call];
  keys_from(text, table.key_length, begin, keys);
  return list_occupied(table.occupied, keys, lookups_per_call, to_u32(begin), out);
}

size_t find_keys_at(const KeyTable& table, CodeBits text, std::span<const u32> starts, u32 offset,
                    u32* out) {
  alignas(widest_vector) u32 keys[lookups_per_call];
  keys_at(text, table.key_length, starts, offset, keys);
  const size_t padded = round_up(starts.size(), 64);
  std::fill(keys + starts.size(), keys + padded, 0);
  size_t count = list_occupied(table.occupied, keys, padded, 0, out);
  while (count > 0 && out[count - 1] >= starts.size()) --count;
  for (size_t i = 0; i < count; ++i) out[i] = starts[out[i]] + offset;
  return count;
}

/// Written as two halves, and read whole.
using AliasedWord [[gnu::may_alias]] = u64;

/// Each position's key and context. A context has four fields of 16 bits, one for each code. A
/// field marks the symbols round the key that have its code, and its top bit is always set. It
/// writes whole vectors.
HWY_INLINE void read_positions(u32 key_length, CodeBits text, std::span<const u32> positions,
                               u32* keys, AliasedWord* contexts) {
  const hn::Repartition<u32, ByteTag> words;
  alignas(widest_vector) u32 highs[lookups_per_call];
#pragma GCC unroll 4
  for (size_t i = 0; i < positions.size(); ++i) {
    const u32 at = in_register(positions[i] + 8 - context_before);
    keys[i] = to_u32(bits_at(text.low - 1, at));
    highs[i] = to_u32(bits_at(text.high - 1, at));
  }
  for (size_t i = positions.size(); i % (lanes / 4) != 0; ++i) keys[i] = highs[i] = in_register(0);
  const auto length = static_cast<int>(key_length);
  const auto key_bits = hn::Set(words, (1U << key_length) - 1);
  const auto before = hn::Set(words, (1U << context_before) - 1);
  const auto after = hn::Set(words, ((1U << context_after) - 1) << context_before);
  const auto tops = hn::Set(words, 0x80008000);
  const auto twice_round_key = [&](auto bits) HWY_ATTR {
    const auto once = hn::OrAnd(hn::And(bits, before), hn::ShiftRightSame(bits, length), after);
    return hn::Or(once, hn::ShiftLeft<16>(once));
  };
  for (size_t i = 0; i < positions.size(); i += lanes / 4) {
    const auto low = hn::LoadU(words, keys + i);
    const auto high = hn::Load(words, highs + i);
    const auto upper = hn::And(hn::ShiftRight<context_before>(high), key_bits);
    hn::StoreU(
        hn::OrAnd(hn::ShiftLeftSame(upper, length), hn::ShiftRight<context_before>(low), key_bits),
        words, keys + i);
    const auto by_low = hn::Xor(twice_round_key(low), hn::Set(words, 0xFFFF));
    const auto by_high = twice_round_key(high);
    hn::StoreInterleaved2(hn::Or(hn::AndNot(by_high, by_low), tops),
                          hn::OrAnd(tops, by_high, by_low), words,
                          reinterpret_cast<u32*>(contexts + i));
  }
}

size_t sift_positions(const KeyTable& table, CodeBits text, std::span<u32> positions) {
  const KeyTable t = table;
  u32 buckets[lookups_per_call];
  AliasedWord contexts[lookups_per_call];
  read_positions(t.key_length, text, positions, buckets, contexts);
  for (size_t i = 0; i < positions.size(); ++i) {
    buckets[i] = t.bucket(buckets[i]);
    __builtin_prefetch(t.shared_contexts + buckets[i]);
  }
  for (size_t i = 0; i < positions.size(); ++i)
    buckets[i] = in_register(to_u32(hwy::PopCount(t.shared_contexts[buckets[i]] & contexts[i])));
  size_t kept = 0;
  for (size_t i = 0; i < positions.size(); ++i) {
    positions[kept] = positions[i];
    kept += buckets[i] <= t.threshold ? 1 : 0;
  }
  return kept;
}

size_t scan_buckets(const KeyTable& table, CodeBits text, std::span<const u32> positions,
                    std::vector<Candidate>& out, size_t& steps) {
  // Each loop asks for the memory that the next needs, so the cache misses of a group overlap.
  constexpr size_t group = 128;
  const KeyTable t = table;
  const size_t count = std::min(group, positions.size());
  u32 buckets[group];
  u32 begins[group];
  u32 ends[group];
  AliasedWord contexts[group];
  read_positions(t.key_length, text, positions.first(count), buckets, contexts);
  for (size_t i = 0; i < count; ++i) {
    buckets[i] = t.bucket(buckets[i]);
    __builtin_prefetch(t.starts + buckets[i]);
  }
  for (size_t i = 0; i < count; ++i) {
    begins[i] = t.starts[buckets[i]];
    ends[i] = t.starts[buckets[i] + 1];
    __builtin_prefetch(t.contexts + begins[i]);
    __builtin_prefetch(t.contexts + ends[i] + 2);
  }
  size_t read = 0;
  size_t i = 0;
  Candidate found[group + 4];
  size_t waiting = 0;
  for (; i < count && out.size() < lookups_per_call; ++i) {
    const u64 context = contexts[i];
    const u32 end = ends[i];
    u32 entry = begins[i];
    read += end - entry;
    // Four at a time, even into the next bucket: most buckets then take one predictable turn.
    do {
      const u64* four = t.contexts + entry;
      const std::array misses{hwy::PopCount(four[0] & context), hwy::PopCount(four[1] & context),
                              hwy::PopCount(four[2] & context), hwy::PopCount(four[3] & context)};
      if (HWY_UNLIKELY(std::min(std::min(misses[0], misses[1]), std::min(misses[2], misses[3])) <=
                       t.threshold)) {
        // In a repeat, no branch on a single entry could be predicted.
        const u32 position = positions[i];
#pragma GCC unroll 4
        for (u32 e = 0; e < 4; ++e) {
          found[waiting] = {position, entry + e};
          waiting += size_t{misses[e] <= t.threshold} & size_t{entry + e < end};
        }
        if (waiting >= group) out.insert(out.end(), found, found + std::exchange(waiting, 0));
      }
      entry += 4;
    } while (entry < end);
  }
  out.insert(out.end(), found, found + waiting);
  steps += read;
  return i;
}
