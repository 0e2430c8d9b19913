#include "python/bindings/bindings.hpp"
#include "python/bindings/gil.hpp"
#include "python/bindings/options.hpp"
#include "python/bindings/results.hpp"

namespace gpmatch::python {
namespace {

std::string path_of(const nb::bytes& path) {
  return {path.c_str(), path.size()};
}

bool has_letters(io::Format format) {
  return format == io::Format::bytes || kind_of(format) == kind_of(io::Format::fasta);
}

nb::list named_fields(const std::vector<io::NamedPattern>& patterns, io::Format format) {
  nb::list all;
  for (const auto& [name, pattern] : patterns)
    all.append(nb::make_tuple(str_of(name), fields_of(pattern, has_letters(format))));
  return all;
}

nb::tuple parse_pattern(nb::handle typed, const Relation& relation, const nb::dict& keywords,
                        const Messages& messages) {
  const io::Spelling spelling = spelling_of(keywords, messages);
  return fields_of(io::parse_pattern(string_of("a pattern", typed), relation, spelling),
                   has_letters(spelling.format));
}

nb::list read_patterns(const nb::bytes& path, const Relation& relation, const nb::dict& keywords,
                       const Messages& messages, const io::TableOptions& table) {
  const io::Spelling spelling = spelling_of(keywords, messages);
  return named_fields(without_gil([&, own = path_of(path)] {
                        return io::read_patterns(own, relation, spelling, table);
                      }),
                      spelling.format);
}

nb::tuple read_primers(const nb::bytes& path, const Relation& relation, const nb::dict& keywords,
                       const Messages& messages, const io::TableOptions& table) {
  const io::Spelling spelling = spelling_of(keywords, messages);
  const io::PrimerPanel panel = without_gil(
      [&, own = path_of(path)] { return io::read_primers(own, relation, spelling, table); });
  nb::list pairs;
  nb::list names;
  for (const PrimerPair pair : panel.pairs)
    pairs.append(nb::make_tuple(pair.forward, pair.reverse));
  for (const std::string& name : panel.pair_names) names.append(str_of(name));
  return nb::make_tuple(named_fields(panel.primers, spelling.format), pairs, names);
}

nb::list read_intervals(const nb::bytes& path, const nb::dict& keywords, const Messages& messages) {
  const io::Spelling spelling = spelling_of(keywords, messages);
  nb::list all;
  for (const auto& [pattern, low, high] :
       without_gil([&, own = path_of(path)] { return io::read_intervals(own, spelling); }))
    all.append(nb::make_tuple(pattern, low, high));
  return all;
}

nb::tuple read_matrix(const nb::bytes& path) {
  const auto matrix = without_gil([own = path_of(path)] { return io::read_matrix(own); });
  return nb::make_tuple(matrix.rows, matrix.columns, matrix.scores);
}

/// The name, the symbols' bytes and their NumPy type, which is None for letters. None at the end.
nb::object next_record(io::TextReader& reader) {
  std::string bytes;
  // A record's numbers may turn unsigned on the way, and the earlier ones then read the same.
  SymbolType type = reader.type();
  const auto read_whole = [&] {
    constexpr size_t between_checks = size_t{1} << 24;
    if (!reader.next_record()) return false;
    for (Symbols piece; !(piece = reader.read()).empty(); type = piece.type()) {
      const size_t earlier = bytes.size();
      bytes.append(static_cast<const char*>(piece.data()), piece.size() * piece.type().bytes);
      if (bytes.size() / between_checks > earlier / between_checks) check_signals();
    }
    return true;
  };
  if (!without_gil(read_whole)) return nb::none();
  std::optional<std::string> dtype;
  if (!has_letters(reader.format().value_or(io::Format::bytes)))
    dtype = (type.is_signed ? 'i' : 'u') + std::to_string(type.bytes);
  return nb::make_tuple(str_of(reader.name()), nb::bytes(bytes.data(), bytes.size()), dtype);
}

void open_reader(io::TextReader* self, const nb::bytes& path, const nb::dict& keywords,
                 const Messages& messages) {
  const io::ReadOptions options = read_options_of(keywords, messages);
  without_gil([&, own = path_of(path)] { new (self) io::TextReader(own, options); });
}

}  // namespace

void bind_readers(nb::module_& module) {
  nb::class_<io::Vocabulary>(module, "Vocabulary")
      .def("__init__",
           [](io::Vocabulary* self, nb::handle letters) {
             new (self) io::Vocabulary(choice<Relation::Case>("letters", letters));
           })
      .def("number", [](io::Vocabulary& self,
                        nb::handle word) { return self.number(string_of("a word", word)); })
      .def("word", [](const io::Vocabulary& self, nb::handle number) {
        return str_of(self.word(whole_number<std::uint32_t>("number", number)));
      });
  nb::class_<io::TableOptions>(module, "TableOptions")
      .def(nb::init<std::vector<std::string>, std::optional<std::string>, bool>(), nb::arg(),
           nb::arg().none(), nb::arg());
  nb::class_<io::TextReader>(module, "TextReader")
      .def("__init__", open_reader)
      .def("next_record", next_record)
      .def("format", [](const io::TextReader& self) {
        const std::optional<io::Format> format = self.format();
        return format ? std::optional(name_of(*format)) : std::nullopt;
      });
  module.def("parse_pattern", parse_pattern);
  module.def("read_patterns", read_patterns);
  module.def("read_primers", read_primers);
  module.def("read_intervals", read_intervals);
  module.def("read_matrix", read_matrix);
}

}  // namespace gpmatch::python
