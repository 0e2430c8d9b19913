// naive: compare every pattern position at every alignment, and give up an alignment once it is
// past k. O(n m), with no set-up.
//
// Where each position matches a few ranges of symbols, as under `within`, the comparisons run on
// vectors of alignments in the text's own width. A position's ranges are disjoint, so a symbol
// misses all of them or all but one, and the misses of all ranges give the mismatches. Otherwise,
// and for a bare edge oracle, positions are asked about one at a time.
#include "cpu/kernels.hpp"
#include "engines/engine.hpp"
#include "support/interrupt.hpp"

#include <utility>

namespace gpmatch::detail {
namespace {

constexpr size_t most_group = vectors_per_range_sum * widest_vector;

double scalar_step_ns(const MatchGraph& graph) {
  return graph.opaque() ? 6 : graph.type().bytes == 1 ? 0.9 : 5;
}

size_t group_size(const MatchGraph& graph) {
  return vectors_per_range_sum * kernels().vector_bytes / graph.type().bytes;
}

/// One term, against a whole group of alignments.
constexpr double term_ns = 3.2;

/// Runs `compare(probe index, first, count, limit, mismatches, steps)` over groups of alignments.
/// It returns false if none of them is within the limit.
template <class Comparer>
class Naive final : public Algorithm {
 public:
  explicit Naive(const EngineJob& job) : job_(job), comparer_(job) {}

  void count(Window window, std::span<u32* const> rows) const override {
    std::array<u32, most_group> counts{};
    size_t steps = 0;
    InterruptMeter meter;
    for (size_t index = 0; index < job_.probes.size(); ++index) {
      for (size_t first = 0; first < window.starts; first += comparer_.group) {
        const Window part = window.part(first, std::min(comparer_.group, window.starts - first));
        comparer_.compare(index, part, UINT32_MAX, counts.data(), steps);
        meter.spend(std::exchange(steps, 0) + 1);
        std::copy_n(counts.begin(), part.starts, rows[job_.probes[index]] + first);
      }
    }
  }

  Outcome search(Window window, const HitCollector& collector) const override {
    std::array<u32, most_group> counts{};
    size_t steps = 0;
    InterruptMeter meter;
    for (size_t first = 0; first < window.starts; first += comparer_.group) {
      const Window part = window.part(first, std::min(comparer_.group, window.starts - first));
      for (size_t index = 0; index < job_.probes.size(); ++index) {
        const u32 probe = job_.probes[index];
        const size_t earlier_steps = steps;
        const bool any =
            comparer_.compare(index, part, collector.limits[probe], counts.data(), steps);
        meter.spend(steps - earlier_steps + 1);
        if (!any) continue;
        for (size_t i = 0; i < part.starts; ++i) {
          if (counts[i] <= collector.limits[probe])
            collector.hits.push_back({to_u32(first + i), probe, counts[i]});
        }
        if (collector.hits.size() > collector.most_hits) return Outcome::too_many_hits;
      }
      const Outcome outcome = collector.check(real(steps) * comparer_.step_ns,
                                              real(first + part.starts) / real(window.starts));
      if (outcome != Outcome::done) return outcome;
    }
    return Outcome::done;
  }

 private:
  const EngineJob& job_;
  Comparer comparer_;
};

class ScalarComparer {
 public:
  explicit ScalarComparer(const EngineJob& job) : step_ns(scalar_step_ns(job.graph)), job_(job) {}

  bool compare(size_t index, Window part, u32 limit, u32* counts, size_t& steps) const {
    const auto classes = job_.graph.probe(job_.probes[index]).classes;
    for (size_t i = 0; i < part.starts; ++i) {
      counts[i] = job_.graph.mismatches(classes, part.text, i, limit, steps);
      if (classes.size() > 1024) allow_interrupt();
    }
    return true;
  }

  size_t group = 64;
  double step_ns;

 private:
  const EngineJob& job_;
};

class VectorComparer {
 public:
  explicit VectorComparer(const EngineJob& job) : group(group_size(job.graph)) {
    const MatchGraph& graph = job.graph;
    const Segments& segments = graph.segments();
    for (const u32 probe : job.probes) {
      const auto classes = graph.probe(probe).classes;
      std::vector<RangeTerm> terms;
      std::vector<u32> excused;
      u32 spare = 0;
      u32 hopeless = 0;
      for (u32 at = 0; at < classes.size(); ++at) {
        if (graph.dont_care(classes[at])) continue;
        const auto runs = graph.runs(classes[at]);
        (runs.empty() ? hopeless : spare) += runs.empty() ? 1 : to_u32(runs.size() - 1);
        for (const SegmentRun run : runs) {
          const u32 low = segments.firsts()[run.begin];
          excused.resize(terms.size() / terms_per_check + 1);
          excused.back() = spare;
          terms.push_back({at, low ^ rank_flip(graph.type()), segments.last(run.end - 1) - low});
        }
      }
      terms_.push_back(terms);
      excused_.push_back(excused);
      corrections_.push_back(hopeless - spare);
    }
  }

  bool compare(size_t index, Window part, u32 limit, u32* counts, size_t& steps) const {
    if (!kernels_.count_ranges(part.text.data(), part.text.type().bytes,
                               {terms_[index], excused_[index], limit}, counts, steps)) {
      return false;
    }
    const u32 correction = corrections_[index];
    for (size_t i = 0; i < part.starts; ++i) counts[i] += correction;
    return true;
  }

  size_t group;
  double step_ns = term_ns;

 private:
  const Kernels& kernels_ = kernels();
  Lists<RangeTerm> terms_;
  Lists<u32> excused_;
  /// Turns misses into mismatches, modulo 2^32.
  std::vector<u32> corrections_;
};

}  // namespace

Proposal propose_naive(const EngineJob& job) {
  const MatchGraph& graph = job.graph;
  double positions = 0;
  double steps = 0;
  double terms = 0;
  for (const u32 index : job.probes) {
    const Probe& probe = graph.probe(index);
    positions += real(probe.length());
    steps += job.task == Task::search ? steps_to_reject(job.text, probe) : real(probe.length());
    for (const u32 each : probe.classes) terms += real(graph.runs(each).size());
  }
  const double probes = real(job.probes.size());
  const double vector_ns = term_ns * terms / positions / real(group_size(graph));
  const bool vectors = !graph.opaque() && vector_ns < scalar_step_ns(graph) &&
                       2 * terms * sizeof(RangeTerm) < real(job.memory);
  if (!vectors) {
    return {.per_start = steps * scalar_step_ns(graph) + 3 * probes,
            .worst_per_start = positions * scalar_step_ns(graph),
            .details = "one comparison at a time",
            .build = [&job] { return std::make_unique<Naive<ScalarComparer>>(job); }};
  }
  const double overhead = job.task == Task::search ? 50 / real(group_size(graph)) : 0.45;
  return {.per_start = steps * vector_ns + overhead * probes,
          .setup = 10 * terms,
          .worst_per_start = positions * vector_ns,
          .details = "vectors of range comparisons",
          .build = [&job] { return std::make_unique<Naive<VectorComparer>>(job); }};
}

}  // namespace gpmatch::detail
