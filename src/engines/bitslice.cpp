// bitslice: count mismatches with one bit for each alignment, a whole word of bits at a time.
//
// For a tile of text, each pattern class gets a plane that marks the symbols it does not match. A
// probe's mismatches are the sum of its positions' planes, each moved by its position, and
// carry-save adders form that sum in about five logic operations a plane. This file lists the
// terms; backend/plane_sums.hpp has their layout.
#include "cpu/kernels.hpp"
#include "cpu/plane_backend.hpp"
#include "dispatch/backends.hpp"
#include "dispatch/gpu_cost.hpp"
#include "engines/engine.hpp"

#include <fmt/core.h>

#include <map>
#include <numeric>

namespace gpmatch::detail {
namespace {

/// The bytes of planes that stay in the second-level cache.
constexpr double cached_planes = 4e5;

TileShape tile_shape_of(const EngineJob& job, size_t planes) {
  const size_t longest = job.longest;
  // Short patterns keep all planes in the first-level cache. Long ones need stripes long enough to
  // make up for the symbols that each shares with the next.
  const size_t cached = std::clamp<size_t>(24576 / (planes + 1), 256, 2048);
  const size_t wanted = std::max(cached, job.task == Task::search ? longest : longest / 8);
  const size_t stripe = round_up(std::min<size_t>(wanted, job.length / 8 + 1), widest_vector);
  return {stripe, stripe + round_up(longest, widest_vector)};
}

/// How many of the `counted` positions, in fours, seldom leave any of 2,000 random alignments.
u32 positions_to_reject(const TextModel& text, const Probe& probe, std::span<const u32> exact,
                        std::span<const u32> counted) {
  constexpr u32 most = 512;
  constexpr double seldom = 0.1 / 2000;
  // The chance of each number of mismatches so far.
  std::vector<double> chances(std::min(probe.max_mismatches, most / 4) + 1);
  chances[0] = 1;
  for (const u32 at : exact) chances[0] *= text.match_chance(probe.classes[at]);
  u32 added = 0;
  for (; added < std::min<size_t>(counted.size(), most) &&
         std::reduce(chances.begin(), chances.end()) > seldom;
       ++added) {
    const double match = text.match_chance(probe.classes[counted[added]]);
    for (size_t count = chances.size(); count-- > 0;)
      chances[count] = chances[count] * match + (count > 0 ? chances[count - 1] * (1 - match) : 0);
  }
  return to_u32(round_up(added, 4));
}

/// One word's alignments are sifted together, so it takes more positions than one alone would.
u32 telling_positions(const EngineJob& job, const Probe& probe) {
  return std::min(informative_length(job.graph, probe),
                  to_u32(1.25 * steps_to_reject(job.text, probe)));
}

/// The must-match positions that probes of one shape share.
struct SharedEnds {
  std::vector<u32> positions;
  /// Indexes in the job's probes.
  std::vector<u32> members;
};

/// What the GPU will do for a job.
struct GpuPlanes {
  /// The ends whose sites it pays to gather.
  std::vector<SharedEnds> gates;
  /// For each alignment, in terms of the quick sieve.
  double terms = 0;
};

std::vector<SharedEnds> shared_ends(const EngineJob& job) {
  std::map<std::tuple<size_t, u32, u32, Strand>, SharedEnds> by_shape;
  for (u32 index = 0; index < job.probes.size(); ++index) {
    const Probe& probe = job.graph.probe(job.probes[index]);
    auto& [positions, members] =
        by_shape[{probe.length(), probe.exact_prefix, probe.exact_suffix, probe.strand}];
    for (u32 at = 0; at < probe.length() && members.empty(); ++at) {
      if (probe.must_match(at) && !job.graph.dont_care(probe.classes[at])) positions.push_back(at);
    }
    members.push_back(index);
    const auto first = job.graph.probe(job.probes[members.front()]).classes;
    std::erase_if(positions, [&](u32 at) { return probe.classes[at] != first[at]; });
  }
  std::vector<SharedEnds> all;
  all.reserve(by_shape.size());
  for (auto& [shape, ends] : by_shape) all.push_back(std::move(ends));
  return all;
}

// The weights are ratios of instructions and loads in the kernels, to one term of the quick sieve.
constexpr double general_term = 2.5;
constexpr double plane_building_terms = 60;
constexpr double site_listing_terms = 30;
constexpr double site_gathering_terms = 200;
constexpr double count_writing_terms = 150;

GpuPlanes plan_for_gpu(const EngineJob& job, double groups) {
  GpuPlanes plan;
  if (job.task == Task::mismatches) {
    for (const u32 probe : job.probes)
      plan.terms += general_term * real(job.graph.probe(probe).length()) + count_writing_terms;
    return plan;
  }
  for (SharedEnds& ends : shared_ends(job)) {
    double direct = 0;
    for (const u32 index : ends.members) {
      const Probe& probe = job.graph.probe(job.probes[index]);
      const u32 telling = telling_positions(job, probe);
      direct += real(round_up(telling, 4)) *
                (sifts_quickly(probe.max_mismatches, telling) ? 1 : general_term);
    }
    const auto classes = job.graph.probe(job.probes[ends.members.front()]).classes;
    double open = 1;
    for (const u32 at : ends.positions) open *= job.text.match_chance(classes[at]);
    const double positions = groups * real(classes.size());
    const double gathered = site_listing_terms + open * (direct + site_gathering_terms * positions);
    // Gathered planes have a word for every position, and should stay in the first-level cache.
    const bool gathers = positions <= 128 && gathered < 0.8 * direct;
    plan.terms += gathers ? gathered : direct;
    if (gathers) plan.gates.push_back(std::move(ends));
  }
  return plan;
}

/// Turns a job's probes into terms.
class TermLister {
 public:
  TermLister(const EngineJob& job, const std::vector<u32>& plane_classes, TileShape shape)
      : job_(job),
        sums_{&job.graph.segments(), job.longest, plane_classes.size(), shape},
        plane_of_(job.graph.patterns().classes()) {
    sums_.tables = plane_tables(job.graph, plane_classes);
    for (u32 plane = 0; plane < sums_.planes; ++plane) plane_of_[plane_classes[plane]] = plane;
  }

