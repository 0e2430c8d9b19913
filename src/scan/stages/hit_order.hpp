#pragma once

#include "backend/backend.hpp"

#include <gpmatch/match.hpp>

namespace gpmatch::detail {

/// Orders hits by start and probe, which are below `starts` and `probes`.
void sort_hits(std::vector<Hit>& hits, size_t starts, size_t probes, std::vector<Hit>& spare);
/// By probe, and then by start.
void sort_hits_by_probe(std::vector<Hit>& hits, size_t starts, size_t probes,
                        std::vector<Hit>& spare);
/// In the order of the output.
void sort_matches(std::span<Match> matches);

}  // namespace gpmatch::detail
