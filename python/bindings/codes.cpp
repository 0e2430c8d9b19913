#include "python/bindings/bindings.hpp"
#include "python/bindings/gil.hpp"
#include "python/bindings/results.hpp"

#include <gpmatch/codes.hpp>

namespace gpmatch::python {
namespace {

using codes::SuperimposedCode;

std::uint32_t small(std::string_view name, nb::handle value) {
  return whole_number<std::uint32_t>(name, value);
}

codes::SetSystem system_of(nb::handle universe, nb::handle sets) {
  codes::SetSystem system{small("universe", universe), {}};
  for (const nb::handle set : sets) {
    std::vector<std::uint32_t>& elements = system.sets.emplace_back();
    for (const nb::handle element : set) elements.push_back(small("an element", element));
  }
  return system;
}

}  // namespace

void bind_codes(nb::module_& module) {
  module.def("colour", [](nb::handle universe, nb::handle sets) {
    return without_gil([system = system_of(universe, sets)] { return codes::colour(system); });
  });
  module.def("partition", [](nb::handle universe, nb::handle sets, nb::handle levels) {
    const codes::Partition parts =
        without_gil([system = system_of(universe, sets), count = small("levels", levels)] {
          return codes::partition(system, count);
        });
    return nb::make_tuple(parts.part, parts.levels, parts.largest_intersection);
  });
  nb::class_<SuperimposedCode>(module, "SuperimposedCode")
      .def("__init__",
           [](SuperimposedCode* self, nb::handle universe, nb::handle sets, double epsilon) {
             without_gil([&, system = system_of(universe, sets)] {
               new (self) SuperimposedCode(system, epsilon);
             });
           })
      .def("length", &SuperimposedCode::length)
      .def("weight", &SuperimposedCode::weight)
      .def("degree", &SuperimposedCode::degree)
      .def("levels", &SuperimposedCode::levels)
      .def("bit",
           [](const SuperimposedCode& self, nb::handle element, nb::handle index) {
             return self.bit(small("element", element), small("index", index));
           })
      .def("codeword", [](const SuperimposedCode& self, nb::handle element) {
        return self.codeword(small("element", element));
      });
}

}  // namespace gpmatch::python