  PlaneSums list(const std::vector<SharedEnds>& gates) && {
    for (const u32 probe : job_.probes) add_probe(probe);
    for (const auto& [positions, members] : gates) {
      const Probe& first = job_.graph.probe(job_.probes[members.front()]);
      sums_.gates.push_back({terms_at(first, positions), first.length(), members});
    }
    return std::move(sums_);
  }

 private:
  [[nodiscard]] std::vector<u32> terms_at(const Probe& probe, std::vector<u32> positions) const {
    for (u32& at : positions) at = sums_.shape.offset(plane_of_[probe.classes[at]], at);
    return positions;
  }

  void add_probe(u32 number) {
    const Probe& probe = job_.graph.probe(number);
    const bool search = job_.task == Task::search;
    std::vector<u32> exact;
    std::vector<u32> counted;
    for (u32 at = 0; at < probe.length(); ++at) {
      if (job_.graph.dont_care(probe.classes[at])) continue;
      (search && probe.must_match(at) ? exact : counted).push_back(at);
    }
    SlicedProbe& sliced = sums_.probes.emplace_back(
        SlicedProbe{number, probe.max_mismatches, to_u32(counted.size()), 0, 0});
    if (search) {
      std::ranges::stable_sort(counted, {},
                               [&](u32 at) { return job_.text.match_chance(probe.classes[at]); });
      sliced.untested = positions_to_reject(job_.text, probe, exact, counted);
      sliced.telling = telling_positions(job_, probe);
    }
    sums_.exact.push_back(terms_at(probe, std::move(exact)));
    counted = terms_at(probe, std::move(counted));
    // Planes that outgrow the cache are best read in order.
    if (!search && real(sums_.planes * sums_.shape.stride) > cached_planes)
      std::ranges::sort(counted);
    counted.resize(round_up(counted.size(), 16), 0);
    sums_.counted.push_back(counted);
  }

  const EngineJob& job_;
  PlaneSums sums_;
  std::vector<u32> plane_of_;
};

class Bitslice final : public Algorithm {
 public:
  Bitslice(const EngineJob& job, PlaneSums sums)
      : work_(std::make_shared<const PlaneSums>(std::move(sums))),
        backend_(make_backend(*work_, job.device, job.options)) {}

  void count(Window window, std::span<u32* const> rows) const override {
    backend_->count(work_, window, rows);
  }
  Outcome search(Window window, const HitCollector& collector) const override {
    return backend_->find(work_, window, collector);
  }
  [[nodiscard]] bool checks_ends() const override { return true; }

