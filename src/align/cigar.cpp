// The programme runs from the pattern's end, so the way back through it reads from the start. Only
// short runs of rows are kept whole. Longer ones are halved, and the first half is computed again
// when its turn comes, so memory grows as a row times the logarithm of the length.
#include "align/cigar.hpp"

#include "align/spelling.hpp"
#include "support/fail.hpp"

#include <bit>
#include <charconv>
#include <utility>

namespace gpmatch::detail {
namespace {

class CigarWriter {
 public:
  void add(char operation, size_t count = 1) {
    if (count > 0 && operation != operation_) flush();
    if (count > 0) operation_ = operation;
    count_ += count;
  }

  std::string finish() && {
    flush();
    return std::move(cigar_);
  }

 private:
  void flush() {
    if (count_ == 0) return;
    std::array<char, 21> run;
    char* const end = std::to_chars(run.data(), &run.back(), count_).ptr;
    *end = operation_;
    for (const char each : std::span(run.data(), end + 1)) cigar_.push_back(each);
    count_ = 0;
  }

  std::string cigar_;
  char operation_ = 0;
  size_t count_ = 0;
};

class Tracer {
 public:
  Tracer(const Band& band, const Pairing& pairing, size_t cell, CigarWriter& out)
      : band_(band), pairing_(pairing), cell_(cell), out_(out) {}

  /// Writes nothing, and returns false, unless the best path to the cell has this cost.
  bool trace(Band::Cost cost) {
    wanted_ = cost;
    Costs costs;
    band_.begin(pairing_, costs);
    if (!trace_rows(0, pairing_.rows(), std::move(costs))) return false;
    out_.add('D', cell_ - band_.first_cell());
    return true;
  }

 private:
  using Costs = std::vector<Band::Cost>;

  /// `costs` are those before the first row.
  bool trace_rows(size_t first, size_t end, Costs costs) {
    constexpr size_t most_kept = size_t{1} << 16;
    if (end - first <= 1 || (end - first) * costs.size() <= most_kept)
      return trace_kept_rows(first, end, std::move(costs));
    const size_t middle = (first + end) / 2;
    Costs later = costs;
    band_.advance(pairing_, first, middle, UINT64_MAX, later.data());
    return trace_rows(middle, end, std::move(later)) && trace_rows(first, middle, std::move(costs));
  }

  bool trace_kept_rows(size_t first, size_t end, Costs costs) {
    const size_t cells = costs.size();
    costs.resize((end - first + 1) * cells, Band::unreached);
    band_.record(pairing_, first, end, costs.data());
    const Band::Cost* now = &costs[(end - first) * cells];
    if (end == pairing_.rows() && now[cell_] != wanted_) return false;
    for (size_t row = end; row > first;) {
      if (now[cell_ - 1] + Band::indel == now[cell_]) {
        out_.add('D');
        --cell_;
        continue;
      }
      const Band::Cost cost = now[cell_];
      now -= cells;
      --row;
      const bool inserted = now[band_.before_insertion(cell_)] + Band::indel == cost;
      out_.add(inserted ? 'I' : now[cell_] == cost ? '=' : 'X');
      if (inserted) cell_ = band_.before_insertion(cell_);
    }
    return true;
  }

  const Band& band_;
  const Pairing& pairing_;
  size_t cell_;
  CigarWriter& out_;
  Band::Cost wanted_ = 0;
};

bool write_without_indels(Pairing back, u32 mismatches, CigarWriter& out) {
  // The mismatches are listed first, so that no branch depends on a symbol.
  constexpr size_t batch = 64;
  size_t unwritten = back.rows();
  for (size_t end = back.rows(); end > 0; end -= std::min(end, batch)) {
    u64 misses = 0;
    for (size_t at = 0; at < std::min(end, batch); ++at)
      misses |= u64{back.misses(end - 1 - at, end - 1 - at)} << at;
    for (; misses != 0; misses &= misses - 1, --mismatches) {
      const size_t row = end - 1 - std::countr_zero(misses);
      out.add('=', std::exchange(unwritten, row) - 1 - row);
      out.add('X');
    }
  }
  out.add('=', unwritten);
  return mismatches == 0;
}

bool write_with_indels(const Pairing& back, Alignment alignment, CigarWriter& out) {
  const size_t deletions = (alignment.indels + back.columns() - back.rows()) / 2;
  const size_t insertions = alignment.indels - deletions;
  const size_t exact = back.exact_last();
  if (back.columns() < back.exact_first() + exact || !back.run_matches(0, 0, back.exact_first()) ||
      !back.run_matches(back.rows() - exact, back.columns() - exact, exact))
    return false;
  const Pairing free = back.free_part();
  const auto trace = [&](const Band& band) {
    return Tracer(band, free, band.last_cell(), out)
        .trace(alignment.mismatches * Band::mismatch + alignment.indels * Band::indel);
  };
  out.add('=', exact);
  // The second is for when a path that costs less broke a limit.
  if (!trace(Band::by_diagonal(insertions, deletions)) &&
      !trace(Band::by_counts(insertions, deletions, alignment.indels)))
    return false;
  out.add('=', back.exact_first());
  return true;
}

bool write_motif(const MatchGraph& graph, const Probe& probe, Symbols text, u32 mismatches,
                 CigarWriter& out) {
  const std::vector<bool> misses = misses_of_spelling(graph, *probe.motif, text, mismatches);
  for (size_t at = 0; at < misses.size(); ++at)
    out.add(misses[probe.strand == Strand::forward ? at : misses.size() - 1 - at] ? 'X' : '=');
  return !misses.empty();
}

bool write_fixed(const MatchGraph& graph, const Probe& probe, Symbols text, Alignment alignment,
                 CigarWriter& out) {
  const size_t apart =
      std::max(text.size(), probe.length()) - std::min(text.size(), probe.length());
  if (apart > alignment.indels || (alignment.indels - apart) % 2 != 0) return false;
  const Pairing back(graph, probe, text, Pairing::From::pattern_end);
  return alignment.indels == 0 ? write_without_indels(back, alignment.mismatches, out)
                               : write_with_indels(back, alignment, out);
}

}  // namespace

std::string cigar_of(const MatchGraph& graph, const Probe& probe, Symbols text,
                     Alignment alignment) {
  CigarWriter out;
  if (alignment.indels > graph.patterns().max_indels() ||
      !(probe.motif != nullptr ? write_motif(graph, probe, text, alignment.mismatches, out)
                               : write_fixed(graph, probe, text, alignment, out)))
    fail("the hit was not found in this text by this matcher");
  return std::move(out).finish();
}

}  // namespace gpmatch::detail
