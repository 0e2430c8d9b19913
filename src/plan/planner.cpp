#include "plan/planner.hpp"

#include "dispatch/devices.hpp"
#include "support/fail.hpp"
#include "support/interrupt.hpp"

#include <bit>
#include <map>

namespace gpmatch::detail {
namespace {

/// A job that the CPU does sooner than this never looks for a GPU.
constexpr double gpu_worthy_ns = 2e8;

using Admit = std::function<bool(const Choice&)>;

Choice cheapest(const std::vector<Choice>& choices, const Admit& admit = {}) {
  const Choice* best = nullptr;
  for (const Choice& choice : choices) {
    if (!choice.possible() || (admit && !admit(choice))) continue;
    if (best == nullptr || choice.nanoseconds() < best->nanoseconds()) best = &choice;
  }
  return best == nullptr ? Choice{} : *best;
}

/// Asks one engine, or all.
std::vector<Choice> ask_on(Device device, const EngineJob& job, Engine only) {
  auto placed = std::make_shared<EngineJob>(job);
  placed->device = device;
  std::vector<Choice> choices;
  for (const EngineEntry& entry : engine_table()) {
    if (only != Engine::automatic && entry.engine != only) continue;
    if (device == Device::gpu && !entry.uses_backend && job.options.device != Device::gpu) continue;
    allow_interrupt();
    choices.push_back({&entry, placed, propose(entry, *placed)});
  }
  return choices;
}

/// Starts and measures the GPU if even the fastest could beat `cpu`. Returns whether it is ready.
bool gpu_is_a_rival(const EngineJob& job, Engine only, const Choice& cpu) {
  const unsigned number = job.options.gpu_number;
  if (!cpu.possible() || cpu.nanoseconds() <= gpu_worthy_ns || !gpu_may_serve(number)) return false;
  if (gpu_started(number)) return true;
  const Choice ideal = cheapest(ask_on(Device::gpu, job, only));
  if (!ideal.possible() || ideal.nanoseconds() >= cpu.nanoseconds()) return false;
  const GpuState gpu = gpu_state(number);
  if (gpu.module == nullptr && job.options.on_warning)
    job.options.on_warning("going on on the CPU: " + gpu.description);
  return gpu.module != nullptr;
}

/// Asks on each device that the options allow.
std::vector<Choice> ask(const EngineJob& job, Engine only) {
  if (job.options.device != Device::automatic) return ask_on(job.options.device, job, only);
  std::vector<Choice> choices = ask_on(Device::cpu, job, only);
  if (gpu_is_a_rival(job, only, cheapest(choices)))
    std::ranges::move(ask_on(Device::gpu, job, only), std::back_inserter(choices));
  return choices;
}

double total_ns(const std::vector<Choice>& parts) {
  double sum = 0;
  for (const Choice& part : parts)
    sum += part.possible() ? part.nanoseconds() : std::numeric_limits<double>::infinity();
  return sum;
}

/// Gives probes of very different lengths to different engines.
std::vector<Choice> split_by_length(const EngineJob& job) {
  std::map<size_t, std::vector<u32>> by_length;
  for (const u32 probe : job.probes) {
    by_length[std::bit_width(job.graph.probe(probe).length() / 256) / 3].push_back(probe);
  }
  std::map<const EngineEntry*, std::vector<u32>> by_engine;
  for (const auto& [scale, probes] : by_length) {
    const EngineEntry* entry =
        by_length.size() == 1
            ? nullptr
            : cheapest(ask(job.with_probes(probes, by_length.size()), Engine::automatic)).entry;
    by_engine[entry].insert(by_engine[entry].end(), probes.begin(), probes.end());
  }
  std::vector<Choice> parts;
  for (auto& [entry, probes] : by_engine) {
    std::ranges::sort(probes);
    parts.push_back(cheapest(ask(job.with_probes(probes, by_engine.size()), Engine::automatic)));
  }
  return parts;
}

/// Gives the filter the probes that it serves well, and splits the rest by length.
std::vector<Choice> split(const EngineJob& job) {
  const std::vector<u32> filtered = job.options.device == Device::gpu
                                        ? std::vector<u32>{}
                                        : probes_worth_filtering(job.with_probes(job.probes, 2));
  if (filtered.empty() || filtered.size() == job.probes.size()) return split_by_length(job);
  std::vector<u32> rest;
  std::ranges::set_difference(job.probes, filtered, std::back_inserter(rest));
  std::vector<Choice> parts = split_by_length(job.with_probes(rest, 2));
  parts.push_back(cheapest(ask(job.with_probes(filtered, 2), Engine::filter)));
  return parts;
}

/// Adds, while the last engine could be ruined by its text, the cheapest that is much safer.
Chain with_fallbacks(Choice first, const std::vector<Choice>& whole_job) {
  Chain chain{std::move(first)};
  const EngineJob& job = *chain.front().job;
  if (job.task != Task::search || job.options.engine != Engine::automatic) return chain;
  const bool whole = job.probes.size() == whole_job.front().job->probes.size();
  const std::vector<Choice> others = whole ? whole_job : ask(job, Engine::automatic);
  const auto worst = [](const Choice& choice) {
    return std::max(choice.proposal.per_start, choice.proposal.worst_per_start);
  };
  for (;;) {
    // The GPU's large blocks would slow an engine on the CPU, for the sake of a rare block.
    Choice next = cheapest(others, [&](const Choice& other) {
      return 2 * worst(other) < worst(chain.back()) &&
             (job.device == Device::gpu || other.job->device == Device::cpu);
    });
    if (!next.possible()) return chain;
    chain.push_back(std::move(next));
  }
}

/// What some engines come to together.
struct Totals {
  explicit Totals(const std::vector<Choice>& parts) : ns(total_ns(parts)) {
    for (const Choice& part : parts) {
      if (!part.possible()) continue;
      per_start += part.proposal.per_start;
      setup += part.proposal.setup;
      bytes += part.proposal.bytes;
      block = std::max(block, real(part.proposal.least_block));
      on_gpu = on_gpu || part.job->device == Device::gpu;
    }
  }

