#pragma once

#include "engines/edits/ends.hpp"

namespace gpmatch::detail {

/// For a text of bytes, and probes of one strand, length and must-match ends. No indel can lie in
/// such an end, so the positions that all the probes share there, such as a PAM, pin an alignment
/// down. The sites where they match are gathered, one to a track, and each probe takes only a band
/// of diagonals on them.
Proposal propose_pam_sites(const EngineJob& job, std::span<const u32> probes);

}  // namespace gpmatch::detail
