// The list of engines.
#include "engines/engine.hpp"
#include "support/fail.hpp"

#include <array>

namespace gpmatch {
namespace detail {

std::span<const EngineEntry> engine_table() {
  using enum EngineEntry::Counts;
  static constexpr auto table = std::to_array<EngineEntry>({
      {Engine::naive, "naive", propose_naive, false, exact, propose_naive_ends},
      {Engine::bitslice, "bitslice", propose_bitslice, true, exact, propose_bitslice_ends},
      {Engine::filter, "filter", propose_filter, false, exact},
      {Engine::fft, "fft", propose_fft, true, exact},
      {Engine::sparse, "sparse", propose_sparse, true, exact},
      {Engine::intervals, "intervals", propose_intervals, true, exact},
      {Engine::hash_d, "hash-d", propose_hash_d, true, probably_close},
      {Engine::hash_s, "hash-s", propose_hash_s, true, probably_close},
      {Engine::code_d, "code-d", propose_code_d, true, close},
      {Engine::code_s, "code-s", propose_code_s, true, close},
  });
  return table;
}

const EngineEntry& entry_of(Engine engine) {
  for (const EngineEntry& entry : engine_table()) {
    if (entry.engine == engine) return entry;
  }
  fail("there is no engine number {}", static_cast<int>(engine));
}

Proposal propose(const EngineEntry& entry, const EngineJob& job) {
  if (job.device == Device::gpu && !entry.uses_backend) return refuse("it runs only on the CPU");
  if (job.graph.opaque() && entry.engine != Engine::naive) {
    return refuse(
        "an edge oracle alone cannot list what a symbol matches; add the degree and "
        "neighbour oracles, or the text alphabet");
  }
  if (job.task == Task::mismatches && entry.counts != EngineEntry::Counts::exact &&
      !job.options.epsilon) {
    return refuse("its counts are approximate, so it needs an epsilon");
  }
  if (job.indels() == 0) return entry.propose(job);
  if (entry.propose_ends == nullptr) return refuse("it allows no indels; naive and bitslice do");
  if (job.device == Device::gpu) return refuse("with indels it runs only on the CPU");
  return entry.propose_ends(job);
}

}  // namespace detail

std::vector<Engine> engines() {
  std::vector<Engine> all;
  for (const auto& entry : detail::engine_table()) all.push_back(entry.engine);
  return all;
}

std::string_view name(Engine engine) {
  return engine == Engine::automatic ? "auto" : detail::entry_of(engine).name;
}

}  // namespace gpmatch
