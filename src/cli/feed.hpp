// Running a matcher over the texts.
#pragma once

#include "cli/setup.hpp"

namespace gpmatch::cli {

using ShowProgress = std::function<void(const ScanProgress&)>;

/// Explains the plan if asked, and scans all the texts or one shard of them. With `one_numbering`,
/// the sink sees the records of all files numbered as one text, and they are read in turn.
void run_over_texts(Setup& setup, const Matcher& matcher, const Sink& sink,
                    bool one_numbering = false);

/// The same for a scan of all the texts that has its own way of reporting.
void run_over_texts(Setup& setup, const std::function<Plan(std::uint64_t length)>& plan,
                    const std::function<ScanProgress(const ShowProgress&)>& scan);

/// Whether this run's output begins with the header, which only the first shard prints.
bool prints_header(const Arguments& arguments);

}  // namespace gpmatch::cli
