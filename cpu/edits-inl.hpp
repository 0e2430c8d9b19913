// Myers' recurrence with a bit for each track of text, so that it has no shift and no carry.
// Included by kernels.cpp.

/// Where a cell is one more, and where one less, than its neighbour.
struct Deltas {
  /// GCC would copy the whole through memory, in halves.
  HWY_INLINE void set(Bytes new_plus, Bytes new_minus) {
    plus = new_plus;
    minus = new_minus;
  }

  Bytes plus;
  Bytes minus;
};

/// Takes the differences along a cell's upper and left edges, and leaves those along its lower and
/// right. Returns where it is one more than the cell diagonally before it.
HWY_INLINE Bytes edit_cell(Bytes misses, Deltas& across, Deltas& down) {
  const Bytes grows = hn::AndNot(across.minus, hn::AndNot(down.minus, misses));
  const Bytes plus = across.plus;
  const Bytes minus = across.minus;
  across.set(hn::Or(down.minus, hn::AndNot(down.plus, grows)), hn::AndNot(grows, down.plus));
  down.set(hn::Or(minus, hn::AndNot(plus, grows)), hn::AndNot(grows, plus));
  return grows;
}

/// A number for each track, in two's complement.
template <u32 Bits>
struct SlicedNumber {
  HWY_INLINE void set(i64 value) {
    const hn::Repartition<u32, ByteTag> words;
    const auto whole = hn::Set(words, to_u32(value));
    for (u32 bit = 0; bit < Bits; ++bit)
      bits[bit] = hn::BitCast(
          bytes_tag, hn::VecFromMask(words, hn::TestBit(whole, hn::Set(words, 1U << bit))));
  }

  HWY_INLINE void add(const Deltas& change) {
    Bytes carry = hn::Or(change.plus, change.minus);
    for (Bytes& bit : bits) {
      const Bytes passes = hn::Xor(bit, change.minus);
      bit = hn::Xor(bit, carry);
      carry = hn::And(carry, passes);
    }
  }

  [[nodiscard]] HWY_INLINE Bytes negative() const { return bits[Bits - 1]; }

  Bytes bits[Bits];
};

template <class Visit>
HWY_INLINE void for_each_track(const u8* marks, Visit visit) {
  for (u32 word = 0; word < lanes; word += 8) {
    for (u64 rest = word_at(marks + word); rest != 0; rest &= rest - 1) {
      const u32 bit = to_u32(hwy::Num0BitsBelowLS1Bit_Nonzero64(rest));
      visit(word + bit / 8, bit % 8);
    }
  }
}

void cut_into_tracks(const u8* plane, size_t track_size, size_t columns, u8* out) {
  // Four rounds of interleaving transpose each block of 16 bytes across 16 vectors.
  constexpr size_t side = 16;
  for (size_t first = 0; first < lanes; first += side) {
    for (size_t column = 0; column < columns; column += lanes) {
      Bytes rows[2][side];
#pragma GCC unroll 16
      for (size_t r = 0; r < side; ++r)
        rows[0][r] = load(plane + (first + r) * track_size + column);
#pragma GCC unroll 4
      for (size_t round = 0; round < 4; ++round) {
        const Bytes* const from = rows[round % 2];
#pragma GCC unroll 8
        for (size_t r = 0; r < side / 2; ++r) {
          rows[1 - round % 2][2 * r] = hn::InterleaveLower(bytes_tag, from[r], from[r + 8]);
          rows[1 - round % 2][2 * r + 1] = hn::InterleaveUpper(bytes_tag, from[r], from[r + 8]);
        }
      }
#pragma GCC unroll 16
      for (size_t r = 0; r < side; ++r) {
        alignas(widest_vector) u8 bytes[lanes];
        hn::Store(rows[0][r], bytes_tag, bytes);
        for (size_t block = 0; block < lanes; block += side)
          std::memcpy(out + (column + block + r) * lanes + first, bytes + block, side);
      }
    }
  }
}

