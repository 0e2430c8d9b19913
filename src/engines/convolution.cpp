#include "engines/convolution.hpp"

#include "dispatch/backends.hpp"
#include "support/interrupt.hpp"

#include <fmt/core.h>

#include <numeric>

namespace gpmatch::detail {
namespace {

class Convolution final : public Algorithm {
 public:
  Convolution(const EngineJob& job, const Layout& layout, std::vector<Round> rounds, bool verify)
      : graph_(job.graph),
        work_(make_instances(job, std::move(rounds))),
        backend_(make_backend(layout, job.device, job.options)),
        verify_(verify) {}

  void count(Window window, std::span<u32* const> rows) const override {
    backend_->count(work_, window, rows);
  }

  Outcome search(Window window, const HitCollector& collector) const override {
    size_t kept = collector.hits.size();
    const Outcome outcome = backend_->find(work_, window, collector);
    if (outcome != Outcome::done || !verify_) return outcome;
    // An estimate is never above the true count, so the hits are among the candidates.
    size_t steps = 0;
    for (Hit hit : std::span(collector.hits).subspan(kept)) {
      allow_interrupt();
      const u32 limit = collector.limits[hit.probe];
      hit.mismatches =
          graph_.mismatches(graph_.probe(hit.probe).classes, window.text, hit.start, limit, steps);
      if (hit.mismatches <= limit) collector.hits[kept++] = hit;
      if (real(steps) > collector.budget) return Outcome::over_budget;
    }
    collector.hits.resize(kept);
    return Outcome::done;
  }

