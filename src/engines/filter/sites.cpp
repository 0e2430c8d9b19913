#include "engines/filter/sites.hpp"

#include "engines/filter/costs.hpp"

#include <bit>
#include <utility>

namespace gpmatch::detail {
namespace {

constexpr auto site_numbers = [] {
  std::array<u32, lookups_per_call> numbers{};
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}();

}  // namespace

SiteSorter::SiteSorter(const Pieces& pieces, SourceRange sources, u32 terms,
                       std::span<const GateTerm> gate)
    : sources_(sources) {
  table_.key_length = sources.key_length;
  table_.terms = terms;
  choose_context(pieces);
  list_offsets(pieces, gate);
  list_entries(pieces);
}

void SiteSorter::choose_context(const Pieces& pieces) {
  u32 before = 0;
  u32 after = 0;
  for (u32 source = sources_.begin; source < sources_.end; ++source) {
    const u32 offset = pieces.sources[source].offset;
    before = std::max(before, offset);
    after = std::max(after, to_u32(pieces.probe_of(source).length()) - offset - table_.key_length);
  }
  std::tie(table_.before, table_.after) = site_context_for(before, after);
}

u8 SiteSorter::choose_terms(const Pieces& pieces, u32 source, std::span<const GateTerm> gate,
                            std::vector<Term>& terms) const {
  const PieceSource& own = pieces.sources[source];
  const auto classes = pieces.probe_of(source).classes;
  const u32 key_length = table_.key_length;
  terms.clear();
  for (u32 position = 0; position < table_.before + table_.after; ++position) {
    // Positions before the probe wrap round to past its end.
    const u32 at =
        own.offset + position - table_.before + (position < table_.before ? 0 : key_length);
    if (at >= classes.size() || std::ranges::count(gate, at, &GateTerm::offset) > 0) continue;
    if (const u8 codes = pieces.coding.accepted[classes[at]]; codes != Coding::all_codes)
      terms.push_back({at, position, codes});
  }
  // The nearest earlier pieces go first, while they are whole.
  u32 flags = 0;
  u32 count = 0;
  auto rest = terms.begin();
  for (u32 index = own.piece; index-- > own.first_piece && count < 7; ++count) {
    const PackedPiece& piece = pieces.pieces[index];
    const auto first = std::ranges::find(rest, terms.end(), piece.offset, &Term::at);
    if ((count + 1) * key_length > table_.terms || terms.end() - first < key_length ||
        first[key_length - 1].at != piece.offset + key_length - 1)
      break;
    rest = std::rotate(rest, first, first + key_length);
    flags |= (piece.errors > 0 ? 1U : 0U) << count;
  }
  if (terms.size() > table_.terms) {  // Of the others, those that fail most often stay.
    std::ranges::sort(rest, terms.end(), {},
                      [&](Term term) { return pieces.coding.chance(term.codes); });
    terms.resize(table_.terms);
  }
  return static_cast<u8>(flags | 1U << count);
}

void SiteSorter::list_offsets(const Pieces& pieces, std::span<const GateTerm> gate) {
  std::array<std::array<u32, Coding::all_codes>, site_context> set_plane_of{};
  const auto plane_of = [&](u32 position, u8 codes) {
    if (code_count(codes) == 1) return 4 * position + to_u32(std::countr_zero(codes));
    u32& plane = set_plane_of[position][codes];
    if (plane == 0) {
      plane = first_set_plane + to_u32(set_planes_.size());
      set_planes_.push_back({position, codes});
    }
    return plane;
  };
  const auto offset_of = [&](u32 plane) { return static_cast<u16>(plane * kernels_.vector_bytes); };

  const size_t size = size_t{sources_.end - sources_.begin} * table_.terms;
  std::fill_n(offsets_.ensure(size), size, offset_of(empty_site_plane));
  std::vector<Term> terms;
  for (u32 source = sources_.begin; source < sources_.end; ++source) {
    earlier_pieces_.push_back(choose_terms(pieces, source, gate, terms));
    std::ranges::transform(
        terms, offsets_.data() + size_t{source - sources_.begin} * table_.terms,
        [&](Term term) { return offset_of(plane_of(term.position, term.codes)); });
  }
  table_.earlier_pieces = earlier_pieces_.data();
  table_.set_planes = set_planes_;
  table_.offsets = offsets_.data();
}

void SiteSorter::list_entries(const Pieces& pieces) {
  const size_t keys = size_t{1} << (2 * table_.key_length);
  std::vector<u32> all_keys;
  std::vector<size_t> ends;
  for (u32 source = sources_.begin; source < sources_.end; ++source) {
    pieces.list_keys(source, table_.key_length, all_keys);
    ends.push_back(all_keys.size());
  }
  entries_ = Lists<u32>::grouped(keys + 1, [&](auto put) {
    size_t at = 0;
    for (u32 source = 0; source < ends.size(); ++source) {
      const u32 limit = pieces.probe_of(sources_.begin + source).max_mismatches;
      table_.counter_bits = std::max(table_.counter_bits, to_u32(std::bit_width(limit)));
      for (; at < ends[source]; ++at)
        put(all_keys[at] & key_mask,
            source << site_limit_bits | (limit - (all_keys[at] >> key_error_shift)));
    }
    for (size_t spare = 0; spare < entries_ahead; ++spare) put(keys, 0);
  });
}

/// The buckets of one sweep.
class SiteSorter::Pass {
 public:
  /// With `starts`, sites are indexes in them, and their keys lie `offset` further on.
  Pass(const SiteSorter& sorter, const Sweep& sweep, const u32* starts = nullptr, u32 offset = 0)
      : sorter_(sorter),
        sweep_(sweep),
        text_(starts == nullptr ? SiteText{sweep.text.woven(), nullptr}
                                : SiteText{{}, sweep.text.open_words()}),
        starts_(starts),
        offset_(offset),
        width_(to_u32(8 * sorter.kernels_.vector_bytes)),
        key_count_(1U << (2 * sorter.table_.key_length)),
        planes_(
            sweep.planes.ensure((first_set_plane + sorter.set_planes_.size()) * widest_vector)) {
    u32* const sites = sweep.bins.ensure(size_t{key_count_} * (site_pitch(width_ / 8) + 1));
    buckets_ = {sites + size_t{key_count_} * site_pitch(width_ / 8), sites};
    std::fill_n(buckets_.sizes, key_count_, 0);
  }

