#pragma once

#include "plan/engine_set.hpp"
#include "relation/pair_rule.hpp"

#include <atomic>
#include <map>

namespace gpmatch::detail {

/// All that the choice of engines depends on, beside a Matcher's patterns and options.
struct PlanKey {
  Task task = Task::search;
  /// One probe alone, or all.
  std::optional<u32> probe{};
  SymbolType type{};
  /// Of the text, in symbols, or 0 if unknown.
  u64 length = 0;
  /// The cache's own: the alignments of this text alone, which `length` may be raised above.
  u64 stretch = 0;

  [[nodiscard]] auto ordered() const {
    return std::tuple(length, stretch, probe, task, type.bytes, type.is_signed);
  }
  friend bool operator<(const PlanKey& a, const PlanKey& b) { return a.ordered() < b.ordered(); }
};

/// A Matcher's patterns and options, and the engine sets that were planned for them so far.
class PlanCache {
 public:
  PlanCache(std::shared_ptr<const Rule> rule, const std::vector<Pattern>& patterns,
            const Options& options, std::shared_ptr<const PairRule> pairs = nullptr);

  /// With every default filled in.
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const PatternSet& patterns() const { return *patterns_; }

  /// Null unless hits are to be paired into products.
  [[nodiscard]] const PairRule* pairs() const { return pairs_.get(); }
  /// How far after a hit's start its mate may begin.
  [[nodiscard]] size_t lookahead() const { return pairs_ ? pairs_->options.max_length : 0; }

  /// The length of the longest probe that a key asks for.
  [[nodiscard]] size_t longest(const PlanKey& key) const {
    return key.probe ? patterns_->probes()[*key.probe].length() : patterns_->longest();
  }
  /// How far before its start a hit's fate is decided. With W indels, an alignment may be W shorter
  /// than its pattern, and a rival may end W sooner and be W longer.
  [[nodiscard]] size_t margin(Task task) const {
    return task == Task::search ? 3 * size_t{patterns_->max_indels()} : 0;
  }
  /// The symbols that decide a hit: the margin, the pattern, and room for it and a rival to end
  /// later. One more tells whether a record ends there.
  [[nodiscard]] size_t reach(const PlanKey& key) const {
    return lookahead() + longest(key) + margin(key.task) / 3 * 5 +
           (key.task == Task::search && patterns_->has_ties() ? 1 : 0);
  }
  /// Throws if the patterns do not suit the task.
  void check(const PlanKey& key) const;
  /// It lasts as long as the cache.
  [[nodiscard]] const MatchGraph& graph(SymbolType type) const;
  /// The most edits, by probe.
  [[nodiscard]] std::span<const u32> limits() const { return limits_; }

  /// Engines for a text of at least this length. They must not outlive the cache.
  [[nodiscard]] std::shared_ptr<const EngineSet> engines(PlanKey key) const;
  enum class Lesson { none, not_yet, changed };
  /// Looks at part of a scan's text, unless enough is known. If it is unlike what the plans were
  /// made for, they are dropped. `not_yet` asks for another part, `again`.
  [[nodiscard]] Lesson learn_from(Symbols text, const PlanKey& key, bool again) const;
  /// Engines earn their set-up as one short text after another adds up. Only a batch's is large.
  void note_searched(u64 symbols) const {
    if (searched_ < most_noted()) searched_ += symbols;
  }

 private:
  struct Kept {
    PlanKey key;
    std::shared_ptr<const EngineSet> engines;
    /// In symbols. An engine's tables grow with its text and its patterns.
    u64 weight;
  };

  void make_room(u64 weight, bool for_long_text) const;
  [[nodiscard]] u64 most_noted() const { return u64{1} << (limits_.size() > 2 ? 28 : 16); }
  [[nodiscard]] PlanKey rounded(PlanKey key) const;
  [[nodiscard]] Subject& subject_for(SymbolType type) const;

  Options options_;
  std::shared_ptr<const PatternSet> patterns_;
  std::shared_ptr<const PairRule> pairs_;
  std::vector<u32> limits_;
  mutable std::atomic<u64> searched_ = 0;
  /// What `graph` last returned, so that threads seldom need the lock for it.
  mutable std::atomic<const MatchGraph*> last_graph_ = nullptr;
  mutable std::mutex mutex_;
  mutable std::vector<Subject> subjects_;
  /// The symbols of all scans so far, and how many there must be before the next is looked at.
  mutable u64 offered_ = 0;
  mutable u64 next_lesson_ = 0;
  /// The most recently used first.
  mutable std::list<Kept> kept_;
  mutable std::map<PlanKey, std::list<Kept>::iterator> by_key_;
  mutable u64 kept_weight_ = 0;
};

}  // namespace gpmatch::detail