 private:
  const MatchGraph& graph_;
  Shared<Instances> work_;
  std::unique_ptr<Backend<Instances>> backend_;
  bool verify_;
};

}  // namespace

std::pair<Proposal, Layout> propose_instances(const EngineJob& job,
                                              const InstanceEstimate& estimate) {
  const LayoutCost cost = choose_layout(estimate, job.size());
  Proposal proposal = require_memory(job, cost.least_bytes, cost.least_gpu_bytes);
  proposal.per_start = cost.per_start;
  proposal.setup = cost.setup + 2 * estimate.table_bytes;
  proposal.least_block = cost.block;
  proposal.block_step = cost.block_step;
  proposal.instances = static_cast<size_t>(estimate.channels);
  proposal.details = fmt::format("transforms of {} points", cost.layout.size);
  if (cost.layout.depth > 1)
    proposal.details += fmt::format(" that hold {} windows", 2 * cost.layout.depth);
  return {proposal, cost.layout};
}

Proposal propose_rounds(const EngineJob& job, const InstanceEstimate& estimate, bool verify,
                        std::function<std::vector<Round>()> make_rounds) {
  auto [proposal, layout] = propose_instances(job, estimate);
  if (verify) proposal.worst_per_start = proposal.per_start + real(job.longest * job.probes.size());
  proposal.build = [&job, layout = layout, verify, make_rounds = std::move(make_rounds)] {
    return std::make_unique<Convolution>(job, layout, make_rounds(), verify);
  };
  return proposal;
}

Shared<Instances> make_instances(const EngineJob& job, std::vector<Round> rounds) {
  Instances instances{&job.graph.segments(), {}, std::move(rounds)};
  if (instances.rounds.empty()) instances.rounds.emplace_back();
  for (const u32 index : job.probes) {
    const Probe& probe = job.graph.probe(index);
    u32 ceiling = informative_length(job.graph, probe);
    // A baseline is a channel that every text symbol is in, so its matches are known beforehand.
    for (const Layer& layer : instances.rounds.front().layers) {
      if (layer.baseline.rows() == 0) continue;
      for (const u32 each : probe.classes) ceiling -= layer.baseline.test(0, each) ? 1 : 0;
    }
    instances.patterns.push_back({index, probe.classes, ceiling});
  }
  weigh(instances);
  return std::make_shared<const Instances>(std::move(instances));
}

double layer_bytes(const MatchGraph& graph, double layers, double channels) {
  return layers * real(4 * graph.segments().size() + sizeof(Layer)) +
         channels * real(8 * ceil_div(graph.patterns().classes(), 64));
}

Layer layer_by_labels(const MatchGraph& graph, std::span<const u32> pattern_classes,
                      const std::vector<u32>& labels, size_t label_count) {
  const auto for_each_label = [&](auto&& visit) {
    for (const u32 each : pattern_classes) {
      graph.for_each_match(each, [&](u32 text) {
        if (labels[text] != Layer::no_channel) visit(each, labels[text]);
      });
    }
  };
  std::vector<u32> channel_of(label_count, Layer::no_channel);
  u32 channels = 0;
  for_each_label([&](u32, u32 label) {
    if (channel_of[label] == Layer::no_channel) channel_of[label] = channels++;
  });
  Layer layer;
  layer.classes = BitMatrix(channels, graph.patterns().classes());
  for_each_label([&](u32 each, u32 label) { layer.classes.set(channel_of[label], each); });
  layer.codes = graph.by_segment(labels);
  for (u32& code : layer.codes) {
    if (code != Layer::no_channel) code = channel_of[code];
  }
  return layer;
}

std::vector<Layer> layers_by_pattern_class(const MatchGraph& graph,
                                           std::span<const u32> pattern_classes) {
  std::vector<Layer> layers;
  for (size_t first = 0; first < pattern_classes.size(); first += 32) {
    Layer& layer = layers.emplace_back();
    layer.partition = false;
    layer.classes =
        BitMatrix(std::min<size_t>(32, pattern_classes.size() - first), graph.patterns().classes());
    // A bit flips where a run begins and ends; a running XOR then fills the runs in.
    layer.codes.assign(graph.segments().size() + 1, 0);
    for (size_t channel = 0; channel < layer.channels(); ++channel) {
      layer.classes.set(channel, pattern_classes[first + channel]);
      for (const SegmentRun run : graph.runs(pattern_classes[first + channel])) {
        layer.codes[run.begin] ^= 1U << channel;
        layer.codes[run.end] ^= 1U << channel;
      }
    }
    layer.codes.pop_back();
    std::partial_sum(layer.codes.begin(), layer.codes.end(), layer.codes.begin(), std::bit_xor());
  }
  return layers;
}

void add_pattern_class_estimate(const EngineJob& job, size_t pattern_classes,
                                InstanceEstimate& estimate) {
  if (pattern_classes == 0) return;
  const double channels = real(pattern_classes);
  const double layers = std::ceil(channels / 32);
  estimate.channels += channels;
  estimate.active_channels += channels;
  estimate.layers += layers;
  estimate.rounds += 1;
  estimate.load = std::max(estimate.load, std::sqrt(channels * real(job.longest)));
  estimate.table_bytes += layer_bytes(job.graph, layers, channels);
}

std::vector<u32> used_classes(const EngineJob& job) {
  const std::vector<u32>& uses = job.class_uses;
  std::vector<u32> used;
  for (u32 each = 0; each < uses.size(); ++each) {
    if (uses[each] > 0) used.push_back(each);
  }
  return used;
}

std::vector<u64> weights_by_text_class(const MatchGraph& graph, const std::vector<u32>& weights) {
  std::vector<u64> steps(graph.segments().size() + 1, 0);
  for (u32 each = 0; each < weights.size(); ++each) {
    for (const SegmentRun run : graph.runs(each)) {
      steps[run.begin] += weights[each];
      steps[run.end] -= weights[each];
    }
  }
  std::vector<u64> totals(graph.text_classes());
  u64 total = 0;
  for (size_t segment = 0; segment < graph.segments().size(); ++segment) {
    total += steps[segment];
    totals[graph.text_class(segment)] = total;
  }
  return totals;
}

Outcome CountingAlgorithm::search(Window window, const HitCollector& collector) const {
  const size_t affordable = job_.memory / 8 / job_.threads / sizeof(u32) / job_.probes.size() + 1;
  const size_t chunk = std::min({window.starts, chunk_, affordable});
  auto counts = counts_.borrow();
  counts->ensure(chunk * job_.probes.size());
  std::vector<u32*> rows(job_.graph.patterns().probes().size());
  for (size_t index = 0; index < job_.probes.size(); ++index) {
    rows[job_.probes[index]] = counts->data() + index * chunk;
  }
  for (size_t first = 0; first < window.starts; first += chunk) {
    const Window part = window.part(first, std::min(chunk, window.starts - first));
    count(part, rows);
    for (const u32 probe : job_.probes) {
      for (size_t i = 0; i < part.starts; ++i) {
        if (rows[probe][i] <= collector.limits[probe])
          collector.hits.push_back({to_u32(first + i), probe, rows[probe][i]});
      }
      if (collector.hits.size() > collector.most_hits) return Outcome::too_many_hits;
    }
  }
  return Outcome::done;
}

}  // namespace gpmatch::detail
