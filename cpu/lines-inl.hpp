// The usual lines of FASTA and FASTQ. Included once for each target by kernels.cpp.

/// Zero for the bytes that are in an AsciiSet.
HWY_INLINE Bytes strays(Bytes table, Bytes in) {
  alignas(16) static constexpr std::array<u8, 16> row_bits{1, 2, 4, 8, 16, 32, 64, 128,
                                                           1, 1, 1, 1, 1,  1,  1,  1};
  const Bytes row =
      hn::TableLookupBytes(hn::LoadDup128(bytes_tag, row_bits.data()), hn::ShiftRight<4>(in));
  return hn::AndNot(look_up_ascii(table, in), row);
}

HWY_INLINE hn::Mask<ByteTag> outside(Bytes table, Bytes in) {
  return hn::Ne(strays(table, in), hn::Zero(bytes_tag));
}

HWY_INLINE Bytes load_set(const AsciiSet& set) {
  alignas(16) const AsciiSet aligned = set;
  return hn::LoadDup128(bytes_tag, aligned.data());
}

/// Copies bytes up to the first that `stops` marks, and returns how many.
template <class Stops>
HWY_INLINE size_t copy_until(const u8* in, const u8* end, u8* out, Stops stops) {
  const auto size = static_cast<size_t>(end - in);
  for (size_t at = 0; at < size; at += lanes) {
    const Bytes part = load(in + at);
    hn::StoreU(part, bytes_tag, out + at);
    const intptr_t stop = hn::FindFirstTrue(bytes_tag, stops(part));
    if (stop >= 0) return std::min(size, at + static_cast<size_t>(stop));
  }
  return size;
}

struct NotLetter {
  Bytes table;
  HWY_INLINE hn::Mask<ByteTag> operator()(Bytes in) const { return outside(table, in); }
};

struct LineEnd {
  HWY_INLINE hn::Mask<ByteTag> operator()(Bytes in) const {
    return hn::Or(hn::Eq(in, splat('\n')), hn::Eq(in, splat('\r')));
  }
};

/// Steps over an LF or a CR LF, if one is at `in`.
HWY_INLINE bool pass_line_end(const u8*& in, const u8* end) {
  if (HWY_LIKELY(in < end && in[0] == '\n')) {
    ++in;
    return true;
  }
  if (end - in < 2 || in[0] != '\r' || in[1] != '\n') return false;
  in += 2;
  return true;
}

/// How many leading bytes are in the set.
HWY_INLINE size_t count_members(Bytes table, const u8* in, size_t size) {
  size_t at = 0;
  if (size >= lanes) {
    Bytes found = hn::Or(strays(table, load(in)), strays(table, load(in + size - lanes)));
    for (at = lanes - reinterpret_cast<uintptr_t>(in) % lanes; at + lanes < size; at += lanes)
      found = hn::Or(found, strays(table, hn::Load(bytes_tag, in + at)));
    if (!any_set(found)) return size;
  }
  for (at = 0; at < size; at += lanes) {
    const intptr_t stray = hn::FindFirstTrue(bytes_tag, outside(table, load(in + at)));
    if (stray >= 0) return std::min(size, at + static_cast<size_t>(stray));
  }
  return size;
}

/// Copies up to `most` lines of `width` bytes, while each has its `Ending`, and returns how many.
/// Knowing the width lets the processor run ahead: no line waits for the search for the last's end.
template <size_t Ending, size_t Copied>
HWY_INLINE size_t copy_lines(const u8* in, size_t width, size_t most, u8* out) {
  size_t lines = 0;
  for (; lines < most; ++lines, in += width + Ending, out += width) {
    if (std::memcmp(in + width, &"\r\n"[2 - Ending], Ending) != 0) break;
    __builtin_prefetch(in + 512);
    __builtin_prefetch(out + 512, 1);
    if constexpr (Copied == 0) {
      for (size_t at = 0; at < width; at += lanes) hn::StoreU(load(in + at), bytes_tag, out + at);
    } else {
      for (size_t at = 0; at < 64; at += lanes) hn::StoreU(load(in + at), bytes_tag, out + at);
      std::memcpy(out + 64, in + 64, Copied - 64);
    }
  }
  return lines;
}

