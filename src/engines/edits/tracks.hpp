#pragma once

#include "engines/edits/ends.hpp"

namespace gpmatch::detail {

/// Cuts the text into a track for each bit of a vector, and runs the dynamic programme on all at
/// once. Of a long probe it takes only as many last rows as a usual text fails on, which is
/// Ukkonen's cut-off made in advance, and a WordBand looks at the rest where those fit.
Proposal propose_tracks(const EngineJob& job, std::span<const u32> probes);

}  // namespace gpmatch::detail