  double ns;
  double per_start = 0;
  double setup = 0;
  double bytes = 0;
  double block = 1 << 16;
  bool on_gpu = false;
};

/// Keeps the first plan, and up to two that the model may have wronged and that are cheap to try.
void keep_contenders(const EngineJob& job, std::vector<std::vector<Choice>>& plans) {
  const Totals best(plans.front());
  const bool may_race = job.options.engine == Engine::automatic && is_exact(job.task, job.options);
  double bytes = best.bytes;
  size_t kept = 1;
  for (size_t index = 1; index < plans.size() && kept < 3 && may_race && !best.on_gpu; ++index) {
    const Totals other(plans[index]);
    const double block = std::max(best.block, other.block);
    const double trial_ns = other.setup + 2 * block * (other.per_start - best.per_start);
    if (other.on_gpu || other.ns > 2.5 * best.ns || trial_ns > 0.07 * best.ns * job.threads ||
        12 * block > real(job.length) || bytes + other.bytes > real(job.memory))
      continue;
    bytes += other.bytes;
    std::swap(plans[kept++], plans[index]);
  }
  plans.resize(kept);
}

[[noreturn]] void explain_refusal(const EngineJob& job, const std::vector<Choice>& refused) {
  const Choice& choice = refused.size() == 1 || job.options.device != Device::gpu
                             ? refused.front()
                             : *std::ranges::find(refused, true, [](const Choice& c) {
                                 return c.entry->uses_backend;
                               });
  const bool device_fault = job.options.device == Device::gpu && !choice.entry->uses_backend;
  throw Error(device_fault ? Error::Kind::device : Error::Kind::input,
              fmt::format("the {} engine cannot do this job: {}", choice.entry->name,
                          choice.proposal.refusal));
}

}  // namespace

std::vector<Lineup> decide(EngineJob job) {
  if (job.options.device == Device::gpu) {
    const GpuState gpu = gpu_state(job.options.gpu_number);
    if (gpu.module == nullptr)
      throw Error(Error::Kind::device, fmt::format("cannot use the GPU: {}", gpu.description));
  }
  std::vector<Choice> weighed;
  for (;; job.threads /= 2) {
    weighed = ask(job, job.options.engine);
    if (cheapest(weighed).possible()) break;
    if (job.threads == 1) explain_refusal(job, weighed);
  }
  std::vector<std::vector<Choice>> plans;
  for (const Choice& choice : weighed) {
    if (choice.possible()) plans.push_back({choice});
  }
  if (job.options.engine == Engine::automatic &&
      job.graph.probe(job.probes.front()).pattern != job.graph.probe(job.probes.back()).pattern) {
    if (std::vector<Choice> parts = split(job); parts.size() > 1) plans.push_back(std::move(parts));
  }
  std::ranges::stable_sort(plans, {}, total_ns);
  keep_contenders(job, plans);
  std::vector<Lineup> lineups;
  for (std::vector<Choice>& parts : plans) {
    std::ranges::stable_sort(parts, std::greater(),
                             [](const Choice& part) { return part.job->probes.size(); });
    Lineup& lineup = lineups.emplace_back();
    for (Choice& part : parts) lineup.push_back(with_fallbacks(std::move(part), weighed));
  }
  return lineups;
}

std::vector<Choice> weigh_all(const EngineJob& job) {
  return ask(job, Engine::automatic);
}

}  // namespace gpmatch::detail
