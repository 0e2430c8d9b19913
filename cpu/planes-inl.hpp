// Bit planes and carry-save adders, for the bitslice engine. Included by kernels.cpp.

template <int Shift>
HWY_INLINE void swap_bits(Bytes& a, Bytes& b, unsigned low_bits) {
  // Bits that a 16-bit shift moves across bytes are masked off.
  const hn::Repartition<u16, ByteTag> pairs;
  const Bytes lowered = hn::BitCast(bytes_tag, hn::ShiftRight<Shift>(hn::BitCast(pairs, a)));
  const Bytes raised = hn::BitCast(bytes_tag, hn::ShiftLeft<Shift>(hn::BitCast(pairs, b)));
  a = select_bits(splat(low_bits), a, raised);
  b = select_bits(splat(low_bits), lowered, b);
}

/// In every byte lane, swaps bit b of row r with bit r of row b.
HWY_INLINE void transpose_bits(Bytes* rows) {
  swap_bits<4>(rows[0], rows[4], 0x0F);
  swap_bits<4>(rows[1], rows[5], 0x0F);
  swap_bits<4>(rows[2], rows[6], 0x0F);
  swap_bits<4>(rows[3], rows[7], 0x0F);
  swap_bits<2>(rows[0], rows[2], 0x33);
  swap_bits<2>(rows[1], rows[3], 0x33);
  swap_bits<2>(rows[4], rows[6], 0x33);
  swap_bits<2>(rows[5], rows[7], 0x33);
  swap_bits<1>(rows[0], rows[1], 0x55);
  swap_bits<1>(rows[2], rows[3], 0x55);
  swap_bits<1>(rows[4], rows[5], 0x55);
  swap_bits<1>(rows[6], rows[7], 0x55);
}

/// With at most four planes, as for DNA, over half of the transposition is never needed.
template <size_t Rows, size_t MostPlanes = 8>
void build_planes_with(const u8* text, const ByteMap map, size_t stripe, size_t length, u8* planes,
                       size_t stride, size_t plane_count) {
  for (size_t at = 0; at < length; at += lanes) {
    Bytes rows[8];
#pragma GCC unroll 8
    for (size_t r = 0; r < 8; ++r) {
      __builtin_prefetch(text + r * stripe + at + 256);
      rows[r] = map_bytes<Rows>(map, load(text + r * stripe + at));
    }
    transpose_bits(rows);
#pragma GCC unroll 8
    for (size_t r = 0; r < MostPlanes; ++r) {
      if (r < plane_count) hn::Store(rows[r], bytes_tag, planes + r * stride + at);
    }
  }
}

void build_planes(const u8* text, const ByteMap* map, size_t stripe, size_t length, u8* planes,
                  size_t stride, size_t plane_count) {
  const auto build = map == nullptr       ? build_planes_with<no_map>
                     : map->row_count > 2 ? build_planes_with<any_rows>
                     : plane_count > 4    ? build_planes_with<2>
                                          : build_planes_with<2, 4>;
  build(text, map == nullptr ? ByteMap{} : *map, stripe, length, planes, stride, plane_count);
}

HWY_INLINE Bytes half_add(Bytes& sum, Bytes a) {
  const Bytes carry = hn::And(sum, a);
  sum = hn::Xor(sum, a);
  return carry;
}

/// Adds the 2^Level planes at `offsets` into the low `Level` bits of a counter; returns the carry.
template <int Level, class Offset>
HWY_INLINE Bytes add_planes(Bytes* counter, const u8* base, const Offset* offsets) {
  if constexpr (Level == 0) {
    return load(base + offsets[0]);
  } else {
    const Bytes a = add_planes<Level - 1>(counter, base, offsets);
    const Bytes b = add_planes<Level - 1>(counter, base, offsets + (1 << (Level - 1)));
    return full_add(counter[Level - 1], a, b);
  }
}

/// Adds four planes to a counter of `Bits` bits, and returns the lanes that overflowed.
template <u32 Bits, class Offset>
HWY_INLINE Bytes add_four(Bytes* counter, const u8* base, const Offset* offsets) {
  if constexpr (Bits == 0) {
    return hn::Or(
        hn::Or3(load(base + offsets[0]), load(base + offsets[1]), load(base + offsets[2])),
        load(base + offsets[3]));
  } else if constexpr (Bits == 1) {
    const Bytes first = add_planes<1>(counter, base, offsets);
    return hn::Or(first, add_planes<1>(counter, base, offsets + 2));
  } else {
    Bytes carry = add_planes<2>(counter, base, offsets);
    for (u32 bit = 2; bit < Bits; ++bit) carry = half_add(counter[bit], carry);
    return carry;
  }
}

