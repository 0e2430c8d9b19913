#include "engines/filter/costs.hpp"

#include "cpu/kernels.hpp"

namespace gpmatch::detail {
namespace {

using ByErrors = std::array<double, most_piece_errors + 1>;

double key_count(u32 key_length) {
  return real(u64{1} << (2 * key_length));
}

/// Testing one key for presence. Longer keys have bitmaps that outgrow the caches.
double lookup_ns(u32 key_length) {
  return key_length <= 9 ? 0.85 : key_length == 10 ? 1.1 : key_length == 11 ? 1.6 : 2.6;
}

double bucket_ns(u32 key_length) {
  return key_length <= 8 ? 10 : key_length <= 10 ? 17 : 22;
}

/// Collecting one site and gathering its context. More buckets miss more caches.
double site_ns(u32 key_length) {
  return key_length <= 4 ? 3.4 : key_length == 5 ? 4.2 : 6;
}

constexpr double site_planes_ns = 220;

/// The chance that `length` symbols, each a match by `match`, have at most `limit` mismatches.
double chance_within(u32 length, u32 limit, double match) {
  if (limit >= length) return 1;
  match = std::max(match, 1e-3);
  double term = std::pow(match, length);
  double sum = 0;
  for (u32 errors = 0; errors <= limit; ++errors) {
    sum += term;
    term *= (1 - match) / match * (length - errors) / (errors + 1);
  }
  return sum;
}

/// Sums the keys within a piece's errors. A key is the product of its symbols' weights, which add
/// up to `right(at)` for those that a position accepts, and to `whole` for all.
template <class Right>
ByErrors weigh_keys(const Probe& probe, Piece piece, u32 key_length, double whole, Right right) {
  ByErrors ways{1};
  for (u32 at = piece.offset; at < piece.offset + key_length; ++at) {
    const double accepted = right(at);
    const double refused = probe.must_match(at) ? 0 : whole - accepted;
    for (u32 errors = piece.errors; errors > 0; --errors)
      ways[errors] = ways[errors] * accepted + ways[errors - 1] * refused;
    ways[0] *= accepted;
  }
  return ways;
}

double sum_of(const ByErrors& ways) {
  return std::reduce(ways.begin(), ways.end());
}

}  // namespace

struct FilterCosts::Meetings {
  ByErrors entries;
  /// The keys that open sites can have.
  double keys;

