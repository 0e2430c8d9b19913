#include "cli/explain.hpp"

#include "cli/messages.hpp"

namespace gpmatch::cli {

void explain(const Plan& plan, const Options& options) {
  std::string engine_names;
  size_t instances = 0;
  Device device = Device::cpu;
  for (const Plan::Part& part : plan.parts) {
    engine_names += fmt::format("{}{}", engine_names.empty() ? "" : " + ", name(part.engine));
    instances += part.instances;
    if (part.device == Device::gpu) device = Device::gpu;
  }
  say(fmt::format("engine: {}", engine_names));
  say(fmt::format("device: {}", name(device)));
  say(fmt::format("instances: {}", instances));
  say(fmt::format("D: {}", plan.max_degree));
  say(fmt::format("S: {}", plan.matching_pairs));
  say(fmt::format("I: {}", plan.intervals));
  say(fmt::format("guarantee: {}", plan.guarantee));
  say(fmt::format("threads: {}", options.threads));
  for (const Plan::Part& part : plan.parts) {
    std::string line = fmt::format("plan {}: {} pattern strand(s), {}", name(part.engine),
                                   part.patterns, part.details);
    for (const Engine fallback : part.fallbacks)
      line += fmt::format("; a hard block goes to {}", name(fallback));
    say(line);
  }
  for (const Plan::Estimate& estimate : plan.estimates) {
    say(fmt::format("estimate {}{}: {}", name(estimate.engine),
                    estimate.device == Device::gpu ? " on the gpu" : "",
                    estimate.refusal.empty() ? fmt::format("{:.3g} s", estimate.seconds)
                                             : "refuses, since " + estimate.refusal));
  }
}

}  // namespace gpmatch::cli
