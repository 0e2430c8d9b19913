// gpmatch._core, whose names are listed in python/gpmatch/_core.pyi. The package's Python files
// give them their keywords, types and documentation.
#pragma once

#include <nanobind/nanobind.h>

namespace gpmatch::python {

void bind_relation(nanobind::module_& module);
void bind_matchers(nanobind::module_& module);
void bind_readers(nanobind::module_& module);
void bind_codes(nanobind::module_& module);

}  // namespace gpmatch::python
