#pragma once

#include <gpmatch/gpmatch.hpp>

namespace gpmatch::cli {

/// Prints a plan as `key: value` lines on standard error.
void explain(const Plan& plan, const Options& options);

}  // namespace gpmatch::cli
