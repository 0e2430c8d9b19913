// The scanner: from one block to its bytes of output. What is the same for every engine is here.
//
//   engines  ->  order  ->  record ends  ->  stages  ->  format
//
// With indels the engines list ends, and with gaps seeds. An EndChooser or a MotifJoiner then does
// the next two steps. Later stages take the ordered hits of one record, as a Slice; BestHits is
// one, and a PrimerJoiner comes between. In a flood of hits the scanner takes shorter stretches of
// the block, so its memory is bounded. Tested with every engine in
// tests/library/engine_suite_test.cpp.
#pragma once

#include "plan/plan_cache.hpp"
#include "scan/block.hpp"
#include "scan/stages/best_hits.hpp"
#include "scan/stages/end_chooser.hpp"
#include "scan/stages/motif_joiner.hpp"
#include "scan/stages/primer_joiner.hpp"
#include "scan/work.hpp"
#include "support/buffer.hpp"

namespace gpmatch::detail {

class BlockScanner {
 public:
  /// One thread's working memory.
  struct Scratch {
    std::vector<u32> limits;
    std::vector<Hit> hits;
    std::vector<Hit> sorted;
    std::vector<Match> matches;
    std::vector<u32> seed_limits;
    EndChooser chooser;
    MotifJoiner motifs;
    PrimerJoiner primers;
    Buffer<u32> counts;
    std::vector<u32*> rows;
    std::vector<Counts> slice_counts;
    std::string name;
    std::string bytes;
  };

  /// Takes the sink's `format`, and may replace its `write`.
  BlockScanner(const PlanCache& plans, const PlanKey& key, Sink& sink);

  /// How many of a block's leading alignments the engines must look at.
  [[nodiscard]] size_t starts_in(const Block& block) const;
  /// Runs the block's engines on that many, one or more. Threads may call this at once, each with
  /// its own block. Returns false if nothing more is wanted.
  bool scan(Block& block, size_t starts, Scratch& scratch, Outlet& outlet);
  /// Formats and gives out what had to wait for the end of the text.
  void finish(Outlet& outlet) const;

 private:
  /// One call of `scan`.
  struct Pass {
    const Block& block;
    Window window;
    Scratch& scratch;
    Outlet& outlet;

    /// One of the block's records from `passed` symbols on, with no results yet.
    [[nodiscard]] Slice slice(size_t record, size_t passed) const;
  };

  bool search(const Pass& pass);
  bool report_hits(const Pass& pass, size_t first);
  /// Runs the engines on some starts, and the stage that their hits need. Nothing if there are too
  /// many hits.
  std::optional<std::span<Match>> find_matches(const Pass& pass, size_t first, size_t starts,
                                               size_t most) const;
  /// Their records are numbered as in the block.
  bool report_matches(const Pass& pass, std::span<Match> matches);
  /// How many hits a slice of this record should have.
  [[nodiscard]] size_t most_in_slice(const Slice& slice) const;
  bool pass_on(const Pass& pass, const Slice& slice);
  /// Of the probes, for the hits from this symbol of the block on.
  std::span<const u32> limits_from(const Pass& pass, size_t first) const;
  [[nodiscard]] bool count(const Pass& pass) const;
  [[nodiscard]] bool report_counts(const Pass& pass, size_t first, size_t end) const;
  [[nodiscard]] bool format(const Pass& pass, const Slice& slice) const;

  const PlanCache& plans_;
  Task task_;
  /// See PlanCache.
  size_t reach_;
  size_t margin_;
  /// Whether engines find ends, seeds or primers, and not the results themselves.
  bool staged_;
  decltype(Sink::format) format_;
  bool ordered_;
  std::optional<BestHits> best_;
  /// Alignments searched at once. It shrinks in a flood of hits, and grows back.
  std::atomic<size_t> stride_ = SIZE_MAX / 4;
};

}  // namespace gpmatch::detail