/// Copies the leading lines of `width` letters, and returns how many. Letters are checked after
/// they are joined, when they fill whole vectors.
template <size_t Ending>
HWY_INLINE size_t join_lines(const u8* in, const u8* end, size_t width, Bytes table, u8* out) {
  const size_t room = static_cast<size_t>(end - in) / (width + Ending);
  // The group grows, so that little is copied in vain where stray bytes are common.
  size_t lines = 0;
  for (size_t group = 8; lines < room; group = std::min(2 * group, 8192 / width + 1)) {
    const u8* from = in + lines * (width + Ending);
    u8* to = out + lines * width;
    const size_t most = std::min(group, room - lines);
    const size_t copied = width <= 32 || width > 80 ? copy_lines<Ending, 0>(from, width, most, to)
                          : width > 64              ? copy_lines<Ending, 80>(from, width, most, to)
                                                    : copy_lines<Ending, 64>(from, width, most, to);
    const size_t letters = count_members(table, to, copied * width);
    if (letters < most * width)
      return lines + (letters == copied * width ? copied : letters / width);
    lines += most;
  }
  return lines;
}

void take_fasta(const LineJob& job, LinesTaken& result) {
  const Bytes table = load_set(job.alphabet);
  const auto [start, end, alphabet, letters, headers, marks] = job;
  LinesTaken taken{.at_line_start = result.at_line_start};
  const u8* in = start;
  while (in < end) {
    if (taken.at_line_start && *in == '>') {
      if (taken.records == marks.size()) break;
      const size_t size = copy_until(in + 1, end, headers + taken.header_bytes, LineEnd());
      const u8* next = in + 1 + size;
      if (!pass_line_end(next, end)) break;
      marks[taken.records++] = {to_u32(taken.letters), to_u32(size), to_u32(in - start)};
      taken.header_bytes += size;
      ++taken.lines;
      in = next;
      continue;
    }
    const bool whole_line = taken.at_line_start;
    const size_t width = copy_until(in, end, letters + taken.letters, NotLetter{table});
    taken.letters += width;
    in += width;
    const size_t ending = *in == '\r' ? 2 : 1;
    if (!pass_line_end(in, end)) {
      taken.at_line_start = whole_line && width == 0;
      break;
    }
    taken.at_line_start = true;
    ++taken.lines;
    if (!whole_line || width == 0 || *in == '>') continue;
    const size_t lines = ending == 1
                             ? join_lines<1>(in, end, width, table, letters + taken.letters)
                             : join_lines<2>(in, end, width, table, letters + taken.letters);
    in += lines * (width + ending);
    taken.letters += lines * width;
    taken.lines += lines;
  }
  taken.bytes = static_cast<size_t>(in - start);
  result = taken;
}

/// Whether all of `size` bytes, one or more, are ASCII and above the blank.
HWY_INLINE bool all_visible(const u8* in, size_t size) {
  const hn::RebindToSigned<ByteTag> tag;
  const auto blank = hn::Set(tag, ' ');
  if (size < lanes) {
    const auto visible = hn::Gt(hn::BitCast(tag, load(in)), blank);
    return hn::AllFalse(tag, hn::AndNot(visible, hn::FirstN(tag, size)));
  }
  auto least = hn::BitCast(tag, load(in + size - lanes));
  for (size_t at = 0; at + lanes < size; at += lanes)
    least = hn::Min(least, hn::BitCast(tag, load(in + at)));
  return hn::AllTrue(tag, hn::Gt(least, blank));
}

void take_fastq(const LineJob& job, LinesTaken& result) {
  const Bytes table = load_set(job.alphabet);
  const auto [start, end, alphabet, letters, headers, marks] = job;
  LinesTaken taken;
  const u8* record = start;
  while (taken.records < marks.size() && record < end && *record == '@') {
    const size_t header = copy_until(record + 1, end, headers + taken.header_bytes, LineEnd());
    const u8* in = record + 1 + header;
    if (!pass_line_end(in, end)) break;
    const size_t size = copy_until(in, end, letters + taken.letters, NotLetter{table});
    in += size;
    if (size == 0 || !pass_line_end(in, end) || in == end || *in++ != '+') break;
    if (!pass_line_end(in, end)) {
      if (static_cast<size_t>(end - in) < header || std::memcmp(in, record + 1, header) != 0) break;
      in += header;
      if (!pass_line_end(in, end)) break;
    }
    if (static_cast<size_t>(end - in) < size || !all_visible(in, size)) break;
    in += size;
    if (!pass_line_end(in, end)) break;
    marks[taken.records++] = {to_u32(taken.letters), to_u32(header), to_u32(record - start)};
    taken.letters += size;
    taken.header_bytes += header;
    record = in;
  }
  taken.bytes = static_cast<size_t>(record - start);
  taken.lines = 4 * taken.records;
  result = taken;
}
