// Comparing gathered sites with the probes of their key, a bit for each site. Included by
// kernels.cpp.
//
// Site i is bit i / words_per_vector of a plane's word i % words_per_vector.

constexpr size_t sites_per_vector = 8 * lanes;
constexpr size_t words_per_vector = lanes / 4;

// Where speculative store bypass is off, as in most clouds, a load waits until the address of every
// earlier store is known. So a batch's keys are all read first, and its sites written last.
size_t collect_sites(const SiteBuckets& buckets, const u32* keys, std::span<const u32> sites,
                     u32 offset) {
  u32* const sizes = buckets.sizes;
  u32* const out = buckets.sites;
  constexpr u32 pitch = site_pitch(lanes);
  size_t done = 0;
  for (; done + sites_per_batch <= sites.size(); done += sites_per_batch) {
    u32 places[sites_per_batch];
    u32 values[sites_per_batch];
#pragma GCC unroll 8
    for (size_t i = 0; i < sites_per_batch; ++i) {
      places[i] = in_register(keys[done + i]);
      values[i] = sites[done + i] + offset;
    }
    u32 all_sizes = 0;
#pragma GCC unroll 8
    for (u32& place : places) {
      const u32 size = ++sizes[place];
      all_sizes |= size;
      place = place * pitch + size - 1;
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < sites_per_batch; ++i) out[places[i]] = values[i];
    if (HWY_UNLIKELY(all_sizes >= sites_per_vector)) return done + sites_per_batch;
  }
  for (; done < sites.size(); ++done)
    out[keys[done] * pitch + sizes[keys[done]]++] = sites[done] + offset;
  return done;
}

template <int Shift>
HWY_INLINE void swap_fields(Bytes& a, Bytes& b, u32 low_fields) {
  const hn::Repartition<u32, ByteTag> words;
  const Bytes mask = hn::BitCast(bytes_tag, hn::Set(words, low_fields));
  const Bytes lowered = hn::BitCast(bytes_tag, hn::ShiftRight<Shift>(hn::BitCast(words, a)));
  const Bytes raised = hn::BitCast(bytes_tag, hn::ShiftLeft<Shift>(hn::BitCast(words, b)));
  a = select_bits(mask, a, raised);
  b = select_bits(mask, lowered, b);
}

/// In every word of 32 vectors, swaps bit b of vector r with bit r of vector b, for b below `bits`.
HWY_INLINE void transpose_words(u8* vectors, u32 bits) {
  for (size_t r = 0; r < 8; ++r) {
    Bytes rows[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) rows[i] = load(vectors + (r + 8 * i) * lanes);
    swap_fields<16>(rows[0], rows[2], 0x0000FFFF);
    swap_fields<16>(rows[1], rows[3], 0x0000FFFF);
    swap_fields<8>(rows[0], rows[1], 0x00FF00FF);
    swap_fields<8>(rows[2], rows[3], 0x00FF00FF);
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) hn::Store(rows[i], bytes_tag, vectors + (r + 8 * i) * lanes);
  }
  for (size_t first = 0; first < bits; first += 8) {
    Bytes rows[8];
#pragma GCC unroll 8
    for (size_t r = 0; r < 8; ++r) rows[r] = load(vectors + (first + r) * lanes);
    transpose_bits(rows);
#pragma GCC unroll 8
    for (size_t r = 0; r < 8; ++r) hn::Store(rows[r], bytes_tag, vectors + (first + r) * lanes);
  }
}

void weave_bits(CodeBits text, size_t symbols, u8* HWY_RESTRICT out) {
  for (size_t at = 0; at < ceil_div(symbols, 16); ++at) {
    u16 low = 0;
    u16 high = 0;
    std::memcpy(&low, text.low + 2 * at, 2);
    std::memcpy(&high, text.high + 2 * at, 2);
    const u32 both = low | u32{high} << 16;
    std::memcpy(out + 4 * at, &both, 4);
  }
}

