#include "engines/filter/coded_text.hpp"

#include <bit>
#include <utility>

namespace gpmatch::detail {
namespace {

/// Symbols that are translated, or gated, at once.
constexpr size_t tile_size = 32 * lookups_per_call;
constexpr size_t wild_string = 3;
constexpr size_t gap_string = 4;
constexpr size_t string_count = 6;

}  // namespace

CodedText::Tables::Tables(const MatchGraph& graph, const Coding& coding)
    : segments_(graph.segments()),
      codes_{graph.by_segment(coding.codes), {}},
      marks_{codes_.by_segment, {}} {
  for (u8& code : codes_.by_segment) code %= Coding::wild;
  for (u8& marks : marks_.by_segment) marks /= Coding::wild;
  if (graph.type().bytes > 1) return;
  for (Part* part : {&codes_, &marks_})
    part->by_byte = ByteMap::of(segments_.by_byte(part->by_segment));
}

void CodedText::encode(const Tables& tables, Symbols text) {
  kernels_ = &tables.kernels_;
  size_ = text.size();
  stride_ = round_up(size_, lookups_per_call) / 8 + lookups_per_call / 4;
  strings_.ensure(string_count * stride_ + 8);
  is_woven_ = false;
  // Only blurred symbols have other marks.
  marked_ = split(tables, tables.codes_, text, 0);
  if (marked_) split(tables, tables.marks_, text, wild_string);
}

bool CodedText::split(const Tables& tables, const Tables::Part& part, Symbols text,
                      size_t first_string) {
  const auto split_at = [&](const void* bytes, const ByteMap* map, size_t first, size_t count) {
    u8* const to = string(first_string) + first / 8;
    return kernels_->split_bits(static_cast<const u8*>(bytes), map, count, to, to + stride_,
                                to + 2 * stride_);
  };
  if (part.by_byte) return split_at(text.data(), &*part.by_byte, 0, size_);
  bool any_third = false;
  u32* segments = segments_.ensure(tile_size);
  u8* codes = codes_.ensure(tile_size);
  for (size_t first = 0; first < size_; first += tile_size) {
    const size_t count = std::min(tile_size, size_ - first);
    tables.segments_.translate(text.subview(first, count), segments);
    std::transform(segments, segments + count, codes,
                   [&](u32 each) { return part.by_segment[each]; });
    any_third |= split_at(codes, nullptr, first, count);
  }
  return any_third;
}

WovenBits CodedText::woven() {
  u8* const bytes = woven_.ensure(2 * stride_) + 16;
  if (!is_woven_) kernels_->weave_bits(bits(), size_, bytes);
  is_woven_ = true;
  return {bytes};
}

u64 CodedText::word(size_t index, size_t at) const {
  u64 bits = 0;
  std::memcpy(&bits, string(index) + 8 * at, sizeof bits);
  return bits;
}

size_t CodedText::next_wild(size_t begin, size_t end) const {
  for (size_t at = begin; marked_ && at < end; at += 64 - at % 64) {
    if (const u64 wild = word(wild_string, at / 64) >> at % 64; wild != 0)
      return std::min(end, at + std::countr_zero(wild));
  }
  return end;
}

// With a word more on each side, any alignment that covers one of them covers enough of the gap.
bool CodedText::in_gap(size_t first, size_t count) const {
  if (!marked_ || first == 0 || first + count + 64 > size_) return false;
  for (size_t at = first / 64 - 1; at <= (first + count) / 64; ++at) {
    if (word(gap_string, at) != UINT64_MAX) return false;
  }
  return true;
}

std::span<const u32> CodedText::open_starts(std::span<const GateTerm> gate, size_t starts) {
  std::array<u64, tile_size / 64> open;
  size_t total = 0;
  for (size_t first = 0; first < starts; first += tile_size) {
    const size_t words = ceil_div(std::min(tile_size, starts - first), 64);
    for (size_t at = 0; at < words; ++at) open[at] = in_gap(first + 64 * at, 64) ? 0 : UINT64_MAX;
    for (const GateTerm term : gate)
      kernels_->apply_gate(bits(), first + term.offset, term.codes, open.data(), words);
    open_.resize(std::max(open_.size(), total + 64 * words + list_overrun));
    total += kernels_->list_bits(open.data(), words, to_u32(first), open_.data() + total);
  }
  while (total > 0 && open_[total - 1] >= starts) --total;
  open_count_ = total;
  has_words_ = false;
  return {open_.data(), total};
}

const SiteWords* CodedText::open_words() {
  if (!std::exchange(has_words_, true)) {
    kernels_->gather_words(bits(), {open_.data(), open_count_},
                           words_.ensure(std::bit_ceil(open_count_ + lookups_per_call)));
  }
  return words_.data();
}

}  // namespace gpmatch::detail
