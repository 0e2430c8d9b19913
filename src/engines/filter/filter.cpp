// filter: for large batches, look up each window of the text once for all probes.
//
// An alignment with at most k mismatches has few in some piece of its probe. A table lists every
// key that is that close to a piece, so a position's key yields all the probes that could have a
// hit there, and only those are verified. Where probes share must-match positions, such as a PAM,
// those form a gate, and only the sites at which it is open are looked at.
//
//   coding.hpp, coded_text.hpp   the text as four codes
//   plan.hpp, costs.hpp          pieces, gates and tables, chosen by cost
//   index.hpp, sites.hpp         the two kinds of table, which find candidates
//   verifier.hpp                 from candidates to hits
#include "engines/filter/index.hpp"
#include "engines/filter/sites.hpp"
#include "support/pool.hpp"

#include <gpmatch/error.hpp>

#include <fmt/core.h>

namespace gpmatch::detail {
namespace {

class Filter final : public Algorithm {
 public:
  Filter(const EngineJob& job, const Coding& coding, const FilterPlan& plan)
      : job_(job), pieces_(job, coding), code_tables_(job.graph, coding) {
    for (const FilterGroup& planned : plan.groups) {
      Group& group = groups_.emplace_back();
      group.gate = planned.gate;
      if (group.gate.empty()) {
        group.tables.push_back(make_table(planned, {}));
        continue;
      }
      for (const Piece piece : planned.cuts.front().pieces) {
        group.tables.push_back(make_table(planned, to_u32(group.offsets.size())));
        group.offsets.push_back(piece.offset);
      }
    }
  }

  void count(Window /*window*/, std::span<u32* const> /*rows*/) const override {
    throw Error(Error::Kind::input, "the filter cannot count");
  }

  Outcome search(Window window, const HitCollector& collector) const override {
    auto scratch = scratch_.borrow();
    CodedText& text = scratch->text;
    text.encode(code_tables_, window.text.subview(0, window.starts + job_.longest - 1));
    Verifier verifier(pieces_, kernels_, window, text, collector, scratch->verifying);
    verifier.check_wild_alignments(job_.probes, job_.longest);
    const Sweep sweep{text, verifier, scratch->bins, scratch->planes};
    for (const Group& group : groups_) {
      if (group.gate.empty()) {
        group.tables.front()->sweep(sweep);
        continue;
      }
      const auto starts = text.open_starts(group.gate, window.starts);
      for (size_t piece = 0; piece < group.tables.size(); ++piece)
        group.tables[piece]->sweep(sweep, starts, group.offsets[piece]);
    }
    return verifier.outcome();
  }

  [[nodiscard]] bool checks_ends() const override { return true; }

 private:
  struct Group {
    std::vector<GateTerm> gate;
    /// With a gate, a table and its offset for each piece.
    std::vector<std::unique_ptr<FilterTable>> tables;
    std::vector<u32> offsets;
  };

  struct Scratch {
    CodedText text;
    Verifier::Scratch verifying;
    Buffer<u32> bins;
    Buffer<u8> planes;
  };

  std::unique_ptr<FilterTable> make_table(const FilterGroup& group, std::optional<u32> only_piece) {
    const SourceRange sources = pieces_.add(group.cuts, group.kind.key_length, only_piece);
    if (!group.kind.sorts_sites) return std::make_unique<FilterIndex>(pieces_, sources);
    return std::make_unique<SiteSorter>(pieces_, sources, group.terms, group.gate);
  }

  const EngineJob& job_;
  const Kernels& kernels_ = kernels();
  Pieces pieces_;
  CodedText::Tables code_tables_;
  std::vector<Group> groups_;
  Pool<Scratch> scratch_;
};

}  // namespace

std::vector<u32> probes_worth_filtering(const EngineJob& job) {
  std::vector<u32> probes;
  const bool applies = job.task == Task::search && job.indels() == 0 && !job.graph.opaque();
  if (const auto coding = applies ? Coding::of(job) : std::nullopt) {
    for (const FilterGroup& group : plan_filter(job, *coding, true).groups) {
      for (const Cut& cut : group.cuts)
        probes.insert(probes.end(), cut.probes.begin(), cut.probes.end());
    }
  }
  std::ranges::sort(probes);
  return probes;
}

Proposal propose_filter(const EngineJob& job) {
  if (job.task != Task::search) return refuse("it skips alignments, so it cannot count them all");
  const auto coding = Coding::of(job);
  if (!coding) return refuse("the relation has too many classes of symbols");
  const FilterPlan plan = plan_filter(job, *coding, false);
  Proposal proposal = require_memory(job, plan.bytes);
  if (plan.entries > INT32_MAX) return refuse("its index would pass 2^31 entries");
  proposal.per_start = plan.per_start;
  proposal.worst_per_start = std::numeric_limits<double>::infinity();
  proposal.setup = plan.setup;
  proposal.least_block = std::max(4 * job.longest, plan.block);
  proposal.details = fmt::format("{:.0f} entries", plan.entries);
  for (const FilterGroup& group : plan.groups) {
    proposal.details +=
        fmt::format(", {}{}keys of {}", group.gate.empty() ? "" : "gated ",
                    group.kind.sorts_sites ? "sites bit-sliced by " : "", group.kind.key_length);
  }
  proposal.build = [&job, coding = *coding, plan] {
    return std::make_unique<Filter>(job, coding, plan);
  };
  return proposal;
}

}  // namespace gpmatch::detail
