// sparse: the heavy/light count (Abrahamson's method, for any relation). Exact.
//
// A text class that matches many pattern positions is heavy and gets a channel. For a light one,
// the positions that it matches are listed, and each text symbol adds one to the alignments on its
// list. The line between the two is drawn where the modelled time is least.
#include "dispatch/backends.hpp"
#include "engines/convolution.hpp"
#include "support/interrupt.hpp"

#include <fmt/core.h>

#include <numeric>

namespace gpmatch::detail {
namespace {

/// Alignments walked at once: few enough for the tallies of all probes to stay in cache.
size_t walk_size(const EngineJob& job) {
  const size_t wanted =
      std::max({2 * job.longest, (size_t{1} << 16) / job.probes.size(), size_t{256}});
  return std::min<size_t>(wanted, job.length + 1);
}

/// Tallies for each probe. Those outside the alignments absorb steps that need no bounds check.
size_t tally_row(const EngineJob& job) {
  return walk_size(job) + 2 * job.longest;
}

class Sparse final : public CountingAlgorithm {
 public:
  Sparse(const EngineJob& job, const Layout& layout, const std::vector<u32>& heavy)
      : CountingAlgorithm(job, round_up(walk_size(job), layout.step())),
        longest_(job.longest),
        walk_(walk_size(job)),
        row_(tally_row(job)) {
    const MatchGraph& graph = job.graph;
    std::vector<u32> labels(graph.text_classes(), Layer::no_channel);
    for (u32 label = 0; label < heavy.size(); ++label) labels[heavy[label]] = label;
    std::vector<Round> rounds(1);
    rounds[0].layers.push_back(layer_by_labels(graph, used_classes(job), labels, heavy.size()));
    work_ = make_instances(job, std::move(rounds));
    if (!heavy.empty() || job.device == Device::gpu)
      backend_ = make_backend(layout, job.device, job.options);

    light_ = Lists<u32>::grouped(graph.text_classes(), [&](auto put) {
      for (size_t index = 0; index < job.probes.size(); ++index) {
        const auto classes = graph.probe(job.probes[index]).classes;
        for (size_t at = classes.size(); at-- > 0;) {
          if (graph.dont_care(classes[at])) continue;
          graph.for_each_match(classes[at], [&](u32 text) {
            if (labels[text] == Layer::no_channel) put(text, to_u32(index * row_ + longest_ - at));
          });
        }
      }
    });
  }

  void count(Window window, std::span<u32* const> rows) const override {
    if (backend_) {
      backend_->count(work_, window, rows);
    } else {
      for (const auto& pattern : work_->patterns)
        std::fill_n(rows[pattern.probe], window.starts, pattern.ceiling);
    }
    if (light_.items().empty()) return;
    auto scratch = scratch_.borrow();
    for (size_t first = 0; first < window.starts; first += walk_) {
      const size_t starts = std::min(walk_, window.starts - first);
      const u32* tallies = walk(window.text.subview(first, starts + longest_ - 1), *scratch);
      for (size_t index = 0; index < job_.probes.size(); ++index) {
        u32* row = rows[job_.probes[index]] + first;
        std::transform(row, row + starts, tallies + index * row_ + longest_, row, std::minus());
      }
    }
  }

 private:
  struct Scratch {
    Buffer<u32> classes;
    Buffer<u32> tallies;
  };

  const u32* walk(Symbols text, Scratch& scratch) const {
    u32* tallies = scratch.tallies.ensure(row_ * job_.probes.size());
    std::fill_n(tallies, row_ * job_.probes.size(), 0);
    constexpr size_t ahead = 8;
    u32* classes = scratch.classes.ensure(text.size() + ahead);
    job_.graph.segments().translate(text, classes);
    for (size_t i = 0; i < text.size(); ++i) classes[i] = job_.graph.text_class(classes[i]);
    for (size_t i = 0; i < text.size(); ++i) {
      __builtin_prefetch(light_[classes[i + ahead]].data());
      u32* __restrict here = tallies + i;
#pragma GCC unroll 4
      for (const u32 offset : light_[classes[i]]) ++here[offset];
      if (i % 256 == 0) allow_interrupt();
    }
    return tallies;
  }

  size_t longest_;
  size_t walk_;
  size_t row_;
  Shared<Instances> work_;
  std::unique_ptr<Backend<Instances>> backend_;
  Lists<u32> light_;
  Pool<Scratch> scratch_;
};

}  // namespace

Proposal propose_sparse(const EngineJob& job) {
  const MatchGraph& graph = job.graph;
  const std::vector<u64> listed = weights_by_text_class(graph, job.class_uses);
  const double probes = real(job.probes.size());
  const double tally_bytes = 4 * probes * real(tally_row(job));
  if (tally_bytes / 4 > UINT32_MAX) return refuse("there are too many long patterns");
  const double overlap = 1 + real(job.longest) / real(walk_size(job));
  // One symbol's steps land all over this many bytes, which outgrow the first-level cache.
  const double reach = 4 * probes * real(job.longest);
  const double step_ns = overlap * std::clamp(0.45 + 0.25 * std::log2(reach / 32e3), 0.45, 1.1);
  const auto demand_for = [&](double heavy, double entries) {
    return InstanceEstimate{.channels = heavy,
                            .active_channels = heavy,
                            .load = std::sqrt(heavy * real(job.longest) / 4),
                            .table_bytes = layer_bytes(graph, 2, heavy) + 4 * entries +
                                           16 * real(listed.size()) +
                                           job.threads * (tally_bytes + 4 * real(tally_row(job)))};
  };
  const double channel_ns = propose_instances(job, demand_for(16, 0)).first.per_start / 16;

  // The text is not known yet, so a class's share of it is taken to be at least an even one.
  const double even_share = 0.25 / real(listed.size());
  const auto walking_ns = [&](u32 text) {
    return std::max(job.text.frequency(text), even_share) * real(listed[text]) * step_ns;
  };
  std::vector<u32> heavy;
  double entries = 0;
  double walking = 0;
  double longest_list = 0;
  for (u32 text = 0; text < listed.size(); ++text) {
    if (walking_ns(text) > channel_ns) {
      heavy.push_back(text);
    } else {
      entries += real(listed[text]);
      walking += walking_ns(text);
      longest_list = std::max(longest_list, real(listed[text]));
    }
  }

  auto [proposal, layout] = propose_instances(job, demand_for(real(heavy.size()), entries));
  if (heavy.empty() && job.device == Device::cpu) {
    proposal = require_memory(job, demand_for(0, entries).table_bytes);
    proposal.details = "no transforms";
  }
  const double lookup_ns = overlap * (entries > 1e5 ? 14 : 7);
  proposal.worst_per_start = proposal.per_start + longest_list * step_ns;
  proposal.per_start += (entries > 0 ? walking + lookup_ns : 0) + 0.8 * probes;
  proposal.setup += 12 * entries;
  proposal.least_block = std::max(proposal.least_block, walk_size(job));
  proposal.details += fmt::format(", {} heavy and {} light text classes", heavy.size(),
                                  listed.size() - heavy.size());
  proposal.build = [&job, layout = layout, heavy] {
    return std::make_unique<Sparse>(job, layout, heavy);
  };
  return proposal;
}

}  // namespace gpmatch::detail
