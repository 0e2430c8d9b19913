#pragma once

#include <gpmatch/gpmatch.hpp>

namespace gpmatch::test {

/// Whether there is a GPU or its stand-in. If not, no GPU test is even listed.
bool has_gpu();

}  // namespace gpmatch::test
