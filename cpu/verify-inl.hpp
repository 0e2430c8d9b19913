// Checking the filter's candidates a word of symbols at a time. Included by kernels.cpp.

/// Moves the hits up over those with UINT32_MAX mismatches, and returns how many are left. This is
/// apart from checking, whose loads would wait for a store that might or might not move on.
HWY_INLINE size_t keep_true_hits(Hit* hits, size_t count) {
  Hit* kept = hits;
  for (const Hit hit : std::span(hits, count)) {
    *kept = hit;
    kept += hit.mismatches != UINT32_MAX ? 1 : 0;
  }
  return static_cast<size_t>(kept - hits);
}

/// Candidates in the order of a vector's lanes: four words for each in every array.
struct ShortBatch {
  static constexpr size_t size = 64;

  alignas(widest_vector) u32 misses[4 * size];
  alignas(widest_vector) u32 rest[4 * size];
  /// The text's low and high bits, the start, and the limit.
  alignas(widest_vector) u32 site[4 * size];
};

HWY_INLINE void check_batch(const PackedCheck& check, const ShortBatch& batch, size_t count,
                            Hit* hits) {
  const hn::Repartition<u32, ByteTag> words;
  const hn::RebindToSigned<decltype(words)> numbers;
  using Words = hn::Vec<decltype(words)>;
  const auto select = [&](Words mask, Words yes, Words no)
                          HWY_ATTR { return hn::Xor(no, hn::And(mask, hn::Xor(yes, no))); };
  const auto greater = [&](Words a, Words b) HWY_ATTR {
    return hn::VecFromMask(
        words, hn::RebindMask(words, hn::Gt(hn::BitCast(numbers, a), hn::BitCast(numbers, b))));
  };
  for (size_t at = 0; at < count; at += words_per_vector) {
    Words by_code[4];
    Words must_match, probe, piece, shape, low, high, start, limit;
    hn::LoadInterleaved4(words, batch.misses + 4 * at, by_code[0], by_code[1], by_code[2],
                         by_code[3]);
    hn::LoadInterleaved4(words, batch.rest + 4 * at, must_match, probe, piece, shape);
    hn::LoadInterleaved4(words, batch.site + 4 * at, low, high, start, limit);
    const Words misses =
        select(high, select(low, by_code[3], by_code[2]), select(low, by_code[1], by_code[0]));
    const Words mismatches = hn::PopulationCount(misses);
    Words faults =
        hn::Or(greater(mismatches, limit),
               hn::VecFromMask(words, hn::Ne(hn::And(misses, must_match), hn::Zero(words))));
    const Words key_length = hn::And(hn::ShiftRight<8>(shape), hn::Set(words, 31));
    Words earlier = hn::ShiftRight<16>(shape);
    for (u32 back = 0; back < check.most_earlier; ++back, earlier = hn::ShiftRight<3>(earlier)) {
      piece = hn::Shr(piece, key_length);
      faults = hn::Or(faults, greater(hn::And(earlier, hn::Set(words, 7)),
                                      hn::PopulationCount(hn::And(misses, piece))));
    }
    hn::StoreInterleaved3(start, probe, hn::Or(mismatches, faults), words,
                          reinterpret_cast<u32*>(hits + at));
  }
}

/// For probes that fit 32 bits. It writes up to a vector of hits too many.
template <bool Blurred>
size_t check_short(const PackedCheck& given, std::span<const Candidate> candidates, Hit* hits,
                   std::vector<Candidate>& doubtful) {
  const PackedCheck check = given;
  for (const Candidate each : candidates) {
    __builtin_prefetch(check.short_sources + each.source);
    __builtin_prefetch(check.text.low + each.position / 8);
    __builtin_prefetch(check.text.high + each.position / 8);
  }
  ShortBatch batch;
  for (size_t first = 0; first < candidates.size(); first += batch.size) {
    const size_t count = std::min(batch.size, candidates.size() - first);
    for (size_t i = 0; i < round_up(count, words_per_vector); ++i) {
      const Candidate each = candidates[first + std::min(i, count - 1)];
      const ShortSource& source = check.short_sources[each.source];
      std::memcpy(batch.misses + 4 * i, &source.misses, 16);
      std::memcpy(batch.rest + 4 * i, &source.must_match, 16);
      u32 start = each.position - source.offset;  // Wraps if before the window.
      u32 limit = check.limits[source.probe];
      if (HWY_UNLIKELY(start >= check.starts ||
                       (Blurred && to_u32(bits_at(check.blurred, start)) != 0))) {
        if (start < check.starts && i < count) doubtful.push_back(each);
        start = in_register(0);
        limit = UINT32_MAX;  // As -1, nothing is within it.
      }
      batch.site[4 * i] = in_register(to_u32(bits_at(check.text.low, start)));
      batch.site[4 * i + 1] = to_u32(bits_at(check.text.high, start));
      batch.site[4 * i + 2] = start;
      batch.site[4 * i + 3] = limit;
    }
    check_batch(check, batch, count, hits + first);
  }
  return keep_true_hits(hits, candidates.size());
}

size_t check_packed(const PackedCheck& given, std::span<const Candidate> candidates, Hit* hits,
                    std::vector<Candidate>& doubtful) {
  if (given.short_sources != nullptr) {
    const auto check_all = given.blurred == nullptr ? check_short<false> : check_short<true>;
    return check_all(given, candidates, hits, doubtful);
  }
  const PackedCheck check = given;
  for (const Candidate each : candidates) {
    __builtin_prefetch(check.sources + each.source);
    __builtin_prefetch(check.text.low + each.position / 8);
    __builtin_prefetch(check.text.high + each.position / 8);
  }
  for (const Candidate each : candidates) {
    const PackedProbe& probe = check.probes[check.sources[each.source].probe];
    __builtin_prefetch(&probe.misses);
    __builtin_prefetch(&probe.symbols);
  }
  size_t count = 0;
  for (const Candidate each : candidates) {
    const PieceSource source = check.sources[each.source];
    const u32 start = each.position - source.offset;  // Wraps if before the window.
    if (HWY_UNLIKELY(start >= check.starts)) continue;
    const PackedProbe& probe = check.probes[source.probe];
    const u64 low = bits_at(check.text.low, start);
    const u64 high = bits_at(check.text.high, start);
    const u64 misses = (~high & ((~low & probe.misses[0]) | (low & probe.misses[1]))) |
                       (high & ((~low & probe.misses[2]) | (low & probe.misses[3])));
    const u32 mismatches = to_u32(hwy::PopCount(misses));
    // Sums stand for conditions here, since no branch on them could be predicted.
    u32 faults =
        to_u32(mismatches > check.limits[source.probe]) + to_u32((misses & probe.must_match) != 0);
    const u64 blurred = check.blurred == nullptr ? 0 : bits_at(check.blurred, start);
    if (((blurred | PackedProbe::goes_on) & probe.symbols) != 0) {
      if (faults == 0) doubtful.push_back(each);
      continue;
    }
    const auto within = [&](u32 index) {
      const PackedPiece piece = check.pieces[index];
      return to_u32(static_cast<i32>(hwy::PopCount(misses & piece.symbols)) <= piece.errors);
    };
    for (u32 back = 1; back <= idle_pieces; ++back) faults += within(source.piece - back);
    for (u32 piece = source.first_piece; piece + idle_pieces < source.piece; ++piece)
      faults += within(piece);
    hits[count++] = {start, source.probe, faults == 0 ? mismatches : UINT32_MAX};
  }
  return keep_true_hits(hits, count);
}
