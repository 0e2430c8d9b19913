// Comparing a text with ranges of symbols, for the naive engine. Included by kernels.cpp.

template <class Stored>
bool count_ranges_of(const Stored* text, const RangeSum& sum, u32* misses, size_t& steps) {
  using Lane = std::make_signed_t<Stored>;
  const hn::CappedTag<Lane, widest_vector / sizeof(Lane)> tag;
  constexpr size_t width = lanes / sizeof(Lane);
  constexpr size_t vectors = vectors_per_range_sum;
  // Counts stay in lanes as narrow as the symbols, and move to `misses` before they can overflow.
  constexpr size_t terms_per_flush = sizeof(Lane) == 1 ? 112 : 1024;
  constexpr u32 sign = 1U << (8 * sizeof(Lane) - 1);
  const auto* symbols = reinterpret_cast<const Lane*>(text);

  for (size_t done = 0; done < sum.terms.size();) {
    const bool first_flush = done == 0;
    const size_t flush = std::min(sum.terms.size(), done + terms_per_flush);
    hn::Vec<decltype(tag)> counts[vectors];
    for (auto& count : counts) count = hn::Zero(tag);
    u64 allowed = 0;
    while (done < flush) {
      allowed = u64{sum.limit} + sum.excused[done / terms_per_check];
      const size_t check = std::min(flush, done + terms_per_check);
      for (steps += check - done; done < check; ++done) {
        // symbol - low > span as unsigned numbers, done with the signed comparison that x86 has.
        const RangeTerm term = sum.terms[done];
        const auto low = hn::Set(tag, static_cast<Lane>(term.low ^ sign));
        const auto span = hn::Set(tag, static_cast<Lane>(term.span ^ sign));
#pragma GCC unroll 8
        for (size_t v = 0; v < vectors; ++v) {
          const auto above = hn::Sub(hn::LoadU(tag, symbols + term.offset + v * width), low);
          counts[v] = hn::Sub(counts[v], hn::VecFromMask(tag, hn::Gt(above, span)));
        }
      }
      if (first_flush && allowed < done) {
        auto least = counts[0];
        for (const auto& count : counts) least = hn::Min(least, count);
        if (hn::AllTrue(tag, hn::Gt(least, hn::Set(tag, static_cast<Lane>(allowed))))) return false;
      }
    }
    Lane narrow[vectors * width];
    for (size_t v = 0; v < vectors; ++v) hn::StoreU(counts[v], tag, narrow + v * width);
    u32 least = UINT32_MAX;
    for (size_t i = 0; i < vectors * width; ++i) {
      misses[i] = (first_flush ? 0 : misses[i]) + static_cast<Stored>(narrow[i]);
      least = std::min(least, misses[i]);
    }
    if (least > allowed) return false;
  }
  if (sum.terms.empty()) std::fill_n(misses, vectors * width, 0);
  return true;
}

bool count_ranges(const void* text, size_t symbol_bytes, const RangeSum& sum, u32* misses,
                  size_t& steps) {
  if (symbol_bytes == 1) return count_ranges_of(static_cast<const u8*>(text), sum, misses, steps);
  if (symbol_bytes == 2) return count_ranges_of(static_cast<const u16*>(text), sum, misses, steps);
  return count_ranges_of(static_cast<const u32*>(text), sum, misses, steps);
}
