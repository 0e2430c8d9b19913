#pragma once

#include "plan/running_plan.hpp"
#include "scan/block_scanner.hpp"
#include "scan/pipeline.hpp"
#include "support/pool.hpp"

namespace gpmatch::detail {

/// What the threads of one scan share, wherever its text comes from.
class ScanContext {
 public:
  /// What one thread works in. It stays in that thread's cache from block to block.
  struct Workspace {
    Block block;
    BlockScanner::Scratch scratch;
  };

  /// Takes the sink's `format`.
  ScanContext(const PlanCache& own_plans, PlanKey key, Sink& sink)
      : plans(own_plans),
        overlap(plans.reach(key) - 1),
        margin(plans.margin(key.task)),
        plan(plans, key),
        task_(key.task),
        scanner_(plans, key, sink) {}

  /// Runs a block that has been cut. Returns false if nothing more is wanted.
  bool scan(Block& block, BlockScanner::Scratch& scratch, Outlet& outlet) {
    const size_t starts = scanner_.starts_in(block);
    if (starts == 0) return true;
    plan.update(block.engines, block.records.text(), starts);
    return scanner_.scan(block, starts, scratch, outlet);
  }

  /// After the last block: gives out what had to wait for it.
  void finish(Outlet& outlet) {
    scanner_.finish(outlet);
    if (task_ == Task::search) plans.note_searched(plan.starts());
  }

  /// The alignments that a block should have: about `wanted`, unless the options fix it.
  [[nodiscard]] size_t block_size(const EngineSet& engines, size_t wanted) const {
    constexpr size_t largest = size_t{1} << 30;
    if (const size_t fixed = plans.options().block_size) return std::min(fixed, largest);
    const size_t most = engines.buffer_bytes() / engines.graph().type().bytes / 2;
    return engines.block_size(std::max(wanted, overlap), std::clamp(most, overlap + 1, largest));
  }

  /// The same for text that is in memory. One thread keeps its block in cache. Several need larger
  /// ones, so that handing them over is cheap, but enough of them to share.
  [[nodiscard]] size_t block_size(const EngineSet& engines) const {
    const unsigned threads = engines.threads();
    return block_size(engines, threads == 1 ? size_t{1} << 17
                                            : std::clamp<u64>(engines.horizon() / 8 / threads,
                                                              1U << 14, 1U << 19));
  }

  /// What a full block's alignments should be a multiple of.
  [[nodiscard]] size_t block_step(const EngineSet* engines) const {
    return engines == nullptr || plans.options().block_size > 0 ? 1 : engines->block_step();
  }

  /// Whether each record must be in hand whole, since its first hits depend on its last symbols.
  [[nodiscard]] bool needs_whole_records() const { return margin > 0 && plans.options().circular; }

  /// For the pipeline.
  [[nodiscard]] size_t queue_bytes() const {
    return std::min(size_t{12} << 20, plans.options().memory_limit / 32 / plans.options().threads);
  }

  const PlanCache& plans;
  /// How far an alignment reaches past its start, or past the margin before that.
  const size_t overlap;
  const size_t margin;
  RunningPlan plan;
  Pool<Workspace> workspaces;

 private:
  Task task_;
  BlockScanner scanner_;
};

}  // namespace gpmatch::detail
