#pragma once

/// Marks the names that the shared library exports. Everything else is hidden.
#define GPMATCH_API __attribute__((visibility("default")))
