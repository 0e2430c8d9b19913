#pragma once

#include "align/band.hpp"

#include <string>

namespace gpmatch::detail {

/// The CIGAR of an alignment that covers all of `text`. See `Matcher::cigar`.
std::string cigar_of(const MatchGraph& graph, const Probe& probe, Symbols text,
                     Alignment alignment);

}  // namespace gpmatch::detail
