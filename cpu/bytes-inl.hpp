// Vectors of bytes, and table look-ups on them. Included once for each target by kernels.cpp.

using ByteTag = hn::CappedTag<u8, widest_vector>;
using Bytes = hn::Vec<ByteTag>;
constexpr ByteTag bytes_tag;
constexpr size_t lanes = hn::MaxLanes(ByteTag());

HWY_INLINE Bytes splat(unsigned value) {
  return hn::Set(bytes_tag, static_cast<u8>(value));
}

HWY_INLINE Bytes load(const u8* from) {
  return hn::LoadU(bytes_tag, from);
}

HWY_INLINE bool any_set(Bytes bits) {
  return !hn::AllTrue(bytes_tag, hn::Eq(bits, hn::Zero(bytes_tag)));
}

constexpr size_t no_map = 0;
constexpr size_t any_rows = 16;

/// Applies a ByteMap of at most `Rows` rows. Two rows, enough for letters, stay in registers.
template <size_t Rows>
HWY_INLINE Bytes map_bytes(const ByteMap& map, Bytes in) {
  if constexpr (Rows == no_map) return in;
  const Bytes row = hn::And(in, splat(map.row_mask));
  const Bytes column = hn::And(in, splat(15));
  Bytes out = splat(map.elsewhere);
  for (size_t r = 0; r < (Rows == any_rows ? map.row_count : Rows); ++r) {
    const Bytes found = hn::TableLookupBytes(hn::LoadDup128(bytes_tag, map.rows[r].data()), column);
    out = hn::IfThenElse(hn::Eq(row, splat(map.row_ids[r])), found, out);
  }
  return out;
}

HWY_INLINE hn::Mask<ByteTag> outside(Bytes table, Bytes in) {
  alignas(16) static constexpr std::array<u8, 16> row_bits{1, 2, 4, 8, 16, 32, 64, 128};
  const Bytes rows = hn::TableLookupBytes(table, hn::And(in, splat(15)));
  const Bytes row =
      hn::TableLookupBytes(hn::LoadDup128(bytes_tag, row_bits.data()), hn::ShiftRight<4>(in));
  return hn::Eq(hn::And(rows, row), hn::Zero(bytes_tag));
}

HWY_INLINE Bytes load_set(const AsciiSet& set) {
  alignas(16) const AsciiSet aligned = set;
  return hn::LoadDup128(bytes_tag, aligned.data());
}

// Knowing the width lets the processor run ahead: no line waits for the search for the last's end.
size_t join_lines(const u8* in, size_t size, size_t width, const AsciiSet& set, u8* out) {
  const Bytes table = load_set(set);
  const size_t whole = (width - 1) / lanes * lanes;
  const auto in_line = hn::FirstN(bytes_tag, width - whole);
  size_t lines = 0;
  for (; size > width && in[width] == '\n'; size -= width + 1, in += width + 1, out += width) {
    const Bytes last = load(in + whole);
    auto strays = hn::And(outside(table, last), in_line);
    for (size_t at = 0; at < whole; at += lanes) {
      const Bytes part = load(in + at);
      strays = hn::Or(strays, outside(table, part));
      hn::StoreU(part, bytes_tag, out + at);
    }
    hn::StoreU(last, bytes_tag, out + whole);
    if (!hn::AllFalse(bytes_tag, strays)) break;
    ++lines;
  }
  return lines;
}

size_t copy_members(const u8* in, size_t size, const AsciiSet& set, u8* out) {
  const Bytes table = load_set(set);
  for (size_t at = 0; at < size; at += lanes) {
    const Bytes part = load(in + at);
    hn::StoreU(part, bytes_tag, out + at);
    const intptr_t stray = hn::FindFirstTrue(bytes_tag, outside(table, part));
    if (stray >= 0) return std::min(size, at + static_cast<size_t>(stray));
  }
  return size;
}