  /// Those that pass a comparison of this many more symbols.
  [[nodiscard]] double passing(const Shape& shape, u32 symbols) const {
    double sum = 0;
    for (u32 errors = 0; errors < entries.size() && entries[errors] > 0; ++errors) {
      const u32 limit = to_u32(excess(shape.example->max_mismatches, errors));
      sum += entries[errors] * chance_within(symbols, limit, shape.mean_chance);
    }
    return sum;
  }
};

FilterCosts::FilterCosts(const EngineJob& job, const Coding& coding)
    : job_(job), coding_(coding), vector_bytes_(kernels().vector_bytes) {
  // Threads need several blocks each, to end together.
  const double shared = real(job.stretch) / (job.threads == 1 ? 1 : 4 * job.threads);
  block_ = job.options.block_size > 0
               ? std::min(real(job.options.block_size), real(job.stretch))
               : std::min({shared, 0x1p21, real(job.memory) / 24 / job.threads + 1});
}

double FilterCosts::spread(double setup_ns) const {
  return setup_ns * job_.threads / real(job_.length);
}

double FilterCosts::table_bytes(TableKind kind, double tables) const {
  const double keys = key_count(kind.key_length);
  if (!kind.sorts_sites) return 0.25 * keys * tables;
  return keys * (8 * tables + 4.0 * job_.threads * site_pitch(vector_bytes_));
}

double FilterCosts::entry_bytes(const TableChoice& choice, double entries, double probes) {
  // At the peak of building.
  const double each_source = sizeof(PieceSource) + sizeof(ShortSource) + 9 + 2.0 * choice.terms;
  return entries * (choice.kind.sorts_sites ? 12 : 30) +
         probes * (sizeof(PackedProbe) + real(choice.pieces.size()) * each_source);
}

/// For each alignment. The last vector of each key in a block is only partly used.
double FilterCosts::site_vectors(double keys, double open_share) const {
  const double width = 8 * real(vector_bytes_);
  const double sites = open_share * block_ / keys;
  return keys / block_ * std::max(1 - std::exp(-sites), sites / width + std::min(0.5, sites / 2));
}

double FilterCosts::table_ns(TableKind kind) const {
  const double setup = spread(table_bytes(kind, 1));
  if (!kind.sorts_sites) return setup + lookup_ns(kind.key_length);
  const double keys = key_count(kind.key_length);
  return setup + site_ns(kind.key_length) + site_vectors(keys, 1) * site_planes_ns +
         3 * keys / block_;
}

double FilterCosts::entries_of(const Probe& probe, const TableChoice& choice) const {
  double entries = 0;
  for (const Piece piece : choice.pieces) {
    entries += sum_of(weigh_keys(probe, piece, choice.kind.key_length, 4, [&](u32 at) {
      return code_count(coding_.accepted[probe.classes[at]]);
    }));
  }
  return entries;
}

FilterCosts::Meetings FilterCosts::meetings(const Shape& shape, const TableChoice& choice,
                                            Piece piece) const {
  const u32 key_length = choice.kind.key_length;
  Meetings met{
      weigh_keys(*shape.example, piece, key_length, 1, [&](u32 at) { return shape.chances[at]; }),
      key_count(key_length)};
  double scale = real(shape.probes.size());
  for (const GateTerm& term : shape.gate) {
    if (!choice.gated || term.offset - piece.offset >= key_length) continue;
    scale /= std::max(coding_.chance(term.codes), 1e-3);
    met.keys *= std::max(code_count(term.codes), 1) / 4.0;
  }
  for (double& entries : met.entries) entries *= scale;
  return met;
}

double FilterCosts::candidate_ns(const Shape& shape) const {
  const Probe& probe = *shape.example;
  const u32 packed = to_u32(std::min<size_t>(probe.length(), packed_symbols));
  if (coding_.sharp && packed == probe.length()) return 2 * packed_check_ns;
  // A candidate has already matched on about 20 symbols.
  const double doubtful =
      chance_within(to_u32(excess(packed, 20)), probe.max_mismatches / 2, shape.mean_chance);
  return 2 * packed_check_ns +
         doubtful * (symbol_check_ns + std::min(real(probe.length()), 1.5 * probe.max_mismatches));
}

void FilterCosts::weigh_index(const Shape& shape, double open_share, TableChoice& choice) const {
  const u32 key_length = choice.kind.key_length;
  double load = 0;
  double candidates = 0;
  double buckets = 0;
  for (const Piece piece : choice.pieces) {
    const Meetings met = meetings(shape, choice, piece);
    const u32 context =
        std::min(piece.offset, context_before) +
        std::min(to_u32(shape.example->length()) - piece.offset - key_length, context_after);
    load += sum_of(met.entries);
    candidates += met.passing(shape, context);
    buckets += 1 - std::exp(-sum_of(met.entries));
  }
  if (!choice.gated) buckets = 1 - std::exp(-load);
  choice.setup = choice.entries * (key_length <= 9 ? 35 : 60);
  // Behind a gate a block has few look-ups, so those in a large index share no cache lines.
  const double scatter = choice.gated ? 1.4 + std::min(0.8, choice.entries / 1.5e6) : 0.85;
  choice.ns =
      scatter * open_share *
      (buckets * bucket_ns(key_length) + load * index_entry_ns + candidates * candidate_ns(shape));
  if (choice.gated)
    choice.ns += real(choice.pieces.size()) * 3 * open_share * lookup_ns(key_length);
}

void FilterCosts::weigh_sites(const Shape& shape, double open_share, TableChoice& choice) const {
  const u32 key_length = choice.kind.key_length;
  const u32 rest = to_u32(shape.example->length()) - key_length;
  const auto shared = site_context_for(choice.pieces.back().offset, rest - choice.pieces[0].offset);
  std::vector<std::pair<Meetings, u32>> pieces;
  double comparisons = 0;
  double gathering = 0;
  for (const Piece piece : choice.pieces) {
    const auto [before, after] =
        choice.gated ? site_context_for(piece.offset, rest - piece.offset) : shared;
    const u32 first = to_u32(excess(piece.offset, before));
    const u32 end = piece.offset + key_length + std::min(after, rest - piece.offset);
    u32 context = 0;
    for (u32 at = first; at < end; ++at) {
      const bool in_gate =
          choice.gated && std::ranges::count(shape.gate, at, &GateTerm::offset) > 0;
      context += at - piece.offset >= key_length && shape.accepted[at] < 4 && !in_gate ? 1 : 0;
    }
    const Meetings& met = pieces.emplace_back(meetings(shape, choice, piece), context).first;
    const double vectors = site_vectors(met.keys, open_share);
    comparisons += vectors * sum_of(met.entries);
    gathering +=
        open_share * (site_ns(key_length) + 1.5) + vectors * site_planes_ns + 3 * met.keys / block_;
  }
  choice.ns = never;
  for (u32 terms = 4; terms <= site_context; terms += 4) {
    double candidates = 0;
    for (const auto& [met, context] : pieces)
      candidates += open_share * met.passing(shape, std::min(terms, context));
    const double ns = comparisons * site_entry_ns(terms) + candidates * candidate_ns(shape);
    if (ns < choice.ns) std::tie(choice.ns, choice.terms) = std::pair(ns, terms);
  }
  choice.ns += choice.gated ? gathering : 0;
  choice.setup = 30 * choice.entries + 400 * real(shape.probes.size() * choice.pieces.size());
}

TableChoice FilterCosts::weighed(const Shape& shape, TableChoice choice) const {
  const double probes = real(shape.probes.size());
  for (const Piece piece : choice.pieces) {
    choice.entries += probes * sum_of(weigh_keys(*shape.example, piece, choice.kind.key_length, 4,
                                                 [&](u32 at) { return shape.accepted[at]; }));
  }
  double open_share = 1;
  for (const GateTerm& term : shape.gate)
    open_share *= choice.gated ? coding_.chance(term.codes) : 1;
  choice.kind.sorts_sites ? weigh_sites(shape, open_share, choice)
                          : weigh_index(shape, open_share, choice);

  const double tables = table_bytes(choice.kind, choice.gated ? real(choice.pieces.size()) : 1);
  const double share = probes / real(job_.probes.size());
  const bool fits =
      entry_bytes(choice, choice.entries, probes) < 0.75 * share * real(job_.memory) &&
      choice.entries < share * (INT32_MAX >> (choice.kind.sorts_sites ? site_limit_bits : 0)) &&
      tables < 0.2 * (choice.gated ? share : 1) * real(job_.memory);
  // One choice is always left, so that a refusal can say how much memory it would take.
  if (!fits && (choice.kind != TableKind() || choice.gated)) return {};
  choice.ns += spread(choice.setup) + (choice.gated ? 0.3 + spread(tables) : 0);
  return choice;
}

}  // namespace gpmatch::detail
