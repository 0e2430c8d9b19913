// Micro-benchmarks: each kernel on each vector target, and the construction of codes.
#include "cpu/kernels.hpp"
#include "cpu/transform.hpp"

#include <gpmatch/codes.hpp>

#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <set>

namespace {

using namespace gpmatch::detail;

constexpr size_t stripe = 2048;
constexpr size_t tile = 8 * stripe;
constexpr size_t stride = stripe + 1024;

/// A tile of random DNA with its four planes, after an empty one.
struct Tile {
  explicit Tile(const Kernels& kernels) {
    std::array<u8, 256> misses{};
    misses.fill(15);
    for (int base = 0; base < 4; ++base)
      misses["ACGT"[base]] = misses["acgt"[base]] = static_cast<u8>(15 ^ (1 << base));
    map = ByteMap::of(misses);
    std::generate_n(text.data(), text.size(), [&] { return "ACGT"[random() % 4]; });
    kernels.build_planes(text.data(), &map, stripe, stride, &planes[stride], stride, 4);
  }

  std::vector<u32> offsets(size_t length) {
    std::vector<u32> list(round_up(length, 16), 0);
    for (size_t at = 0; at < length; ++at) list[at] = to_u32((1 + random() % 4) * stride + at);
    return list;
  }

  std::mt19937 random{1};
  ByteMap map;
  Buffer<u8> text{2 * tile};
  Buffer<u8> planes{5 * stride};
  Buffer<u32> out{2 * tile};
};

template <class Body>
void repeat(benchmark::State& state, size_t items, Body body) {
  while (state.KeepRunning()) {
    body();
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * static_cast<i64>(items));
}

void build_planes(benchmark::State& state, const Kernels& kernels, Tile& t) {
  repeat(state, tile, [&] {
    kernels.build_planes(t.text.data(), &t.map, stripe, stripe + 20, &t.planes[stride], stride, 4);
  });
}

void search_20_k3(benchmark::State& state, const Kernels& kernels, Tile& t) {
  const std::vector<u32> offsets = t.offsets(20);
  Survivors survivors;
  size_t steps = 0;
  repeat(state, tile, [&] {
    for (size_t at = 0; at < stripe; at += kernels.vector_bytes)
      at = kernels.find_survivors({t.planes.data(), {}, offsets, 3}, at, stripe, survivors, steps);
  });
}

void count_1024(benchmark::State& state, const Kernels& kernels, Tile& t) {
  const std::vector<u32> offsets = t.offsets(1024);
  repeat(state, tile, [&] {
    kernels.count_planes({t.planes.data(), {}, offsets, 0}, stripe, tile, t.out.data());
  });
}

void ranges_16_bit(benchmark::State& state, const Kernels& kernels, Tile& t) {
  std::vector<RangeTerm> terms(1024);
  for (u32 at = 0; at < terms.size(); ++at) terms[at] = {at, to_u32(t.random()), 5000};
  const std::vector<u32> excused(terms.size());
  size_t steps = 0;
  repeat(state, terms.size() * vectors_per_range_sum * kernels.vector_bytes / 2, [&] {
    kernels.count_ranges(t.text.data(), 2, {terms, excused, UINT32_MAX}, t.out.data(), steps);
  });
}

void filter_keys(benchmark::State& state, const Kernels& kernels, Tile& t) {
  const Buffer<u32> occupied(size_t{1} << 15);
  u8* bits = t.planes.data();
  repeat(state, tile, [&] {
    kernels.split_bits(t.text.data(), &t.map, tile, bits, bits + stride, bits + 2 * stride);
    for (size_t at = 0; at < tile; at += lookups_per_call)
      kernels.find_keys({10, 0, occupied.data(), nullptr, nullptr, nullptr, nullptr},
                        {bits, bits + stride}, at, t.out.data());
  });
}

void fasta_lines(benchmark::State& state, const Kernels& kernels, Tile& t) {
  for (size_t at = 60; at < tile; at += 61) t.text[at] = '\n';
  AsciiSet letters{};
  letters.fill(0xF0);
  std::vector<u8> out(tile + widest_vector);
  repeat(state, tile, [&] {
    LinesTaken taken;
    kernels.take_fasta({t.text.data(), &t.text[tile], letters, out.data(), nullptr, {}}, taken);
  });
}

template <class Real>
void transform(benchmark::State& state) {
  const auto size = static_cast<size_t>(state.range(0));
  const auto plan = Transform<Real>::of(size);
  const Buffer<Real> work(plan->work_reals());
  repeat(state, size, [&] {
    plan->forward(
        work.data(), [](size_t, Real*) {}, [](size_t, Real*) {});
  });
}

/// Sets of 32, each element in two of them on average.
void build_code(benchmark::State& state) {
  std::mt19937 random(1);
  gpmatch::codes::SetSystem system{to_u32(state.range(0)), {}};
  while (system.sets.size() < system.universe / 16) {
    std::set<u32> set;
    while (set.size() < 32) set.insert(to_u32(random() % system.universe));
    system.sets.emplace_back(set.begin(), set.end());
  }
  repeat(state, system.universe,
         [&] { benchmark::DoNotOptimize(gpmatch::codes::SuperimposedCode(system, 0.5).length()); });
}

}  // namespace

BENCHMARK(transform<float>)->RangeMultiplier(8)->Range(1 << 10, 1 << 22);
BENCHMARK(transform<double>)->RangeMultiplier(8)->Range(1 << 10, 1 << 22);
BENCHMARK(build_code)->RangeMultiplier(8)->Range(1 << 15, 1 << 21)->Unit(benchmark::kMillisecond);

int main(int argc, char** argv) {
  for (const auto& [name, run] : {std::pair("build_planes", &build_planes),
                                  {"search_20_k3", search_20_k3},
                                  {"count_1024", count_1024},
                                  {"ranges_16_bit", ranges_16_bit},
                                  {"filter_keys", filter_keys},
                                  {"fasta_lines", fasta_lines}}) {
    for (const VectorTarget& target : vector_targets()) {
      benchmark::RegisterBenchmark((std::string(name) + '/' + std::string(target.name)).c_str(),
                                   [run = run, &target](benchmark::State& state) {
                                     Tile own(*target.kernels);
                                     run(state, *target.kernels, own);
                                   });
    }
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
