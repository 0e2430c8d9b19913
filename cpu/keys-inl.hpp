// Looking up text windows in the filter's index. Included by kernels.cpp.

template <size_t Rows>
bool split_bits_with(const u8* text, const ByteMap map, size_t size, u8* low, u8* high, u8* third) {
  Bytes seen = hn::Zero(bytes_tag);
  for (size_t at = 0; at < size; at += lanes) {
    const Bytes codes = map_bytes<Rows>(map, load(text + at));
    hn::StoreMaskBits(bytes_tag, hn::TestBit(codes, splat(1)), low + at / 8);
    hn::StoreMaskBits(bytes_tag, hn::TestBit(codes, splat(2)), high + at / 8);
    hn::StoreMaskBits(bytes_tag, hn::TestBit(codes, splat(4)), third + at / 8);
    seen = hn::Or(seen, codes);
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

size_t list_bits(const u64* bits, size_t words, u32 first, u32* out) {
  size_t count = 0;
  for (size_t w = 0; w < words; ++w, first += 64) {
    u64 rest = bits[w];
    u32* to = out + count;
    count += hwy::PopCount(rest);
    // Eight at a time, wanted or not: cheaper than a branch that cannot be predicted.
    do {
#pragma GCC unroll 8
      for (size_t i = 0; i < 8; ++i, rest &= rest - 1) {
        *to++ = first + to_u32(hwy::Num0BitsBelowLS1Bit_Nonzero64(rest | u64{1} << 63));
      }
    } while (rest != 0);
  }
  return count;
}

HWY_INLINE u32 key_of(u64 low, u64 high, u32 length) {
  const u32 mask = (1U << length) - 1;
  return (to_u32(low) & mask) | (to_u32(high) & mask) << length;
}

HWY_INLINE u32 is_occupied(const u32* occupied, u32 key) {
  return (occupied[key / 32] >> (key % 32)) & 1;
}

size_t find_keys(const KeyTable& table, CodeBits text, size_t begin, u32* HWY_RESTRICT out) {
  const hn::Repartition<u32, ByteTag> words;
  const auto mask = hn::Set(words, (1U << table.key_length) - 1);
  const u32* occupied = table.occupied;
  alignas(widest_vector) u32 keys[lookups_per_call];
  for (size_t at = 0; at < lookups_per_call; at += 16) {
    const auto low = hn::Set(words, to_u32(word_at(text.low + (begin + at) / 8)));
    const auto high = hn::Set(words, to_u32(word_at(text.high + (begin + at) / 8)));
    for (u32 lane = 0; lane < 16; lane += to_u32(lanes / 4)) {
      const auto shifts = hn::Iota(words, lane);
      const auto upper = hn::ShiftLeftSame(hn::And(hn::Shr(high, shifts), mask),
                                           static_cast<int>(table.key_length));
      hn::Store(hn::OrAnd(upper, hn::Shr(low, shifts), mask), words, keys + at + lane);
    }
  }
  size_t count = 0;
#pragma GCC unroll 8
  for (size_t at = 0; at < lookups_per_call; ++at) {
    out[count] = to_u32(begin + at);
    count += is_occupied(occupied, keys[at]);
  }
  return count;
}

size_t find_keys_at(const KeyTable& table, CodeBits text, std::span<const u32> starts, u32 offset,
                    u32* HWY_RESTRICT out) {
  size_t count = 0;
  for (const u32 start : starts) {
    const u32 at = start + offset;
    out[count] = at;
    count += is_occupied(table.occupied,
                         key_of(bits_at(text.low, at), bits_at(text.high, at), table.key_length));
  }
  return count;
}

/// Four fields of 16 bits, one for each code. A field marks the symbols round the key that have its
/// code, and its top bit is always set.
HWY_INLINE u64 context_of(u64 low, u64 high, u32 key_length) {
  constexpr u64 every_field = 0x0001000100010001;
  constexpr u64 before = (1U << context_before) - 1;
  constexpr u64 after = ((1U << context_after) - 1) << context_before;
  const u64 lows = ((low & before) | ((low >> key_length) & after)) * every_field;
  const u64 highs = ((high & before) | ((high >> key_length) & after)) * every_field;
  return ((lows ^ 0x0000FFFF0000FFFF) & (highs ^ 0x00000000FFFFFFFF)) | every_field << 15;
}

size_t scan_buckets(const KeyTable& table, CodeBits text, std::span<const u32> positions,
                    std::vector<TableHit>& out, size_t& steps) {
  constexpr size_t ahead = 16;
  const KeyTable t = table;
  const size_t count = positions.size();
  u32 keys[lookups_per_call + 2 * ahead];
  u64 contexts[lookups_per_call];
  for (size_t i = 0; i < count; ++i) {
    const u64 low = bits_at(text.low - 1, positions[i] + 8 - context_before);
    const u64 high = bits_at(text.high - 1, positions[i] + 8 - context_before);
    keys[i] = key_of(low >> context_before, high >> context_before, t.key_length);
    contexts[i] = context_of(low, high, t.key_length);
    __builtin_prefetch(t.starts + keys[i]);
  }
  std::fill_n(keys + count, 2 * ahead, 0);
  size_t read = 0;
  size_t i = 0;
  for (bool room = true; i < count && room; ++i) {
    __builtin_prefetch(t.contexts + t.starts[keys[i + ahead]]);
    __builtin_prefetch(t.contexts + t.starts[keys[i + ahead] + 1] + 2);
    const u64 context = contexts[i];
    const u32 end = t.starts[keys[i] + 1];
    u32 entry = t.starts[keys[i]];
    read += end - entry;
    // Four at a time, even into the next bucket: most buckets then take one predictable turn.
    do {
      const u64* four = t.contexts + entry;
      const size_t least =
          std::min(std::min(hwy::PopCount(four[0] & context), hwy::PopCount(four[1] & context)),
                   std::min(hwy::PopCount(four[2] & context), hwy::PopCount(four[3] & context)));
      if (HWY_UNLIKELY(least <= t.threshold)) {
        for (u32 e = entry; e < std::min(end, entry + 4); ++e) {
          if (hwy::PopCount(t.contexts[e] & context) <= t.threshold)
            out.push_back({positions[i], e});
        }
        room = out.size() < lookups_per_call;
      }
      entry += 4;
    } while (entry < end);
  }
  steps += read;
  return i;
}
