#pragma once

#include "relation/match_graph.hpp"
#include "relation/motif.hpp"

namespace gpmatch::detail {

/// For each symbol of `text`, whether a spelling of the motif that covers it all with this many
/// mismatches misses it. Empty if the best spelling has another number.
std::vector<bool> misses_of_spelling(const MatchGraph& graph, const Motif& motif, Symbols text,
                                     u32 mismatches);

}  // namespace gpmatch::detail
