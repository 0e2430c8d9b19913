// What every engine is given and must offer. To add one, write a `propose_` function and list it in
// table.cpp; the planner, the program and the shared tests then all know it.
#pragma once

#include "backend/backend.hpp"
#include "dispatch/job_size.hpp"
#include "relation/text_model.hpp"

#include <gpmatch/plan.hpp>

#include <functional>
#include <string>

namespace gpmatch::detail {

/// What an engine is asked to do: some of the probes, and the circumstances in which they will run.
struct EngineJob {
  const MatchGraph& graph;
  const TextModel& text;
  const Options& options;
  Task task;
  /// The most alignments that the text will have.
  u64 length;
  /// The most that it will have at once. It is less where one short text follows another.
  u64 stretch;
  size_t memory;
  unsigned threads;
  /// `cpu` or `gpu`.
  Device device;

  // Set by `with_probes`.
  std::vector<u32> probes{};
  size_t longest = 1;
  /// For each pattern class, at how many positions of these probes it stands. Don't-cares get 0.
  std::vector<u32> class_uses{};

  /// The same job for other probes, with a share of its memory.
  [[nodiscard]] EngineJob with_probes(std::vector<u32> chosen, size_t memory_divisor = 1) const;
  /// The most that a hit may have. If any, engines find ends: see engines/edits/ends.hpp.
  [[nodiscard]] u32 indels() const {
    return task == Task::search ? graph.patterns().max_indels() : 0;
  }
  /// What the dispatcher needs to know of it.
  [[nodiscard]] JobSize size() const;
};

/// A probe's positions that are not don't-cares.
u32 informative_length(const MatchGraph& graph, const Probe& probe);
/// How many positions are looked at before hundreds of random alignments have all failed.
double steps_to_reject(const TextModel& text, const Probe& probe);

/// An engine that is ready to run. Any number of threads may call it at once.
class Algorithm {
 public:
  virtual ~Algorithm() = default;
  /// Writes each probe's mismatches at every alignment to `rows[probe]`.
  virtual void count(Window window, std::span<u32* const> rows) const = 0;
  virtual Outcome search(Window window, const HitCollector& collector) const = 0;
  /// If not, its hits are checked for their must-match positions afterwards.
  [[nodiscard]] virtual bool checks_ends() const { return false; }
};

/// An engine's answer to a job: why it cannot do it, or what it would cost.
struct Proposal {
  std::string refusal{};
  /// Nanoseconds on one thread: for each alignment of a usual text, and once.
  double per_start = 0;
  double setup = 0;
  /// For each alignment of the worst text, if that is more.
  double worst_per_start = 0;
  /// Blocks should hold at least `least_block` alignments, and a multiple of `block_step`.
  size_t least_block = 1;
  size_t block_step = 1;
  size_t instances = 0;
  double bytes = 0;
  std::string details{};
  /// The job must outlive what this builds.
  std::function<std::unique_ptr<Algorithm>()> build{};
};

Proposal refuse(std::string reason);
/// A refusal if `bytes` is more than the job may use, or `gpu_bytes` more than a stream of its GPU
/// may. Else a proposal with only those bytes.
Proposal require_memory(const EngineJob& job, double bytes, double gpu_bytes = 0);

struct EngineEntry {
  enum class Counts { exact, probably_close, close };

  Engine engine;
  std::string_view name;
  Proposal (*propose)(const EngineJob&);
  /// Whether its work goes to a back end, and so can go to a GPU.
  bool uses_backend;
  Counts counts;
  /// For a search with indels. Null if it cannot do one.
  Proposal (*propose_ends)(const EngineJob&) = nullptr;
};

std::span<const EngineEntry> engine_table();
const EngineEntry& entry_of(Engine engine);
/// Asks an engine, after the checks that hold for several.
Proposal propose(const EngineEntry& entry, const EngineJob& job);

Proposal propose_naive(const EngineJob& job);
Proposal propose_bitslice(const EngineJob& job);
Proposal propose_filter(const EngineJob& job);
Proposal propose_fft(const EngineJob& job);
Proposal propose_sparse(const EngineJob& job);
Proposal propose_intervals(const EngineJob& job);
Proposal propose_hash_d(const EngineJob& job);
Proposal propose_hash_s(const EngineJob& job);
Proposal propose_code_d(const EngineJob& job);
Proposal propose_code_s(const EngineJob& job);
Proposal propose_naive_ends(const EngineJob& job);
Proposal propose_bitslice_ends(const EngineJob& job);

/// As `PlaneSums::tables`, for a plane of each of these pattern classes.
std::vector<std::vector<u8>> plane_tables(const MatchGraph& graph, std::span<const u32> classes);
/// For each alignment, if each symbol goes into the planes `overlap` times.
double plane_building_ns(const MatchGraph& graph, size_t planes, double overlap);
/// What one more probe adds to the time of bitslice, in nanoseconds for each alignment.
double bitslice_probe_ns(const EngineJob& job, const Probe& probe);
/// The probes of a search that the filter would serve faster than bitslice.
std::vector<u32> probes_worth_filtering(const EngineJob& job);

}  // namespace gpmatch::detail
