#pragma once

#include "cli/arguments.hpp"

namespace gpmatch::cli {

void run_search(const Arguments& arguments);
void run_amplicons(const Arguments& arguments);
void run_grep(const Arguments& arguments);
void run_mismatches(const Arguments& arguments);
void run_bench(const Arguments& arguments);

}  // namespace gpmatch::cli