  /// Takes the sites `offset` after these, once their keys are in `keys`.
  void collect(std::span<const u32> sites, u32 offset) {
    for (size_t at = 0; at < sites.size();) {
      at += sorter_.kernels_.collect_sites(buckets_, &keys[at], sites.subspan(at), offset);
      for (size_t last = excess(at, sites_per_batch); last < at; ++last) {
        if (buckets_.sizes[keys[last]] >= width_) empty(keys[last]);
      }
    }
  }

  void finish() {
    for (u32 key = 0; key < key_count_; ++key) empty(key);
    sweep_.verifier.check();
  }

  std::array<u32, lookups_per_call> keys;

 private:
  /// Takes up to a vector of sites out of a bucket.
  void empty(u32 key) {
    u32* const sites = buckets_.sites + size_t{key} * site_pitch(width_ / 8);
    u32& size = buckets_.sizes[key];
    const u32 taken = std::min(size, width_);
    compare(key, {sites, taken});
    std::copy(sites + taken, sites + size, sites);
    size -= taken;
  }

  void compare(u32 key, std::span<const u32> sites) {
    auto entries = sorter_.entries_[key];
    Verifier& verifier = sweep_.verifier;
    const SiteTable& table = sorter_.table_;
    if (sites.empty() || entries.empty() ||
        !verifier.spend(real(entries.size()) * site_entry_ns(table.terms)))
      return;
    for (const u32 entry : entries.first(std::min(entries.size(), entries_ahead)))
      __builtin_prefetch(table.offsets + size_t{entry >> site_limit_bits} * table.terms);
    sorter_.kernels_.build_site_planes(table, text_, sites, planes_);
    std::vector<Candidate>& candidates = verifier.candidates();
    while (!entries.empty() && verifier.going()) {
      const size_t earlier = candidates.size();
      entries = entries.subspan(
          sorter_.kernels_.compare_sites(table, planes_, sites.data(), entries, candidates));
      for (Candidate& each : std::span(candidates).subspan(earlier)) {
        each.source += sorter_.sources_.begin;
        if (starts_ != nullptr) each.position = starts_[each.position] + offset_;
      }
      if (candidates.size() >= checked_at_once) verifier.check();
    }
  }

  const SiteSorter& sorter_;
  const Sweep& sweep_;
  SiteText text_;
  const u32* starts_;
  u32 offset_;
  u32 width_;
  u32 key_count_;
  u8* planes_;
  SiteBuckets buckets_{};
};

void SiteSorter::sweep(const Sweep& sweep) const {
  Pass pass(*this, sweep);
  const size_t size = sweep.text.size();
  for (size_t first = 0; first < size && sweep.verifier.spend(0, real(first) / real(size));
       first += lookups_per_call) {
    if (sweep.text.in_gap(first, lookups_per_call)) continue;
    kernels_.keys_from(sweep.text.bits(), table_.key_length, first, pass.keys.data());
    pass.collect(std::span(site_numbers).first(std::min(lookups_per_call, size - first)),
                 to_u32(first));
  }
  pass.finish();
}

void SiteSorter::sweep(const Sweep& sweep, std::span<const u32> starts, u32 offset) const {
  const bool fits_words = table_.before == offset && offset < site_context &&
                          offset + table_.key_length + table_.after <= site_context;
  Pass pass(*this, sweep, fits_words ? starts.data() : nullptr, offset);
  for (size_t first = 0;
       first < starts.size() && sweep.verifier.spend(0, real(first) / real(starts.size()));
       first += lookups_per_call) {
    const auto some = starts.subspan(first, std::min(lookups_per_call, starts.size() - first));
    if (fits_words) {
      kernels_.keys_in(sweep.text.open_words() + first, table_.key_length, offset,
                       pass.keys.data());
      pass.collect(std::span(site_numbers).first(some.size()), to_u32(first));
    } else {
      kernels_.keys_at(sweep.text.bits(), table_.key_length, some, offset, pass.keys.data());
      pass.collect(some, offset);
    }
  }
  pass.finish();
}

}  // namespace gpmatch::detail
