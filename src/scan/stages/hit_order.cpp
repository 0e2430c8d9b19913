#include "scan/stages/hit_order.hpp"

#include <bit>
#include <numeric>

namespace gpmatch::detail {

// A radix sort, since hits crowd into repeats, and no comparison of them can be predicted.
void sort_hits(std::vector<Hit>& hits, size_t starts, size_t probes, std::vector<Hit>& spare) {
  const auto probe_bits = std::bit_width(probes - 1);
  const auto key_of = [=](const Hit& hit) { return u64{hit.start} << probe_bits | hit.probe; };
  constexpr size_t few = 64;
  if (hits.size() < few) {
    std::ranges::sort(hits, {}, key_of);
    return;
  }
  constexpr size_t most_digit_bits = 11;
  const size_t bits = probe_bits + std::bit_width(starts);
  const size_t passes =
      ceil_div(bits, std::min<size_t>(most_digit_bits, std::bit_width(hits.size())));
  const size_t digit_bits = ceil_div(bits, passes);
  const u64 mask = (u64{1} << digit_bits) - 1;
  std::array<u32, size_t{1} << most_digit_bits> places;
  spare.resize(hits.size());
  for (size_t shift = 0; shift < bits; shift += digit_bits, hits.swap(spare)) {
    std::fill_n(places.begin(), mask + 1, 0);
    for (const Hit& hit : hits) ++places[key_of(hit) >> shift & mask];
    std::exclusive_scan(places.begin(), places.begin() + mask + 1, places.begin(), 0U);
    Hit* const out = spare.data();
    // A store whose address comes from a load can hold up later loads, so those of a batch go
    // first.
    constexpr size_t batch = 4;
    size_t done = 0;
    for (; done + batch <= hits.size(); done += batch) {
      std::array<u64, batch> to{};
      for (size_t i = 0; i < batch; ++i) to[i] = key_of(hits[done + i]) >> shift & mask;
      for (u64& place : to) place = places[place]++;
      for (size_t i = 0; i < batch; ++i) out[to[i]] = hits[done + i];
    }
    for (; done < hits.size(); ++done)
      out[places[key_of(hits[done]) >> shift & mask]++] = hits[done];
  }
}

void sort_hits_by_probe(std::vector<Hit>& hits, size_t starts, size_t probes,
                        std::vector<Hit>& spare) {
  for (Hit& hit : hits) std::swap(hit.start, hit.probe);
  const auto [major, minor] = std::pair(probes, starts);
  sort_hits(hits, major, minor, spare);
  for (Hit& hit : hits) std::swap(hit.start, hit.probe);
}

void sort_matches(std::span<Match> matches) {
  std::ranges::sort(matches, {}, [](const Match& hit) {
    return std::tuple(hit.record, hit.position, hit.pattern, hit.strand, hit.length);
  });
}

}  // namespace gpmatch::detail
