#include "engines/engine.hpp"

#include "support/fail.hpp"

namespace gpmatch::detail {

size_t Job::longest() const {
  size_t most = 1;
  for (const u32 probe : probes) most = std::max(most, problem.probe(probe).length());
  return most;
}

std::vector<u32> Job::class_uses() const {
  std::vector<u32> uses(problem.patterns().classes(), 0);
  for (const u32 probe : probes) {
    for (const u32 each : problem.probe(probe).classes) ++uses[each];
  }
  for (u32 each = 0; each < uses.size(); ++each) {
    if (problem.dont_care(each)) uses[each] = 0;
  }
  return uses;
}

u32 informative_length(const Problem& problem, const Probe& probe) {
  return to_u32(std::ranges::count_if(probe.classes, [&](u32 c) { return !problem.dont_care(c); }));
}

// The n at which the mean number of mismatches, n p, is `deviations` standard deviations above k.
double steps_to_reject(const Problem& problem, const Probe& probe) {
  constexpr double deviations = 3.3;
  const auto sample = probe.classes.first(std::min<size_t>(probe.length(), 4096));
  double miss = 0;
  for (const u32 each : sample) miss += 1 - problem.match_chance(each);
  miss = std::clamp(miss / real(sample.size()), 1e-6, 1.0);
  const double spread = deviations * std::sqrt(miss * (1 - miss));
  const double root =
      (spread + std::sqrt(spread * spread + 4 * miss * (probe.max_mismatches + 1.0))) / (2 * miss);
  return std::min(root * root, real(probe.length()));
}

Proposal refuse(std::string reason) {
  return {.refusal = std::move(reason)};
}

Proposal require_memory(const Job& job, double bytes) {
  if (bytes <= real(job.memory)) return {};
  return refuse(fmt::format("it needs {} of memory, and the limit leaves it {}",
                            describe_bytes(bytes), describe_bytes(real(job.memory))));
}

}  // namespace gpmatch::detail
