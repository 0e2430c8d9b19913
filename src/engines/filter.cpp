// filter: for large batches, look up each window of the text once for all probes.
//
// An alignment with at most k mismatches has few in some piece of its probe. The index lists every
// key that is that close to a piece, so a look-up yields all the probes that could have a hit
// there, and only those are verified. Where probes share must-match positions, such as a PAM, those
// form a gate, and windows are looked up only where it is open.
#include "engines/filter_index.hpp"
#include "support/pool.hpp"

#include <gpmatch/error.hpp>

#include <fmt/core.h>

namespace gpmatch::detail {
namespace {

/// Symbols turned into bits at once.
constexpr size_t tile_size = 32 * lookups_per_call;

struct Group {
  std::vector<GateTerm> gate;
  /// With a gate, a table and its offset for each piece.
  std::vector<FilterIndex> tables;
  std::vector<u32> offsets;
};

struct Scratch {
  Buffer<u8> bits;
  Buffer<u32> segments;
  Buffer<u8> codes;
  Buffer<u32> open_starts;
  std::vector<TableHit> found;
};

/// One thread's search of one window.
class Sweep {
 public:
  Sweep(const Job& job, const Kernels& kernels, Window window, const Scan& scan, Scratch& scratch)
      : job_(job), kernels_(kernels), window_(window), scan_(scan), scratch_(scratch) {}

  [[nodiscard]] Outcome outcome() const { return outcome_; }

  /// Turns the window into strings of bits. Returns whether it holds a wild symbol.
  bool encode(size_t symbols, const ByteMap* map, const std::vector<u8>& segment_codes) {
    symbols_ = symbols;
    const size_t stride = round_up(symbols, lookups_per_call) / 8 + lookups_per_call / 4;
    u8* low = scratch_.bits.ensure(3 * stride + 8) + 8;
    bits_ = {low, low + stride};
    wild_ = low + 2 * stride;
    if (map != nullptr) {
      return kernels_.split_bits(static_cast<const u8*>(window_.text.data()), map, symbols, low,
                                 low + stride, wild_);
    }
    bool any_wild = false;
    u32* segments = scratch_.segments.ensure(tile_size);
    u8* codes = scratch_.codes.ensure(tile_size);
    for (size_t first = 0; first < symbols; first += tile_size) {
      const size_t count = std::min(tile_size, symbols - first);
      job_.problem.segments().translate(window_.text.subview(first, count), segments);
      std::transform(segments, segments + count, codes,
                     [&](u32 each) { return segment_codes[each]; });
      any_wild |= kernels_.split_bits(codes, nullptr, count, low + first / 8,
                                      low + stride + first / 8, wild_ + first / 8);
    }
    return any_wild;
  }

  void check_wild_alignments(size_t longest) {
    size_t next = 0;
    for (size_t at = 0; at < symbols_; ++at) {
      if ((wild_[at / 8] >> (at % 8) & 1) == 0) continue;
      for (next = std::max<size_t>(next, excess(at + 1, longest));
           next <= at && next < window_.starts; ++next) {
        for (const u32 probe : job_.probes) verify(probe, next);
        if (!may_go_on(next)) return;
      }
    }
  }

  void look_up_everywhere(const FilterIndex& index) {
    for (size_t first = 0; first < symbols_ && outcome_ == Outcome::done;
         first += lookups_per_call) {
      const size_t count = kernels_.find_keys(index.table(), bits_, first, positions_.data());
      read_buckets(index, std::span(positions_).first(count), first);
    }
  }

  void look_up_where_open(const Group& group) {
    std::array<u64, tile_size / 64> open{};
    u32* starts = scratch_.open_starts.ensure(tile_size + 16);
    for (size_t first = 0; first < window_.starts && outcome_ == Outcome::done;
         first += tile_size) {
      const size_t words = ceil_div(std::min(tile_size, window_.starts - first), 64);
      open.fill(UINT64_MAX);
      for (const GateTerm term : group.gate)
        kernels_.apply_gate(bits_, first + term.offset, term.codes, open.data(), words);
      const size_t total = kernels_.list_bits(open.data(), words, to_u32(first), starts);
      for (size_t piece = 0; piece < group.tables.size(); ++piece) {
        const FilterIndex& index = group.tables[piece];
        for (size_t done = 0; done < total; done += lookups_per_call) {
          const std::span some(starts + done, std::min(lookups_per_call, total - done));
          const size_t count = kernels_.find_keys_at(index.table(), bits_, some,
                                                     group.offsets[piece], positions_.data());
          read_buckets(index, std::span(positions_).first(count), first);
        }
      }
    }
  }

 private:
  void read_buckets(const FilterIndex& index, std::span<const u32> positions, size_t reached) {
    while (!positions.empty() && outcome_ == Outcome::done) {
      scratch_.found.clear();
      positions = positions.subspan(
          kernels_.scan_buckets(index.table(), bits_, positions, scratch_.found, entries_));
      for (const TableHit each : scratch_.found) {
        const FilterIndex::Source source = index.source(each.entry);
        const size_t start = size_t{each.position} - source.offset;  // Wraps if before the window.
        if (start < window_.starts) verify(source.probe, start);
        if (longest_verified_ > 64 && !may_go_on(reached)) return;
      }
      may_go_on(reached);
    }
  }

