#include "python/bindings/arguments.hpp"
#include "python/bindings/bindings.hpp"

namespace gpmatch::python {
namespace {

Relation listed(const std::vector<std::array<Symbol, 3>>& triples, nb::handle unlisted) {
  std::vector<Relation::Interval> list;
  list.reserve(triples.size());
  for (const auto& [pattern, low, high] : triples) list.push_back({pattern, low, high});
  return Relation::intervals(std::move(list), choice<Relation::Unlisted>("unlisted", unlisted));
}

using Oracles = Relation::Oracles;

// nanobind's wrapper of a function takes the GIL to call it, and to copy or drop it.
Relation from_oracles(const std::optional<decltype(Oracles::edge)>& edge,
                      const std::optional<decltype(Oracles::degree)>& degree,
                      const std::optional<decltype(Oracles::neighbour)>& neighbour,
                      decltype(Oracles::text_alphabet) text_alphabet) {
  return Relation::oracles({edge.value_or(nullptr), degree.value_or(nullptr),
                            neighbour.value_or(nullptr), text_alphabet});
}

}  // namespace

void bind_relation(nb::module_& module) {
  using Case = Relation::Case;
  const auto may_be_none = nb::arg().none();
  nb::class_<Relation>(module, "Relation")
      .def_static(
          "equality",
          [](nb::handle letters) { return Relation::equality(choice<Case>("letters", letters)); })
      .def_static("wildcard",
                  [](Symbol dont_care, nb::handle letters) {
                    return Relation::wildcard(dont_care, choice<Case>("letters", letters));
                  })
      .def_static("dna", Relation::dna)
      .def_static("dna_overlap", Relation::dna_overlap)
      .def_static("protein", Relation::protein)
      .def_static("within", Relation::within)
      .def_static("intervals", listed)
      .def_static(
          "scores",
          [](std::string rows, std::string columns, std::vector<double> scores, double least) {
            return Relation::scores({std::move(rows), std::move(columns), std::move(scores)},
                                    least);
          })
      .def_static("oracles", from_oracles, may_be_none, may_be_none, may_be_none, may_be_none)
      .def("matches", [](const Relation& self, Symbol pattern,
                         Symbol text) { return self.matches(pattern, text); })
      .def("allows", &Relation::allows)
      .def("has_strands", &Relation::has_strands)
      .def("complement", &Relation::complement);
  module.def("any_of", any_of);
  module.def("none_of", none_of);
}

}  // namespace gpmatch::python
