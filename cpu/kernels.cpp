// Compiles the kernels for every vector target, and picks one at run time.
//
// Only Highway's headers are used. Its library times the processor's clock as it loads, which
// costs more than reading a bacterial genome, so the processor is asked directly.
#include "cpu/kernels.hpp"

#include "support/fail.hpp"
#include "support/interrupt.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/kernels.cpp"
#include <hwy/foreach_target.h>  // Includes this file once for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gpmatch::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

#include "cpu/bytes-inl.hpp"
#include "cpu/keys-inl.hpp"
#include "cpu/lines-inl.hpp"
#include "cpu/packed-inl.hpp"
#include "cpu/planes-inl.hpp"
#include "cpu/ranges-inl.hpp"
#include "cpu/sites-inl.hpp"
#include "cpu/spectra-inl.hpp"
#include "cpu/verify-inl.hpp"
// It uses the others.
#include "cpu/edits-inl.hpp"

constexpr Kernels all_kernels{
    .vector_bytes = lanes,
    .build_planes = build_planes,
    .find_survivors = find_survivors,
    .count_planes = count_planes,
    .cut_into_tracks = cut_into_tracks,
    .sweep_edits = sweep_edits,
    .banded_edits = banded_edits,
    .count_ranges = count_ranges,
    .split_bits = split_bits,
    .apply_gate = apply_gate,
    .list_bits = list_bits,
    .find_keys = find_keys,
    .find_keys_at = find_keys_at,
    .sift_positions = sift_positions,
    .scan_buckets = scan_buckets,
    .keys_from = keys_from,
    .keys_at = keys_at,
    .collect_sites = collect_sites,
    .gather_words = gather_words,
    .keys_in = keys_in,
    .weave_bits = weave_bits,
    .build_site_planes = build_site_planes,
    .compare_sites = compare_sites,
    .check_packed = check_packed,
    .map_text = map_text,
    .channels_among = channels_among,
    .floats = spectrum_kernels<float>,
    .doubles = spectrum_kernels<double>,
    .take_fasta = take_fasta,
    .take_fastq = take_fastq,
    .unpack_bases = unpack_bases,
};

}  // namespace
}  // namespace gpmatch::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gpmatch::detail {
namespace {

std::vector<VectorTarget> find_targets() {
  std::vector<VectorTarget> targets;
  const auto offer = [&](std::string_view name, const Kernels* compiled, bool supported) {
    if (compiled != nullptr && supported) targets.push_back({name, compiled});
  };
#if HWY_ARCH_X86
  __builtin_cpu_init();
  const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  offer("AVX-512", HWY_CHOOSE_AVX3(all_kernels), avx512);
  offer("AVX2", HWY_CHOOSE_AVX2(all_kernels), avx2);
  offer("SSE4", HWY_CHOOSE_SSE4(all_kernels), sse4);
#endif
  offer("baseline", &HWY_STATIC_DISPATCH(all_kernels), true);
  return targets;
}

const VectorTarget* target_named(std::string_view name) {
  std::string known;
  for (const VectorTarget& target : vector_targets()) {
    if (target.name == name) return &target;
    known += fmt::format(" {}", target.name);
  }
  fail("GPMATCH_TARGET: this processor has no vector target '{}'; it has{}", name, known);
}

std::atomic<const VectorTarget*>& chosen_target() {
  static std::atomic<const VectorTarget*> chosen = [] {
    const char* name = std::getenv("GPMATCH_TARGET");
    return name == nullptr || *name == '\0' ? vector_targets().data() : target_named(name);
  }();
  return chosen;
}

}  // namespace

const std::vector<VectorTarget>& vector_targets() {
  static const std::vector<VectorTarget> targets = find_targets();
  return targets;
}

const VectorTarget& vector_target() {
  return *chosen_target();
}

void use_vector_target(std::string_view name) {
  chosen_target() = target_named(name);
}

ByteMap ByteMap::of(const std::array<u8, 256>& values) {
  constexpr size_t case_bit = 0x20;
  std::array<u32, 256> uses{};
  bool case_blind = true;
  for (size_t byte = 0; byte < 256; ++byte) {
    ++uses[values[byte]];
    case_blind = case_blind && values[byte] == values[byte ^ case_bit];
  }
  ByteMap map;
  map.elsewhere = static_cast<u8>(std::ranges::max_element(uses) - uses.begin());
  map.row_mask = case_blind ? 0xF0 ^ case_bit : 0xF0;
  map.row_ids.fill(1);  // No row has this id, so spare rows never apply.
  for (size_t row = 0; row < 256; row += 16) {
    const auto entries = std::span(values).subspan(row, 16);
    if ((row & map.row_mask) != row || std::ranges::count(entries, map.elsewhere) == 16) continue;
    map.row_ids[map.row_count] = static_cast<u8>(row);
    std::ranges::copy(entries, map.rows[map.row_count++].begin());
  }
  return map;
}

}  // namespace gpmatch::detail
#endif