/// Adds planes, a multiple of 16 and at most 256, to a counter of `bits` bits, 8 or more. Returns
/// the lanes that overflowed.
HWY_INLINE Bytes add_batch(Bytes* counter, u32 bits, const u8* base, std::span<const u32> offsets) {
  Bytes low[4] = {counter[0], counter[1], counter[2], counter[3]};
  Bytes carries[16];
  size_t count = offsets.size() / 16;
  for (size_t i = 0; i < count; ++i) carries[i] = add_planes<4>(low, base, &offsets[16 * i]);
  for (size_t bit = 0; bit < 4; ++bit) counter[bit] = low[bit];
  for (u32 bit = 4; bit < bits; ++bit) {
    for (size_t i = 0; i < count / 2; ++i) {
      carries[i] = full_add(counter[bit], carries[2 * i], carries[2 * i + 1]);
    }
    if (count % 2 == 1) carries[count / 2] = half_add(counter[bit], carries[count - 1]);
    count = (count + 1) / 2;
  }
  return count == 0 ? hn::Zero(bytes_tag) : carries[0];
}

HWY_INLINE std::span<const u32> batch_at(std::span<const u32> offsets, size_t first) {
  return {offsets.data() + first, round_up(std::min<size_t>(256, offsets.size() - first), 16)};
}

/// Starts a counter so that it overflows at one more than the limit.
HWY_INLINE u32 bias_for(u32 bits, u32 limit) {
  return (1U << bits) - 1 - limit;
}

HWY_INLINE Bytes rejected_by(std::span<const u32> exact, const u8* base) {
  Bytes dead = hn::Zero(bytes_tag);
  for (const u32 offset : exact) dead = hn::Or(dead, load(base + offset));
  return dead;
}

HWY_INLINE void keep(Bytes dead, const Bytes* counter, u32 bits, u32 limit, Survivors& out) {
  hn::Store(hn::Not(dead), bytes_tag, out.alive.data());
  for (u32 bit = 0; bit < bits; ++bit) hn::Store(counter[bit], bytes_tag, out.counter[bit].data());
  out.bits = bits;
  out.bias = bias_for(bits, limit);
}

/// Counters for `Vectors` vectors of alignments that lie side by side.
template <u32 Bits, size_t Vectors>
struct Counters {
  Bytes counter[Vectors][Bits + 1];
  Bytes dead[Vectors];

  HWY_INLINE void begin(const PlaneSum& sum, const Bytes* start, const u8* base) {
#pragma GCC unroll 4
    for (size_t v = 0; v < Vectors; ++v) {
      dead[v] = hn::Zero(bytes_tag);
      for (u32 bit = 0; bit < Bits; ++bit) counter[v][bit] = start[bit];
    }
    for (const u32 offset : sum.exact) {
#pragma GCC unroll 4
      for (size_t v = 0; v < Vectors; ++v)
        dead[v] = hn::Or(dead[v], load(base + offset + v * lanes));
    }
  }

  HWY_INLINE void add(const u8* base, const u32* offsets) {
#pragma GCC unroll 4
    for (size_t v = 0; v < Vectors; ++v)
      dead[v] = hn::Or(dead[v], add_four<Bits>(counter[v], base + v * lanes, offsets));
  }

  [[nodiscard]] HWY_INLINE bool any_alive() const {
    Bytes all = dead[0];
#pragma GCC unroll 4
    for (size_t v = 1; v < Vectors; ++v) all = hn::And(all, dead[v]);
    return any_set(hn::Not(all));
  }
};

/// Moves `at` to the first vector with survivors, and returns false if whole steps found none.
template <u32 Bits, size_t Vectors>
HWY_INLINE bool find_in_steps(const PlaneSum& sum, size_t& at, size_t end, Survivors& out,
                              size_t& steps) {
  Bytes start[Bits + 1];
  for (u32 bit = 0; bit <= Bits; ++bit)
    start[bit] = splat(0 - (bias_for(Bits, sum.limit) >> bit & 1));
  const u32* const first = sum.counted.data();
  const u32* const last = first + sum.counted.size();
  const u32* const untested = first + std::min(sum.counted.size(), sum.untested);
  size_t added = 0;
  bool alive = false;
  for (; at + Vectors * lanes <= end; at += Vectors * lanes) {
    const u8* base = sum.planes + at;
    Counters<Bits, Vectors> tally;
    tally.begin(sum, start, base);
    const u32* next = first;
    for (; next != untested; next += 4) tally.add(base, next);
    for (; (alive = tally.any_alive()) && next != last; next += 4) tally.add(base, next);
    added += static_cast<size_t>(next - first) + sum.exact.size();
    if (HWY_LIKELY(!alive)) continue;
#pragma GCC unroll 4
    for (size_t v = 0; v < Vectors; ++v) {
      if (!any_set(hn::Not(tally.dead[v]))) continue;
      keep(tally.dead[v], tally.counter[v], Bits, sum.limit, out);
      at += v * lanes;
      break;
    }
    break;
  }
  steps += added * Vectors;
  return alive;
}

