#include "scan/block_scanner.hpp"

#include "scan/stages/hit_order.hpp"
#include "scan/stages/record_best.hpp"
#include "support/interrupt.hpp"

namespace gpmatch::detail {
namespace {

/// Output is handed on in pieces of about this many bytes.
constexpr size_t output_piece = size_t{1} << 18;

}  // namespace

BlockScanner::BlockScanner(const PlanCache& plans, const PlanKey& key, Sink& sink)
    : plans_(plans),
      task_(key.task),
      reach_(plans.reach(key)),
      margin_(plans.margin(key.task)),
      staged_(margin_ > 0 || !plans.patterns().motif_probes().empty() || plans.pairs() != nullptr),
      ordered_(sink.ordered && plans.options().best == 0) {
  if (task_ == Task::search && plans.options().best > 0)
    best_.emplace(plans.patterns(), plans.options().best);
  if (task_ == Task::search && plans.options().best_per_record) keep_best_per_record(sink);
  format_ = std::move(sink.format);
}

size_t BlockScanner::starts_in(const Block& block) const {
  if (margin_ > 0) return block.cut;
  for (size_t record = block.records.records(); record-- > 0;) {
    const RecordPart part = block.records.part(record);
    const size_t alignments = part.alignments(plans_.patterns().shortest());
    if (alignments > 0 && part.offset < block.cut)
      return std::min(block.cut, part.offset + alignments);
  }
  return 0;
}

bool BlockScanner::scan(Block& block, size_t starts, Scratch& scratch, Outlet& outlet) {
  const size_t beyond = task_ == Task::search ? plans_.patterns().furthest_seed() : 0;
  // No mate lies past the block's end, so there is no need to pad for one.
  const size_t size =
      std::min(starts + beyond + reach_, block.records.size() + reach_ - plans_.lookahead()) - 1;
  const Pass pass{block, {block.records.padded(size), starts}, scratch, outlet};
  scratch.bytes.clear();
  const bool wanted = task_ == Task::search ? search(pass) : count(pass);
  return wanted && (scratch.bytes.empty() || outlet.emit(scratch.bytes));
}

void BlockScanner::finish(Outlet& outlet) const {
  std::string bytes;
  if (task_ == Task::search && plans_.options().best_per_record)
    outlet.emit(bytes = end_of_records());
  if (!best_) return;
  best_->replay([&](const Slice& slice) {
    format_(slice, bytes);
    return bytes.empty() || outlet.emit(bytes);
  });
}

Slice BlockScanner::Pass::slice(size_t record, size_t passed) const {
  const RecordPart part = block.records.part(record);
  return {.record = block.first_record + record,
          .name = block.records.name(record, scratch.name),
          .position = part.position + passed,
          .text = block.records.text(part).subview(passed, part.size - passed),
          .matches = {},
          .counts = {},
          .file = block.file,
          .wraps_at = part.wraps_at};
}

bool BlockScanner::format(const Pass& pass, const Slice& slice) const {
  format_(slice, pass.scratch.bytes);
  return pass.scratch.bytes.size() < output_piece || pass.outlet.emit(pass.scratch.bytes);
}

std::span<const u32> BlockScanner::limits_from(const Pass& pass, size_t first) const {
  if (!best_) return plans_.limits();
  const Block& block = pass.block;
  const size_t record = block.records.record_at(first);
  const RecordPart part = block.records.part(record);
  pass.scratch.limits.assign(plans_.limits().begin(), plans_.limits().end());
  best_->tighten(pass.scratch.limits,
                 {block.file, block.first_record + record, part.position + first - part.offset});
  return pass.scratch.limits;
}

std::optional<std::span<Match>> BlockScanner::find_matches(const Pass& pass, size_t first,
                                                           size_t starts, size_t most) const {
  const auto& [block, window, scratch, outlet] = pass;
  const PatternSet& patterns = plans_.patterns();
  const std::span<const u32> limits = limits_from(pass, first);
  std::span<const u32> engine_limits = limits;
  const size_t lookahead = plans_.lookahead();
  // The window may lack room for the mates of its last starts, but earlier ones need theirs.
  const size_t symbols = starts + patterns.furthest_seed() + reach_ - 1;
  Window part{window.text.subview(first, std::min(symbols, window.text.size() - first)), starts};
  if (margin_ > 0) {
    part.starts = part.text.size();
  } else if (staged_) {
    part.starts =
        std::min(starts + patterns.furthest_seed() + lookahead, block.records.size() - first);
    scratch.seed_limits.assign(limits.begin(), limits.end());
    for (const u32 probe : patterns.motif_probes())
      scratch.seed_limits[probe] = std::min(limits[probe], patterns.probes()[probe].max_mismatches);
    engine_limits = scratch.seed_limits;
  }
  scratch.hits.clear();
  if (!block.engines->search(part, engine_limits, most, scratch.hits)) return std::nullopt;
  if (!staged_) return std::span<Match>();
  const size_t size = std::min(part.starts, block.records.size() - first);
  std::erase_if(scratch.hits, [&](Hit hit) { return hit.start >= size; });
  const Stretch stretch{
      block, first, size, starts + lookahead, margin_, limits, plans_.options(), lookahead};
  const PairRule* const pairs = plans_.pairs();
  if (pairs != nullptr && patterns.motif_probes().empty())
    scratch.primers.drop_lone(*pairs, limits.size(), scratch.hits);
  const auto hits = margin_ > 0 ? scratch.chooser.choose(stretch, scratch.hits)
                                : scratch.motifs.join(stretch, scratch.hits, most);
  return hits && pairs != nullptr ? scratch.primers.join(*pairs, stretch, *hits, most) : hits;
}

bool BlockScanner::search(const Pass& pass) {
  const auto& [block, window, scratch, outlet] = pass;
  // A long pattern or a large table is slow on short stretches, so those get room for more hits.
  // Ends and seeds come from a stretch's overlap too.
  const size_t probes = plans_.limits().size();
  const size_t wanted =
      staged_ ? 4 * (reach_ - plans_.lookahead()) * probes + 8 * plans_.lookahead() : 8 * reach_;
  const size_t hit_bytes = 3 * sizeof(Hit) + (staged_ ? 2 * sizeof(Match) : 0);
  const size_t most_hits =
      std::min(std::max({size_t{1} << 15, wanted, block.engines->least_block() / 2}),
               block.engines->buffer_bytes() / hit_bytes);
  size_t stride = stride_;
  for (size_t first = 0; first < window.starts;) {
    allow_interrupt();
    const size_t starts = std::min(stride, window.starts - first);
    const auto matches = find_matches(pass, first, starts, starts == 1 ? SIZE_MAX : most_hits);
    if (!matches) {
      stride_ = stride = ceil_div(starts, 4);
      continue;
    }
    if (starts == stride && 3 * std::max(scratch.hits.size(), matches->size()) < most_hits)
      stride_ = stride = 2 * stride;
    if (staged_) {
      if (!report_matches(pass, *matches)) return false;
    } else if (!scratch.hits.empty()) {
      // Sorting also brings each record's hits together.
      if (ordered_ || block.records.records() > 1)
        sort_hits(scratch.hits, starts, probes, scratch.sorted);
      if (!report_hits(pass, first)) return false;
    }
    first += starts;
  }
  return true;
}

size_t BlockScanner::most_in_slice(const Slice& slice) const {
  return output_piece / 4 / (2 * reach_ + slice.name.size() + 32) + 1;
}

bool BlockScanner::pass_on(const Pass& pass, const Slice& slice) {
  if (!best_) return format(pass, slice);
  best_->offer(slice);
  return true;
}

bool BlockScanner::report_matches(const Pass& pass, std::span<Match> matches) {
  for (std::span rest = matches; !rest.empty();) {
    const size_t record = rest.front().record;
    Slice slice = pass.slice(record, 0);
    if (plans_.options().circular)
      slice.text = slice.text.subview(margin_, slice.text.size() - margin_);
    // The two hits of a product stay together.
    const size_t most = std::min(rest.size(), round_up(most_in_slice(slice), 2));
    size_t count = 0;
    for (; count < most && rest[count].record == record; ++count) rest[count].record = slice.record;
    slice.matches = rest.first(count);
    rest = rest.subspan(count);
    if (!pass_on(pass, slice)) return false;
  }
  return true;
}

bool BlockScanner::report_hits(const Pass& pass, size_t first) {
  const RecordBatch& records = pass.block.records;
  const Probe* const probes = plans_.patterns().probes().data();
  std::vector<Match>& matches = pass.scratch.matches;
  for (std::span<const Hit> hits = pass.scratch.hits; !hits.empty();) {
    const size_t record = records.record_at(first + hits.front().start);
    const RecordPart part = records.part(record);
    Slice slice = pass.slice(record, 0);
    const size_t most = std::min(hits.size(), most_in_slice(slice));
    matches.resize(std::max(matches.size(), most));
    const size_t whole = part.alignments(reach_);
    size_t taken = 0;
    Match* next = matches.data();
    for (; taken < most && first + hits[taken].start < part.end(); ++taken) {
      const Hit hit = hits[taken];
      const Probe& probe = probes[hit.probe];
      const size_t start = first + hit.start - part.offset;
      if (start >= whole && start >= part.alignments(probe.length())) continue;
      *next++ = {part.position + start, probe.pattern, hit.mismatches,
                 probe.strand,          slice.record,  to_u32(probe.length())};
    }
    hits = hits.subspan(taken);
    slice.matches = {matches.data(), next};
    if (!slice.matches.empty() && !pass_on(pass, slice)) return false;
  }
  return true;
}

bool BlockScanner::count(const Pass& pass) const {
  const auto& [block, window, scratch, outlet] = pass;
  const EngineSet& engines = *block.engines;
  const size_t probes = engines.probes().size();
  const size_t stride =
      std::min(window.starts, engines.block_size((size_t{1} << 16) / probes,
                                                 engines.buffer_bytes() / sizeof(u32) / probes));
  u32* counts = scratch.counts.ensure(stride * probes);
  scratch.rows.resize(engines.probes().back() + 1);
  for (size_t index = 0; index < probes; ++index)
    scratch.rows[engines.probes()[index]] = counts + index * stride;
  for (size_t first = 0; first < window.starts; first += stride) {
    const size_t starts = std::min(stride, window.starts - first);
    allow_interrupt();
    engines.count(window.part(first, starts), scratch.rows);
    if (!report_counts(pass, first, first + starts)) return false;
  }
  return true;
}

bool BlockScanner::report_counts(const Pass& pass, size_t first, size_t end) const {
  const auto& [block, window, scratch, outlet] = pass;
  const EngineSet& engines = *block.engines;
  for (size_t record = block.records.record_at(first);
       record < block.records.records() && block.records.part(record).offset < end; ++record) {
    const RecordPart part = block.records.part(record);
    const size_t part_end = std::min(end, part.end());
    for (size_t at = std::max(first, part.offset), step = 0; at < part_end; at += step) {
      const size_t passed = at - part.offset;
      Slice slice = pass.slice(record, passed);
      step = output_piece / (slice.name.size() + 16) / engines.probes().size() + 1;
      bool any = false;
      scratch.slice_counts.clear();
      for (const u32 index : engines.probes()) {
        const Probe& probe = engines.graph().probe(index);
        const size_t size =
            std::min({step, part_end - at, excess(part.alignments(probe.length()), passed)});
        scratch.slice_counts.push_back(
            {probe.pattern, probe.strand, {scratch.rows[index] + (at - first), size}});
        any = any || size > 0;
      }
      slice.counts = scratch.slice_counts;
      if (any && !format(pass, slice)) return false;
    }
  }
  return true;
}

}  // namespace gpmatch::detail