/// Each site's context, without its key. It reads and writes up to a vector too many.
HWY_INLINE void gather_contexts(const SiteTable& table, WovenBits text, std::span<const u32> sites,
                                u32* lows, u32* highs) {
  const hn::Repartition<u32, ByteTag> words;
  const u32 lead = 64 - table.before;
  const size_t count = round_up(sites.size(), words_per_vector);
  alignas(widest_vector) u32 raw[4 * sites_per_vector];
#pragma GCC unroll 8
  for (size_t i = 0; i < sites.size(); ++i)
    std::memcpy(raw + 4 * i, text.bytes - 16 + 4 * size_t{in_register((sites[i] + lead) / 16)}, 16);
  std::fill(raw + 4 * sites.size(), raw + 4 * count, 0);

  const Bytes before = hn::BitCast(bytes_tag, hn::Set(words, to_u32((u64{1} << table.before) - 1)));
  const auto lower_half = hn::Set(words, 0xFFFF);
  for (size_t i = 0; i < count; i += words_per_vector) {
    const auto at = hn::Add(hn::LoadU(words, sites.data() + i), hn::Set(words, lead));
    const auto shift = hn::And(at, hn::Set(words, 15));
    const auto past_key = hn::Add(shift, hn::Set(words, table.key_length));
    const auto put = [&](auto lower, auto upper, u32* out) HWY_ATTR {
      const auto from = [&](auto bits) HWY_ATTR {
        const auto rest = hn::Shl(hn::ShiftLeft<1>(upper), hn::Xor(bits, hn::Set(words, 31)));
        return hn::BitCast(bytes_tag, hn::Or(hn::Shr(lower, bits), rest));
      };
      hn::Store(hn::BitCast(words, select_bits(before, from(shift), from(past_key))), words, out);
    };
    hn::Vec<decltype(words)> woven[4];
    hn::LoadInterleaved4(words, raw + 4 * i, woven[0], woven[1], woven[2], woven[3]);
    put(hn::OrAnd(hn::ShiftLeft<16>(woven[1]), woven[0], lower_half),
        hn::OrAnd(hn::ShiftLeft<16>(woven[3]), woven[2], lower_half), lows + i);
    put(hn::Or(hn::ShiftRight<16>(woven[0]), hn::AndNot(lower_half, woven[1])),
        hn::Or(hn::ShiftRight<16>(woven[2]), hn::AndNot(lower_half, woven[3])), highs + i);
  }
}

void gather_words(CodeBits text, std::span<const u32> starts, SiteWords* words) {
#pragma GCC unroll 4
  for (size_t i = 0; i < starts.size(); ++i) {
    const u32 at = in_register(starts[i]);
    words[i].low = in_register(to_u32(bits_at(text.low, at)));
    words[i].high = to_u32(bits_at(text.high, at));
  }
}

void keys_in(const SiteWords* sites, u32 key_length, u32 offset, u32* keys) {
  const hn::Repartition<u32, ByteTag> words;
  const auto mask = hn::Set(words, (1U << key_length) - 1);
  for (size_t at = 0; at < lookups_per_call; at += words_per_vector) {
    hn::Vec<decltype(words)> low, high;
    hn::LoadInterleaved2(words, &sites[at].low, low, high);
    const auto upper = hn::And(hn::ShiftRightSame(high, static_cast<int>(offset)), mask);
    hn::StoreU(hn::OrAnd(hn::ShiftLeftSame(upper, static_cast<int>(key_length)),
                         hn::ShiftRightSame(low, static_cast<int>(offset)), mask),
               words, keys + at);
  }
}

/// As `gather_contexts`, from words that begin `table.before` symbols before the key.
HWY_INLINE void pick_contexts(const SiteTable& table, const SiteWords* all,
                              std::span<const u32> sites, u32* lows, u32* highs) {
  const hn::Repartition<u32, ByteTag> words;
  const size_t count = round_up(sites.size(), words_per_vector);
  alignas(widest_vector) SiteWords raw[sites_per_vector];
#pragma GCC unroll 8
  for (size_t i = 0; i < sites.size(); ++i) raw[i] = all[in_register(sites[i])];
  std::fill(raw + sites.size(), raw + count, SiteWords{});
  const auto before = hn::Set(words, to_u32((u64{1} << table.before) - 1));
  const auto without_key = [&, length = static_cast<int>(table.key_length)](auto bits) HWY_ATTR {
    return hn::OrAnd(hn::AndNot(before, hn::ShiftRightSame(bits, length)), before, bits);
  };
  for (size_t i = 0; i < count; i += words_per_vector) {
    hn::Vec<decltype(words)> low, high;
    hn::LoadInterleaved2(words, &raw[i].low, low, high);
    hn::Store(without_key(low), words, lows + i);
    hn::Store(without_key(high), words, highs + i);
  }
}

void build_site_planes(const SiteTable& table, SiteText text, std::span<const u32> sites,
                       u8* planes) {
  alignas(widest_vector) u32 lows[sites_per_vector];
  alignas(widest_vector) u32 highs[sites_per_vector];
  text.words == nullptr ? gather_contexts(table, text.woven, sites, lows, highs)
                        : pick_contexts(table, text.words, sites, lows, highs);
  std::fill(lows + sites.size(), lows + sites_per_vector, 0);
  std::fill(highs + sites.size(), highs + sites_per_vector, 0);
  const u32 context = table.before + table.after;
  transpose_words(reinterpret_cast<u8*>(lows), context);
  transpose_words(reinterpret_cast<u8*>(highs), context);

  const auto put = [planes](size_t plane, Bytes bits) {
    hn::Store(bits, bytes_tag, planes + plane * lanes);
  };
  for (size_t at = 0; at < context; ++at) {
    const Bytes low = load(reinterpret_cast<u8*>(lows) + at * lanes);
    const Bytes high = load(reinterpret_cast<u8*>(highs) + at * lanes);
    put(4 * at, hn::Or(low, high));
    put(4 * at + 1, hn::Or(hn::Not(low), high));
    put(4 * at + 2, hn::Or(low, hn::Not(high)));
    put(4 * at + 3, hn::Not(hn::And(low, high)));
  }
  size_t plane = first_set_plane;
  for (const SetPlane set : table.set_planes) {
    Bytes misses = splat(0xFF);
    for (size_t code = 0; code < 4; ++code) {
      if ((set.codes >> code & 1) != 0)
        misses = hn::And(misses, load(planes + (4 * size_t{set.position} + code) * lanes));
    }
    put(plane++, misses);
  }
  put(empty_site_plane, hn::Zero(bytes_tag));
  u32 unused[words_per_vector];
  for (size_t word = 0; word < words_per_vector; ++word)
    unused[word] = to_u32(UINT64_MAX << ceil_div(excess(sites.size(), word), words_per_vector));
  std::memcpy(planes + unused_sites_plane * lanes, unused, lanes);
}

