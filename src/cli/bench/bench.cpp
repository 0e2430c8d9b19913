// gpmatch bench.
#include "cli/bench/report.hpp"
#include "cli/bench/workloads.hpp"
#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/output/output_file.hpp"
#include "cli/output/rows.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>

namespace gpmatch::cli {
namespace {

/// All results as numbers, in an order that does not depend on how the text was cut.
using Answer = std::vector<std::uint32_t>;

template <class Body>
double seconds_of(Body body) {
  const auto start = std::chrono::steady_clock::now();
  body();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void run(const Workload& workload, const Matcher& matcher) {
  Stream stream =
      matcher.stream(workload.task, {[](const Slice&, std::string&) {}, {}}, workload.length);
  workload.feed(stream);
}

Answer answer_of(const Workload& workload, const Matcher& matcher) {
  const auto format = [](const Slice& slice, std::string& bytes) {
    const auto put = [&](std::uint64_t value) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof(std::uint32_t));
    };
    for (const Match& hit : slice.matches) {
      for (const std::uint64_t part :
           {hit.record, hit.position, std::uint64_t{hit.pattern}, std::uint64_t{hit.mismatches},
            std::uint64_t{hit.indels}, std::uint64_t{hit.length},
            static_cast<std::uint64_t>(hit.strand)})
        put(part);
    }
    for_each_count(slice, [&](const Counts& counts, size_t at) { put(counts.values[at]); });
  };
  Answer answer;
  const auto keep = [&](std::string_view bytes) {
    const size_t earlier = answer.size();
    answer.resize(earlier + bytes.size() / sizeof(std::uint32_t));
    std::memcpy(&answer[earlier], bytes.data(), bytes.size());
    return true;
  };
  Stream stream = matcher.stream(workload.task, {format, keep}, workload.length);
  workload.feed(stream);
  return answer;
}

class Bench {
 public:
  Bench(const Workload& workload, const Arguments& arguments)
      : workload_(workload), arguments_(arguments) {
    Options exact = options_for(Engine::automatic, Device::cpu);
    exact.epsilon.reset();
    reference_ = answer_of(workload, Matcher(workload.relation, workload.patterns, exact));
  }

  void time_on(Device device, std::vector<Timing>& timings) const {
    if (device == Device::gpu && !gpu().usable) {
      timings.push_back({.device = device, .skipped = gpu().description});
      return;
    }
    const Plan plan =
        Matcher(workload_.relation, workload_.patterns, options_for(Engine::automatic, device))
            .plan(workload_.task, workload_.length, workload_.text.front().type);
    const Engine only = arguments_.options.engine;
    if (only == Engine::automatic) {
      Timing timing{.device = device};
      for (const Plan::Part& part : plan.parts)
        timing.chosen += fmt::format("{}{}", timing.chosen.empty() ? "" : " + ", name(part.engine));
      timings.push_back(measured(timing));
    }
    const auto quickest = std::ranges::min(plan.estimates, {}, [](const Plan::Estimate& e) {
      return e.refusal.empty() ? e.seconds : 1e300;
    });
    for (const Plan::Estimate& estimate : plan.estimates) {
      if (only != Engine::automatic && only != estimate.engine) continue;
      Timing timing{.engine = estimate.engine,
                    .device = device,
                    .skipped = estimate.refusal,
                    .estimate = estimate.seconds};
      if (timing.skipped.empty() && only == Engine::automatic &&
          estimate.seconds > std::max(arguments_.time_limit, 3 * quickest.seconds)) {
        timing.skipped = fmt::format("estimated at {:.2g} s, over --time-limit", estimate.seconds);
      }
      timings.push_back(timing.skipped.empty() ? measured(timing) : timing);
    }
  }

 private:
  [[nodiscard]] Options options_for(Engine engine, Device device) const {
    Options options = workload_.options;
    options.engine = engine;
    options.device = device;
    return options;
  }

  [[nodiscard]] Timing measured(Timing timing) const {
    std::optional<Matcher> matcher;
    double first = 0;
    try {
      first = seconds_of([&] {
        run(workload_, matcher.emplace(workload_.relation, workload_.patterns,
                                       options_for(timing.engine, timing.device)));
      });
    } catch (const Error& error) {
      timing.skipped = error.what();
      return timing;
    }
    check(timing, answer_of(workload_, *matcher));
    const double earlier_transfer = timing.device == Device::gpu ? gpu().transfer_seconds : 0;
    std::vector<double> times(arguments_.repeats);
    for (double& time : times) time = seconds_of([&] { run(workload_, *matcher); });
    if (timing.device == Device::gpu)
      timing.transfer = (gpu().transfer_seconds - earlier_transfer) / arguments_.repeats;
    std::ranges::sort(times);
    timing.fastest = times.front();
    timing.median = times[times.size() / 2];
    timing.slowest = times.back();
    timing.setup = std::max(0.0, first - timing.median);
    return timing;
  }

  void check(const Timing& timing, const Answer& answer) const {
    const double epsilon =
        workload_.task == Task::mismatches ? workload_.options.epsilon.value_or(0) : 0;
    if (std::ranges::equal(answer, reference_, [&](double found, double truth) {
          return found <= truth && found >= (1 - epsilon) * truth - 1e-6;
        }))
      return;
    throw Error(
        Error::Kind::system,
        fmt::format(
            "{} on the {} disagrees with the exact answer on '{}'; this is a fault in gpmatch",
            name(timing.engine), name(timing.device), workload_.name));
  }

  const Workload& workload_;
  const Arguments& arguments_;
  Answer reference_;
};

}  // namespace

void run_bench(const Arguments& arguments) {
  const std::vector<Workload> workloads = make_workloads(arguments);
  OutputFile output(arguments.output);
  const Device only = arguments.options.device;
  if (only == Device::gpu && !gpu().usable)
    throw Error(Error::Kind::device, "cannot use the GPU: " + gpu().description);
  BenchReport report{arguments.options.threads == 0 ? machine().threads : arguments.options.threads,
                     arguments.repeats,
                     {}};
  for (const Workload& workload : workloads) {
    const Bench bench(workload, arguments);
    report.workloads.push_back({workload.name, workload.task, workload.length, {}});
    for (const Device device : {Device::cpu, Device::gpu}) {
      if (only == Device::automatic || only == device)
        bench.time_on(device, report.workloads.back().timings);
    }
  }
  output.write(arguments.json ? report.json() : report.table());
  output.commit();
}

}  // namespace gpmatch::cli
