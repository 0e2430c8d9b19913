// Scanning files. A worker takes a range of a file, and reads, inflates, parses, matches and
// formats it while it is in its own cache. Between parsing and matching it takes a turn, in the
// order of the ranges, to confirm its parse and to get what only the ranges before can tell it: the
// number, name and position of its first record, and the symbols that overlap. Tested in
// tests/library/files_test.cpp.
#pragma once

#include "io/texts/text_list.hpp"
#include "plan/plan_cache.hpp"

#include <gpmatch/matcher.hpp>

namespace gpmatch::detail {

ScanProgress scan_files(const PlanCache& plans, Task task, TextList& texts, Sink sink,
                        const std::function<void(const ScanProgress&)>& on_progress);

/// See `Matcher::grep`.
ScanProgress grep_files(const PlanCache& plans, TextList& texts, decltype(Sink::write) write,
                        GrepOptions options,
                        const std::function<void(const ScanProgress&)>& on_progress);

}  // namespace gpmatch::detail
