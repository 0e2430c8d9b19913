// Matcher and AmpliconFinder. Every call that can wait for one of the library's locks releases the
// GIL first, since the lock's holder may need the GIL to look for a signal or to ask an oracle.
#include "python/bindings/bindings.hpp"
#include "python/bindings/gil.hpp"
#include "python/bindings/options.hpp"
#include "python/bindings/results.hpp"

#include <nanobind/ndarray.h>

namespace gpmatch::python {
namespace {

using std::uint32_t;
using std::uint64_t;

template <class Finder>
nb::bytearray find(const Finder& self, nb::handle text) {
  nb::object holder;
  return rows_of(without_gil([&, view = view_of(text, holder)] { return self.find(view); }));
}

template <class Finder>
nb::bytearray find_in_each(const Finder& self, nb::handle texts, nb::handle as_text) {
  const ManyTexts many(texts, as_text);
  return rows_of(without_gil([&] { return self.find_in_each(many.views()); }));
}

TextFiles open_files(const nb::list& paths, const nb::dict& keywords, const Messages& messages) {
  return without_gil(
      [own = paths_of(paths), options = read_options_of(keywords, messages, {.unrecognised = {}})] {
        return TextFiles(own, options);
      });
}

template <class Finder>
nb::tuple find_in_files(const Finder& self, const nb::list& paths, const nb::dict& keywords,
                        const Messages& messages) {
  if (keywords.empty())
    return file_rows_of(
        without_gil([&, own = paths_of(paths)] { return self.find_in_files(own); }));
  TextFiles files = open_files(paths, keywords, messages);
  return file_rows_of(without_gil([&] { return self.find_in_files(files); }));
}

void grep(const Matcher& self, const nb::list& paths, const nb::dict& keywords,
          const Messages& messages, nb::handle write, bool invert, bool bgzip) {
  TextFiles files = open_files(paths, keywords, messages);
  const auto pass_on = [write](std::string_view bytes) {
    const nb::gil_scoped_acquire gil;
    if (gil) write(nb::bytes(bytes.data(), bytes.size()));
    return gil.is_valid();
  };
  without_gil([&] { return self.grep(files, pass_on, {invert, bgzip}); });
}

nb::ndarray<nb::numpy, uint32_t> mismatches(const Matcher& self, nb::handle text,
                                            nb::handle pattern, nb::handle strand) {
  using Values = std::vector<uint32_t>;
  nb::object holder;
  const Symbols view = view_of(text, holder);
  const auto index = whole_number<size_t>("pattern", pattern);
  const auto side =
      strand.is_none() ? std::nullopt : std::optional(choice<Strand>("strand", strand));
  auto counts =
      std::make_unique<Values>(without_gil([&] { return self.mismatches(view, index, side); }));
  const nb::capsule owner(counts.get(),
                          [](void* own) noexcept { delete static_cast<Values*>(own); });
  Values& values = *counts.release();
  return {values.data(), {values.size()}, owner};
}

/// For each pattern, its hits with 0, 1, 2 ... edits, as far as it has any.
std::vector<std::vector<uint64_t>> count(const Matcher& self, nb::handle text, size_t patterns) {
  nb::object holder;
  const Tally tally = without_gil([&, view = view_of(text, holder)] { return self.count(view); });
  std::vector<std::vector<uint64_t>> rows(patterns);
  for (size_t pattern = 0; pattern < patterns; ++pattern) {
    std::vector<uint64_t>& row = rows[pattern];
    for (uint64_t left = tally.hits(pattern); left > 0; left -= row.back())
      row.push_back(tally.hits(pattern, static_cast<uint32_t>(row.size())));
  }
  return rows;
}

std::string cigar(const Matcher& self, nb::handle text, nb::handle hit) {
  const auto field = [&](const char* name) { return whole_number<uint32_t>(name, hit[name]); };
  const Match match{.position = whole_number<uint64_t>("position", hit["position"]),
                    .pattern = field("pattern"),
                    .mismatches = field("mismatches"),
                    .strand = choice<Strand>("strand", nb::object(hit["strand"])),
                    .length = field("length"),
                    .indels = field("indels")};
  nb::object holder;
  return without_gil([&, view = view_of(text, holder)] { return self.cigar(view, match); });
}

nb::tuple plan(const Matcher& self, nb::handle task, nb::handle length, std::uint8_t bytes,
               bool is_signed) {
  return fields_of(without_gil(
      [&, own = choice<Task>("task", task), size = whole_number<uint64_t>("length", length)] {
        return self.plan(own, size, {bytes, is_signed});
      }));
}

void make_matcher(Matcher* self, const Relation& relation, const nb::list& patterns,
                  const nb::dict& keywords, const Messages& messages) {
  const Options options = options_of(keywords, messages);
  const std::vector<Pattern> own = patterns_of(patterns, keywords);
  without_gil([&] { new (self) Matcher(relation, own, options); });
}

void make_amplicon_finder(AmpliconFinder* self, const Relation& relation, const nb::list& primers,
                          const nb::list& pairs, const nb::dict& keywords, const Messages& messages,
                          nb::handle min_length, nb::handle max_length, bool cross) {
  const Options options = options_of(keywords, messages);
  const std::vector<Pattern> own = patterns_of(primers, keywords);
  std::vector<PrimerPair> mates;
  for (const nb::handle pair : pairs) {
    mates.push_back({whole_number<uint32_t>("a primer's index", pair[0]),
                     whole_number<uint32_t>("a primer's index", pair[1])});
  }
  const AmpliconOptions products{whole_number<uint32_t>("min_length", min_length),
                                 whole_number<uint32_t>("max_length", max_length), cross};
  without_gil([&] { new (self) AmpliconFinder(relation, own, mates, options, products); });
}

template <class Finder>
nb::class_<Finder> bind_finder(nb::module_& module, const char* name) {
  return nb::class_<Finder>(module, name)
      .def("find", find<Finder>)
      .def("find_in_each", find_in_each<Finder>)
      .def("find_in_files", find_in_files<Finder>);
}

}  // namespace

void bind_matchers(nb::module_& module) {
  bind_finder<Matcher>(module, "Matcher")
      .def("__init__", make_matcher)
      .def("grep", grep)
      .def("mismatches", mismatches, nb::arg(), nb::arg(), nb::arg().none())
      .def("count", count)
      .def("cigar", cigar)
      .def("plan", plan)
      .def("longest", &Matcher::longest)
      .def("margin", &Matcher::margin);
  bind_finder<AmpliconFinder>(module, "AmpliconFinder")
      .def("__init__", make_amplicon_finder)
      .def("plan", [](const AmpliconFinder& self, nb::handle length) {
        return fields_of(without_gil(
            [&, size = whole_number<uint64_t>("length", length)] { return self.plan(size); }));
      });
}

}  // namespace gpmatch::python
