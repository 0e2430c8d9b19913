#pragma once

/// Marks the names that the shared library exports. Everything else is hidden.
#define GPMATCH_API __attribute__((visibility("default")))
/// Marks a private class inside an exported one.
#define GPMATCH_PRIVATE __attribute__((visibility("hidden")))