 private:
  Shared<PlaneSums> work_;
  std::unique_ptr<Backend<PlaneSums>> backend_;
};

double steps_ns(double steps) {
  return steps * plane_step_ns / real(8 * kernels().vector_bytes);
}

}  // namespace

std::vector<std::vector<u8>> plane_tables(const MatchGraph& graph, std::span<const u32> classes) {
  std::vector tables(ceil_div(classes.size(), 8), std::vector<u8>(graph.segments().size(), 0xFF));
  for (u32 plane = 0; plane < classes.size(); ++plane) {
    for (const SegmentRun run : graph.runs(classes[plane])) {
      for (u32 s = run.begin; s < run.end; ++s)
        tables[plane / 8][s] ^= static_cast<u8>(1U << (plane % 8));
    }
  }
  return tables;
}

double plane_building_ns(const MatchGraph& graph, size_t planes, double overlap) {
  const double groups = std::ceil(real(planes) / 8);
  return graph.type().bytes == 1 ? groups * 0.1 * overlap : 1.2 + groups * (0.55 + 0.04 * overlap);
}

double bitslice_probe_ns(const EngineJob& job, const Probe& probe) {
  if (job.task == Task::mismatches) return steps_ns(1.2 * real(probe.length()) + 8) + 0.2;
  return steps_ns(steps_to_reject(job.text, probe) + 3);
}

Proposal propose_bitslice(const EngineJob& job) {
  const std::vector<u32>& uses = job.class_uses;
  std::vector<u32> plane_classes;
  double positions = 0;
  for (u32 each = 0; each < uses.size(); ++each) {
    if (uses[each] > 0) plane_classes.push_back(each);
    positions += uses[each];
  }
  const TileShape shape = tile_shape_of(job, plane_classes.size());
  const double groups = std::ceil(real(plane_classes.size()) / 8);
  const double plane_bytes = real(plane_classes.size() + 1) * real(shape.stride);
  const double table_bytes = groups * real(job.graph.segments().size() + sizeof(ByteMap));
  const bool bytes = job.graph.type().bytes == 1;
  const double per_thread = plane_bytes + (bytes ? 0 : 40 * real(shape.stride));
  const double shared_bytes = table_bytes + 8 * positions;
  Proposal proposal =
      require_memory(job, shared_bytes + job.threads * per_thread, shared_bytes + 8 * plane_bytes);
  if (!proposal.refusal.empty()) return proposal;
  if (plane_bytes > UINT32_MAX) return refuse("the patterns have too many classes of symbols");

  const double overlap = real(shape.stride) / real(shape.stripe);
  proposal.setup = 15 * positions + table_bytes + plane_bytes / 2;
  proposal.details = fmt::format("{} planes", plane_classes.size());
  std::vector<SharedEnds> gates;
  if (job.device == Device::gpu) {
    GpuPlanes plan = plan_for_gpu(job, groups);
    const JobSize size = job.size();
    const double building = plane_building_terms * groups * overlap;
    const GpuCost cost = gpu_cost(size, (building + plan.terms) * size.gpu.term_ns);
    proposal.per_start = cost.per_start;
    proposal.worst_per_start =
        gpu_cost(size, (building + general_term * positions) * size.gpu.term_ns).per_start;
    proposal.setup += cost.setup;
    proposal.least_block = cost.block;
    gates = std::move(plan.gates);
    if (!gates.empty()) proposal.details += fmt::format(", {} gate(s)", gates.size());
  } else {
    const double building = plane_building_ns(job.graph, plane_classes.size(), overlap);
    double adding = 0;
    for (const u32 probe : job.probes) adding += bitslice_probe_ns(job, job.graph.probe(probe));
    // Counting reads all of every plane, and so feels it when they leave the last cache too.
    const double spilled = job.task == Task::search ? 1 : std::pow(plane_bytes / 8e6, 0.6);
    const double uncached = plane_bytes > cached_planes ? 1.7 * std::max(1.0, spilled) : 1;
    proposal.per_start = building + adding * uncached;
    proposal.worst_per_start = building + steps_ns(positions);
    proposal.least_block = 8 * shape.stripe;
  }
  proposal.build = [&job, plane_classes = std::move(plane_classes), shape, gates] {
    return std::make_unique<Bitslice>(job, TermLister(job, plane_classes, shape).list(gates));
  };
  return proposal;
}

}  // namespace gpmatch::detail