template <bool First>
HWY_INLINE void sweep_rows(const EditSweep& sweep, const u32* rows) {
  Deltas down[rows_per_pass];
  size_t offsets[rows_per_pass];
  for (size_t row = 0; row < rows_per_pass; ++row) {
    down[row].set(splat(0xFF), splat(0));
    offsets[row] = rows[row];
  }
  const u8* column = sweep.planes;
  const i64 step = sweep.step;
  u8* const end = sweep.deltas + 2 * lanes * sweep.columns;
  for (u8* deltas = sweep.deltas; deltas != end; deltas += 2 * lanes, column += step) {
    Deltas across{splat(0), splat(0)};
    if (!First) across.set(load(deltas), load(deltas + lanes));
#pragma GCC unroll 8
    for (size_t row = 0; row < rows_per_pass; ++row)
      edit_cell(hn::Load(bytes_tag, column + offsets[row]), across, down[row]);
    hn::Store(across.plus, bytes_tag, deltas);
    hn::Store(across.minus, bytes_tag, deltas + lanes);
  }
}

HWY_NOINLINE void list_ends(const u8* bits, u32 count, u32 column, u32 limit,
                            std::vector<EditEnd>& out) {
  for_each_track(bits + (count - 1) * lanes, [&](u32 byte, u32 row) {
    u32 value = 0;
    for (u32 bit = 0; bit < count; ++bit) value |= (bits[bit * lanes + byte] >> row & 1U) << bit;
    out.push_back({to_u32(row * lanes + byte), column, value - (1U << count) + limit + 1});
  });
}

/// Totals the last row, less the limit and one, so that an end is where that is negative.
template <u32 Bits>
bool find_ends(const EditSweep& sweep, size_t most, std::vector<EditEnd>& out) {
  SlicedNumber<Bits> score;
  score.set(std::ssize(sweep.rows) - sweep.limit - 1);
  const u8* const deltas = sweep.deltas;
  const size_t columns = sweep.columns;
  for (size_t column = 0; column < columns; ++column) {
    score.add({load(deltas + 2 * lanes * column), load(deltas + 2 * lanes * column + lanes)});
    if (HWY_LIKELY(!any_set(score.negative())) || column < sweep.warm_up) continue;
    alignas(widest_vector) u8 bits[Bits * lanes];
    for (u32 bit = 0; bit < Bits; ++bit) hn::Store(score.bits[bit], bytes_tag, bits + bit * lanes);
    list_ends(bits, Bits, to_u32(column - sweep.warm_up), sweep.limit, out);
    if (out.size() > most) return false;
    for (u32 bit = 0; bit < Bits; ++bit) score.bits[bit] = load(bits + bit * lanes);
  }
  return true;
}

bool sweep_edits(const EditSweep& sweep, size_t most, std::vector<EditEnd>& out) {
  sweep_rows<true>(sweep, sweep.rows.data());
  for (size_t row = rows_per_pass; row < sweep.rows.size(); row += rows_per_pass) {
    if (row % (64 * rows_per_pass) == 0) allow_interrupt();
    sweep_rows<false>(sweep, &sweep.rows[row]);
  }
  const size_t range = std::max<size_t>(sweep.limit + 1, excess(sweep.rows.size(), sweep.limit));
  const auto find = range <= 32 ? find_ends<6> : range <= 512 ? find_ends<10> : find_ends<28>;
  return find(sweep, most, out);
}

/// The last row of a band. A cell outside it is taken to be an indel from the one inside. `Indels`
/// is 0 for any number.
template <u32 Indels>
struct SlicedBand {
  HWY_INLINE void begin(const BandedEdits& job) {
    const size_t indels = Indels == 0 ? job.indels : Indels;
    for (size_t at = 0; at < width(job); ++at)
      across[at].set(splat(at > indels ? 0xFF : 0), splat(at > indels ? 0 : 0xFF));
    score.set(static_cast<i64>(indels) - job.limit - 1);
  }