template <u32 Bits>
size_t find_narrow(const PlaneSum& sum, size_t begin, size_t end, Survivors& out, size_t& steps) {
  // As many vectors as have registers for their counters share each offset and each test.
  constexpr size_t together = Bits > 3 ? 1 : lanes == 64 ? 4 : 2;
  size_t at = begin;
  if (together == 1 || !find_in_steps<Bits, together>(sum, at, end, out, steps))
    find_in_steps<Bits, 1>(sum, at, end, out, steps);
  return at;
}

size_t find_wide(const PlaneSum& sum, size_t begin, size_t end, Survivors& out, size_t& steps) {
  const u32 bits = std::max(8U, to_u32(std::bit_width(sum.limit)));
  for (size_t at = begin; at < end; at += lanes) {
    const u8* base = sum.planes + at;
    Bytes dead = rejected_by(sum.exact, base);
    Bytes counter[32];
    for (u32 bit = 0; bit < bits; ++bit)
      counter[bit] = splat(0 - (bias_for(bits, sum.limit) >> bit & 1));
    size_t added = 0;
    for (; added < sum.counted.size() && any_set(hn::Not(dead)); added += 256) {
      dead = hn::Or(dead, add_batch(counter, bits, base, batch_at(sum.counted, added)));
    }
    steps += std::min(added, sum.counted.size()) + sum.exact.size();
    if (any_set(hn::Not(dead))) {
      keep(dead, counter, bits, sum.limit, out);
      return at;
    }
  }
  return end;
}

size_t find_survivors(const PlaneSum& sum, size_t begin, size_t end, Survivors& out,
                      size_t& steps) {
  static constexpr std::array by_bits{find_narrow<0>, find_narrow<1>, find_narrow<2>,
                                      find_narrow<3>, find_narrow<4>, find_narrow<5>,
                                      find_narrow<6>, find_wide};
  return by_bits[std::min<size_t>(7, std::bit_width(sum.limit))](sum, begin, end, out, steps);
}

void count_planes(const PlaneSum& sum, size_t stripe, size_t starts, u32* out) {
  const hn::Repartition<u32, ByteTag> words;
  const hn::Rebind<u8, decltype(words)> quarter;
  const u32 bits = std::max(8U, to_u32(std::bit_width(sum.counted.size())));
  const size_t digits = ceil_div(bits, 8);
  for (size_t at = 0; at < stripe; at += lanes) {
    if (digits > 2) allow_interrupt();
    Bytes counter[32];
    for (size_t bit = 0; bit < 8 * digits; ++bit) counter[bit] = hn::Zero(bytes_tag);
    for (size_t added = 0; added < sum.counted.size(); added += 256) {
      add_batch(counter, bits, sum.planes + at, batch_at(sum.counted, added));
    }
    alignas(widest_vector) u8 bytes[32][lanes];
    for (size_t digit = 0; digit < digits; ++digit) {
      transpose_bits(counter + 8 * digit);
      for (size_t r = 8 * digit; r < 8 * digit + 8; ++r) hn::Store(counter[r], bytes_tag, bytes[r]);
    }
    for (size_t r = 0; r < 8 && r * stripe + at < starts; ++r) {
      const size_t first = r * stripe + at;
      u32 tail[lanes];
      u32* to = first + lanes <= starts ? out + first : tail;
      for (size_t lane = 0; lane < lanes; lane += lanes / 4) {
        auto value = hn::Zero(words);
        for (size_t digit = digits; digit-- > 0;) {
          value = hn::Or(hn::ShiftLeft<8>(value),
                         hn::PromoteTo(words, hn::LoadU(quarter, &bytes[8 * digit + r][lane])));
        }
        hn::StoreU(value, words, to + lane);
      }
      if (to == tail) std::copy_n(tail, starts - first, out + first);
    }
  }
}