  void verify(u32 probe, size_t start) {
    const auto classes = job_.problem.probe(probe).classes;
    const u32 mismatches =
        job_.problem.mismatches(classes, window_.text, start, scan_.limits[probe], steps_);
    if (mismatches <= scan_.limits[probe]) scan_.hits.push_back({to_u32(start), probe, mismatches});
    longest_verified_ = std::max(longest_verified_, classes.size());
    ++candidates_;
  }

  bool may_go_on(size_t reached) {
    const double work =
        real(entries_) * filter_entry_ns + real(candidates_) * filter_candidate_ns + real(steps_);
    progress_ = std::max(progress_, real(reached) / real(symbols_));
    outcome_ = scan_.check(work, progress_);
    return outcome_ == Outcome::done;
  }

  const Job& job_;
  const Kernels& kernels_;
  Window window_;
  const Scan& scan_;
  Scratch& scratch_;
  size_t symbols_ = 0;
  CodeBits bits_{};
  u8* wild_ = nullptr;
  std::array<u32, lookups_per_call + 1> positions_{};
  size_t entries_ = 0;
  size_t candidates_ = 0;
  size_t steps_ = 0;
  size_t longest_verified_ = 0;
  double progress_ = 0;
  Outcome outcome_ = Outcome::done;
};

class Filter final : public Algorithm {
 public:
  Filter(const Job& job, const Coding& coding, const FilterPlan& plan)
      : job_(job), longest_(job.longest()), segment_codes_(job.problem.by_segment(coding.codes)) {
    if (job.problem.type().bytes == 1)
      byte_map_ = ByteMap::of(job.problem.segments().by_byte(segment_codes_));
    for (const FilterGroup& planned : plan.groups) {
      Group& group = groups_.emplace_back();
      group.gate = planned.gate;
      if (group.gate.empty()) {
        group.tables.emplace_back(job.problem, coding, planned.key_length, planned.cuts);
        continue;
      }
      for (const Piece piece : planned.cuts.front().pieces) {
        const std::array cut{Cut{planned.cuts.front().probes, {piece}}};
        group.tables.emplace_back(job.problem, coding, planned.key_length, cut);
        group.offsets.push_back(piece.offset);
      }
    }
  }

  void count(Window /*window*/, std::span<u32* const> /*rows*/) const override {
    throw Error(Error::Kind::input, "the filter cannot count");
  }

  Outcome search(Window window, const Scan& scan) const override {
    auto scratch = scratch_.borrow();
    Sweep sweep(job_, kernels_, window, scan, *scratch);
    if (sweep.encode(window.starts + longest_ - 1, byte_map_ ? &*byte_map_ : nullptr,
                     segment_codes_)) {
      sweep.check_wild_alignments(longest_);
    }
    for (const Group& group : groups_) {
      group.gate.empty() ? sweep.look_up_everywhere(group.tables.front())
                         : sweep.look_up_where_open(group);
    }
    return sweep.outcome();
  }

 private:
  const Job& job_;
  const Kernels& kernels_ = kernels();
  size_t longest_;
  std::vector<u8> segment_codes_;
  std::optional<ByteMap> byte_map_;
  std::vector<Group> groups_;
  Pool<Scratch> scratch_;
};

}  // namespace

std::vector<u32> probes_worth_filtering(const Job& job) {
  std::vector<u32> probes;
  if (const auto coding =
          job.task == Task::search && !job.problem.opaque() ? Coding::of(job) : std::nullopt) {
    for (const FilterGroup& group : plan_filter(job, *coding, true).groups) {
      for (const Cut& cut : group.cuts)
        probes.insert(probes.end(), cut.probes.begin(), cut.probes.end());
    }
  }
  std::ranges::sort(probes);
  return probes;
}

Proposal propose_filter(const Job& job) {
  if (job.task != Task::search) return refuse("it skips alignments, so it cannot count them all");
  const auto coding = Coding::of(job);
  if (!coding) return refuse("the relation has too many classes of symbols");
  const FilterPlan plan = plan_filter(job, *coding, false);
  Proposal proposal = require_memory(job, plan.bytes);
  if (plan.entries > INT32_MAX) return refuse("its index would pass 2^31 entries");
  proposal.per_start = plan.per_start;
  proposal.worst_per_start = std::numeric_limits<double>::infinity();
  proposal.setup = plan.setup;
  proposal.least_block = 4 * job.longest();
  proposal.details = fmt::format("{:.0f} entries", plan.entries);
  for (const FilterGroup& group : plan.groups) {
    proposal.details +=
        fmt::format(", {}keys of {}", group.gate.empty() ? "" : "gated ", group.key_length);
  }
  proposal.build = [&job, coding = *coding, plan] {
    return std::make_unique<Filter>(job, coding, plan);
  };
  return proposal;
}

}  // namespace gpmatch::detail
