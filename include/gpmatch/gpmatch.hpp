// Generalised pattern matching. Start at Matcher, in matcher.hpp.
#pragma once

#include <gpmatch/amplicons.hpp>
#include <gpmatch/error.hpp>
#include <gpmatch/info.hpp>
#include <gpmatch/matcher.hpp>
