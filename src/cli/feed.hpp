// Running a matcher over the texts.
#pragma once

#include "cli/setup.hpp"

namespace gpmatch::cli {

/// Makes a stream for a text of about this many symbols.
using MakeStream = std::function<Stream(std::uint64_t expected_length)>;

/// Explains the plan if asked, feeds all texts or one shard of them to a stream, and finishes it.
void run_over_texts(Setup& setup, const Matcher& matcher, const MakeStream& make_stream);

/// Whether this run's output begins with the header, which only the first shard prints.
bool prints_header(const Arguments& arguments);

}  // namespace gpmatch::cli