  HWY_INLINE void copy(const BandedEdits& job, const SlicedBand& other) {
    for (size_t at = 0; at < width(job); ++at)
      across[at].set(other.across[at].plus, other.across[at].minus);
    for (u32 bit = 0; bit < 6; ++bit) score.bits[bit] = other.score.bits[bit];
  }

  HWY_INLINE Bytes take_row(const BandedEdits& job, const u8* plane) {
    Deltas down{splat(0xFF), splat(0)};
    Bytes lowest = splat(0);
    for (size_t at = 0; at < width(job); ++at, plane += lanes) {
      at + 1 < width(job) ? across[at].set(across[at + 1].plus, across[at + 1].minus)
                          : across[at].set(splat(0xFF), splat(0));
      const Bytes grows = edit_cell(hn::Load(bytes_tag, plane), across[at], down);
      if (at == 0) lowest = grows;
    }
    return lowest;
  }

  /// Returns the carry out of the score's lowest bit.
  HWY_INLINE Bytes take_two_rows(const BandedEdits& job, const u8* column, const u32* rows) {
    const Bytes grows = take_row(job, column + rows[0]);
    return full_add(score.bits[0], grows, take_row(job, column + lanes + rows[1]));
  }

  HWY_INLINE void take_rows(const BandedEdits& job, const u32* rows, size_t first, size_t end) {
    static_assert(banded_row_step == 4);
    for (size_t row = first; row < end; row += 4) {
      const u8* const column = job.planes + row * lanes;
      const Bytes twos = take_two_rows(job, column, rows + row);
      Bytes carry =
          full_add(score.bits[1], twos, take_two_rows(job, column + 2 * lanes, rows + row + 2));
      for (u32 bit = 2; bit < 6; ++bit) carry = half_add(score.bits[bit], carry);
    }
  }

  /// Where some diagonal is within the limit.
  [[nodiscard]] HWY_INLINE Bytes within(const BandedEdits& job) const {
    SlicedNumber<6> moving;
    for (u32 bit = 0; bit < 6; ++bit) moving.bits[bit] = score.bits[bit];
    Bytes any = moving.negative();
    for (size_t at = 1; at < width(job); ++at) {
      moving.add(across[at]);
      any = hn::Or(any, moving.negative());
    }
    return any;
  }

  static HWY_INLINE size_t width(const BandedEdits& job) {
    return 2 * size_t{Indels == 0 ? job.indels : Indels} + 1;
  }

  Deltas across[2 * (Indels == 0 ? most_banded_indels : Indels) + 1];
  /// Of the lowest diagonal, less the limit and one.
  SlicedNumber<6> score;
};

template <u32 Indels>
void banded_edits_with(const BandedEdits& given, std::vector<BandedFit>& out) {
  const BandedEdits job = given;
  // In DNA, few vectors of chance sites last for this many rows.
  const size_t untested =
      std::clamp(round_up(3 * job.limit + 4, banded_row_step), job.shared, job.length);
  SlicedBand<Indels> common;
  common.begin(job);
  common.take_rows(job, job.rows.data(), 0, job.shared);
  for (size_t first = 0, probe = 0; first < job.rows.size(); first += job.length, ++probe) {
    SlicedBand<Indels> band;
    band.copy(job, common);
    Bytes within;
    for (size_t row = job.shared, end = untested;; row = end, end += banded_row_step) {
      band.take_rows(job, &job.rows[first], row, end);
      within = band.within(job);
      if (HWY_LIKELY(!any_set(within)) || end == job.length) break;
    }
    if (HWY_LIKELY(!any_set(within))) continue;
    alignas(widest_vector) u8 marks[lanes];
    hn::Store(within, bytes_tag, marks);
    for_each_track(marks, [&](u32 byte, u32 row) {
      out.push_back({to_u32(probe), to_u32(row * lanes + byte)});
    });
  }
}

void banded_edits(const BandedEdits& job, std::vector<BandedFit>& out) {
  const auto run = job.indels == 1   ? banded_edits_with<1>
                   : job.indels == 2 ? banded_edits_with<2>
                                     : banded_edits_with<0>;
  run(job, out);
}
