// What an engine does in a search with indels: it lists the places where an alignment may end.
//
// A Hit's `start` is then the alignment's last symbol in the pattern's direction, so its leftmost
// on the reverse strand, and its `mismatches` is at most the alignment's edits. Every end within
// the limits must be listed. More may be, and more than once, since scan/stages/end_chooser.hpp
// judges them all. So an engine need not know of records, must-match positions, or any limit but
// the total. A window's `starts` is its whole text.
//
//   columns.cpp     naive: the plain dynamic programme
//   sliced.cpp      bitslice: shares the probes between the next two
//   tracks.hpp      every column of the text, a bit of a vector for each stretch
//   pam_sites.hpp   a band at each site that a PAM allows, a bit for each site
//   word_band.hpp   the whole of a long probe, where its last rows fit
#pragma once

#include "align/pairing.hpp"
#include "engines/engine.hpp"

namespace gpmatch::detail {

class EndFinder : public Algorithm {
 public:
  void count(Window window, std::span<u32* const> rows) const final;
  [[nodiscard]] bool checks_ends() const final { return true; }
};

/// How many of a probe's last rows it takes for their edit distance to a usual text to reach this.
size_t rows_to_reach(const EngineJob& job, const Probe& probe, double edits);

/// As `require_memory`, with what judging the ends takes, and with blocks that suit the overlap.
Proposal require_memory_for_ends(const EngineJob& job, double bytes);

}  // namespace gpmatch::detail
