#include "plan/plan_cache.hpp"

#include "support/fail.hpp"
#include "support/machine.hpp"

#include <bit>
#include <numeric>
#include <random>

namespace gpmatch::detail {
namespace {

constexpr u64 long_text = u64{1} << 20;
constexpr u64 unknown_length = u64{1} << 24;

/// Rounding lets texts of similar lengths share their engines.
u64 rounded_length(u64 length, bool finely) {
  return length < long_text && !finely ? std::bit_ceil(length)
                                       : round_up(length, std::bit_floor(length) / 4);
}

bool hashes(Engine engine) {
  return engine != Engine::automatic &&
         entry_of(engine).counts == EngineEntry::Counts::probably_close;
}

Options checked(Options options) {
  if (options.epsilon) require_fraction("epsilon", *options.epsilon);
  require_fraction("the failure probability", options.failure_probability);
  if (!options.verify && !hashes(options.engine)) {
    fail("only hash-d and hash-s have candidates to leave unverified; name one of them");
  }
  if (options.best > 0 && options.best_per_record)
    fail("the best hits of each pattern and those of each record cannot both be asked for");
  constexpr unsigned most_threads = 1024;
  options.threads = std::min(options.threads == 0 ? usable_cores() : options.threads, most_threads);
  if (options.memory_limit == 0) options.memory_limit = default_memory_limit();
  if (!options.seed) options.seed = u64{std::random_device()()} << 32 | std::random_device()();
  return options;
}

}  // namespace

PlanCache::PlanCache(std::shared_ptr<const Rule> rule, const std::vector<Pattern>& patterns,
                     const Options& options, std::shared_ptr<const PairRule> pairs)
    : options_(checked(options)),
      patterns_(std::make_shared<const PatternSet>(std::move(rule), patterns, options_)),
      pairs_(std::move(pairs)) {
  for (const Probe& probe : patterns_->probes()) limits_.push_back(probe.max_edits);
  if (!options_.verify && std::ranges::max(limits_) > 0) {
    fail("candidates can be left unverified only when no mismatches are allowed");
  }
}

PlanKey PlanCache::rounded(PlanKey key) const {
  constexpr u64 shortest = 4096;
  const auto starts_without = [&, length = key.length](u64 idle) {
    return std::clamp(length == 0 ? unknown_length : excess(length, idle), shortest, u64{1} << 60);
  };
  const u64 idle = options_.circular ? 0 : patterns_->shortest() - 1;
  const u64 own = starts_without(idle);
  key.length = rounded_length(own, idle > own / 8);
  if (key.task == Task::search && options_.engine == Engine::automatic)
    key.length = std::max(key.length, std::bit_floor(std::min(searched_.load(), most_noted())));
  // In steps of 16, so that texts of mixed lengths share a few plans.
  const u64 coarse = u64{1} << round_up(std::bit_width(own - 1), 4) % 64;
  key.stretch = coarse > long_text ? key.length : std::min(key.length, coarse);
  // The estimates that a seed gives depend on this figure, so it stays that of the whole text.
  if (hashes(options_.engine) && !is_exact(key.task, options_))
    key.length = rounded_length(starts_without(0), false);
  return key;
}

Subject& PlanCache::subject_for(SymbolType type) const {
  for (Subject& subject : subjects_) {
    if (subject.graph->type() == type) return subject;
  }
  const auto graph = std::make_shared<const MatchGraph>(patterns_, type);
  return subjects_.emplace_back(Subject{graph, std::make_shared<const TextModel>(*graph)});
}

void PlanCache::check(const PlanKey& key) const {
  if (key.task == Task::search || patterns_->motif_probes().empty()) return;
  const Probe& probe = patterns_->probes()[key.probe.value_or(patterns_->motif_probes().front())];
  if (probe.motif != nullptr) {
    fail(
        "pattern {} has a gap or an anchor, so it has no one count at each position; search for it "
        "instead",
        probe.pattern + 1);
  }
}

const MatchGraph& PlanCache::graph(SymbolType type) const {
  if (const MatchGraph* last = last_graph_; last != nullptr && last->type() == type) return *last;
  const std::lock_guard lock(mutex_);
  return *(last_graph_ = subject_for(type).graph.get());
}

// Planning again costs set-up, so each lesson waits until the text so far has grown eightfold.
PlanCache::Lesson PlanCache::learn_from(Symbols text, const PlanKey& key, bool again) const {
  const u64 length = key.length == 0 ? unknown_length : key.length;
  if (length < long_text / 16 || !is_exact(key.task, options_)) return Lesson::none;
  const std::lock_guard lock(mutex_);
  offered_ += again ? 0 : std::min(length, u64{1} << 40);
  if (offered_ < next_lesson_) return Lesson::none;
  Subject& subject = subject_for(text.type());
  if (subject.graph->opaque()) return Lesson::none;
  std::optional<TextModel> seen = TextModel::sampled(*subject.graph, text);
  if (!seen) return Lesson::not_yet;
  next_lesson_ = 8 * offered_;
  if (seen->resembles(*subject.text)) return Lesson::none;
  subject.text = std::make_shared<const TextModel>(std::move(*seen));
  by_key_.clear();
  kept_.clear();
  kept_weight_ = 0;
  return Lesson::changed;
}

std::shared_ptr<const EngineSet> PlanCache::engines(PlanKey key) const {
  check(key);
  key = rounded(key);
  const std::lock_guard lock(mutex_);
  if (const auto known = by_key_.find(key); known != by_key_.end()) {
    kept_.splice(kept_.begin(), kept_, known->second);
    if (!kept_.front().engines->outdated()) return kept_.front().engines;
    kept_weight_ -= kept_.front().weight;
    by_key_.erase(known);
    kept_.pop_front();
  }
  const u64 weight =
      std::min(long_text, key.length + patterns_->classes() +
                              16 * (key.probe ? longest(key) : patterns_->positions().size()));
  make_room(weight, key.length >= long_text);

  std::vector<u32> probes(key.probe ? 1 : patterns_->probes().size());
  std::iota(probes.begin(), probes.end(), key.probe.value_or(0));
  auto engines = std::make_shared<const EngineSet>(subject_for(key.type), options_, key.task,
                                                   std::move(probes), key.length, key.stretch);
  std::list<Kept> added{{key, engines, weight}};
  by_key_.emplace(key, added.begin());
  kept_.splice(kept_.begin(), added);
  kept_weight_ += weight;
  return engines;
}

// Engines for long texts can be large, so a new set of those replaces the others. Small ones are
// kept by the thousand, for a caller who takes many patterns in turn.
void PlanCache::make_room(u64 weight, bool for_long_text) const {
  const auto full = [&] { return kept_weight_ + weight > 8 * long_text; };
  for (auto each = kept_.end(); each != kept_.begin() && (for_long_text || full());) {
    if (--each; !full() && each->key.length < long_text) continue;
    kept_weight_ -= each->weight;
    by_key_.erase(each->key);
    each = kept_.erase(each);
  }
}

}  // namespace gpmatch::detail
