// The stage that keeps each record's best hits. A record may span many blocks, so workers format
// the best of each slice, and the calling thread holds those bytes until better come or the record
// ends.
#pragma once

#include <gpmatch/stream.hpp>

namespace gpmatch::detail {

/// Replaces both functions of a sink.
void keep_best_per_record(Sink& sink);
/// What its `write` must be given after the last record.
std::string end_of_records();

}  // namespace gpmatch::detail