/// Drops sites that an earlier piece finds, which spares checking them twice.
HWY_INLINE Bytes not_found_earlier(Bytes alive, const SiteTable& table, const u8* planes,
                                   u32 source) {
  const u16* offsets = table.offsets + size_t{source} * table.terms;
  for (u32 pieces = table.earlier_pieces[source]; pieces > 1; pieces /= 2) {
    Bytes once = hn::Zero(bytes_tag);
    Bytes twice = hn::Zero(bytes_tag);
    for (u32 at = 0; at < table.key_length; ++at) {
      const Bytes misses = load(planes + *offsets++);
      twice = hn::OrAnd(twice, once, misses);
      once = hn::Or(once, misses);
    }
    alive = hn::And(alive, pieces % 2 == 0 ? once : twice);
  }
  return alive;
}

HWY_INLINE void list_sites(Bytes alive, const u32* sites, u32 source, std::vector<Candidate>& out) {
  alignas(widest_vector) u8 bytes[lanes];
  hn::Store(alive, bytes_tag, bytes);
  u8 marks[8] = {};
  hn::StoreMaskBits(bytes_tag, hn::Ne(alive, hn::Zero(bytes_tag)), marks);
  for (u64 rest = word_at(marks); rest != 0; rest &= rest - 1) {
    const size_t byte = hwy::Num0BitsBelowLS1Bit_Nonzero64(rest);
    for (u32 bits = bytes[byte]; bits != 0; bits &= bits - 1) {
      const size_t row = 8 * (byte % 4) + hwy::Num0BitsBelowLS1Bit_Nonzero32(bits);
      out.push_back({sites[row * words_per_vector + byte / 4], source});
    }
  }
}

/// `Terms` is 0 for any number of them.
template <u32 Bits, u32 Terms>
size_t compare_sites_with(const SiteTable& table, const u8* planes, const u32* sites,
                          std::span<const u32> entries, std::vector<Candidate>& out) {
  // A counter starts at its greatest value less the limit, which is the limit's complement.
  static constexpr auto starts = [] {
    std::array<std::array<u32, site_limit_bits>, 1U << site_limit_bits> words{};
    for (u32 limit = 0; limit < words.size(); ++limit) {
      for (u32 bit = 0; bit < site_limit_bits; ++bit) words[limit][bit] = (limit >> bit & 1) - 1;
    }
    return words;
  }();
  const hn::Repartition<u32, ByteTag> words;
  const size_t terms = Terms == 0 ? table.terms : Terms;
  const u16* const all_offsets = table.offsets;
  const Bytes unused = load(planes + unused_sites_plane * lanes);
  for (const u32* entry = entries.data(); entry != entries.data() + entries.size(); ++entry) {
    __builtin_prefetch(all_offsets + (entry[entries_ahead] >> site_limit_bits) * terms);
    const u32 source = *entry >> site_limit_bits;
    const u16* const offsets = all_offsets + source * terms;
    Bytes counter[Bits + 1];
    for (u32 bit = 0; bit < Bits; ++bit)
      counter[bit] = hn::BitCast(bytes_tag, hn::Set(words, starts[*entry % starts.size()][bit]));
    Bytes dead = unused;
#pragma GCC unroll 4
    for (size_t term = 0; term < terms; term += 4)
      dead = hn::Or(dead, add_four<Bits>(counter, planes, offsets + term));
    if (HWY_LIKELY(!any_set(hn::Not(dead)))) continue;
    list_sites(not_found_earlier(hn::Not(dead), table, planes, source), sites, source, out);
    if (out.size() >= lookups_per_call) return static_cast<size_t>(entry - entries.data()) + 1;
  }
  return entries.size();
}

size_t compare_sites(const SiteTable& table, const u8* planes, const u32* sites,
                     std::span<const u32> entries, std::vector<Candidate>& out) {
  static constexpr std::array by_bits{compare_sites_with<0, 0>, compare_sites_with<1, 0>,
                                      compare_sites_with<2, 0>, compare_sites_with<3, 0>,
                                      compare_sites_with<4, 0>};
  // Guides of 20 symbols have these.
  const auto compare = table.terms != 16         ? by_bits[table.counter_bits]
                       : table.counter_bits == 2 ? compare_sites_with<2, 16>
                       : table.counter_bits == 3 ? compare_sites_with<3, 16>
                                                 : by_bits[table.counter_bits];
  return compare(table, planes, sites, entries, out);
}
