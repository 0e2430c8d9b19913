#include "python/bindings/results.hpp"

#include <algorithm>

namespace gpmatch::python {

nb::str str_of(std::string_view bytes) {
  PyObject* const decoded =
      PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "surrogateescape");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

nb::tuple fields_of(const Plan& plan) {
  nb::list parts;
  for (const Plan::Part& part : plan.parts) {
    nb::list fallbacks;
    for (const Engine engine : part.fallbacks) fallbacks.append(name(engine));
    parts.append(nb::make_tuple(name(part.engine), name(part.device), part.patterns, part.instances,
                                part.details, fallbacks));
  }
  nb::list estimates;
  for (const Plan::Estimate& each : plan.estimates)
    estimates.append(
        nb::make_tuple(name(each.engine), name(each.device), each.seconds, each.refusal));
  return nb::make_tuple(parts, estimates, plan.guarantee, plan.max_degree, plan.matching_pairs,
                        plan.intervals);
}

nb::tuple fields_of(const Pattern& pattern, bool are_letters) {
  const std::vector<Symbol>& symbols = pattern.symbols;
  const auto is_ascii = [](Symbol symbol) { return symbol >= 0 && symbol < 0x80; };
  const nb::object spelt = are_letters && std::ranges::all_of(symbols, is_ascii)
                               ? str_of(std::string(symbols.begin(), symbols.end()))
                               : nb::cast(symbols);
  return nb::make_tuple(spelt, pattern.max_mismatches, pattern.pam5_length, pattern.pam_length,
                        pattern.optional_positions, name_of(pattern.start_tie),
                        name_of(pattern.end_tie));
}

}  // namespace gpmatch::python
