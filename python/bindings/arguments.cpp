#include "python/bindings/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace gpmatch::python {
namespace {

[[noreturn]] void refuse_type(std::string_view name, std::string_view wanted, nb::handle value) {
  throw nb::type_error(
      fmt::format("{} must be {}, not {}", name, wanted, Py_TYPE(value.ptr())->tp_name).c_str());
}

using Names = std::vector<std::string_view>;

// In the order of the enumerators.
Names names_for(Engine) {
  Names names{name(Engine::automatic)};
  for (const Engine engine : engines()) {
    names.resize(std::max(names.size(), static_cast<size_t>(engine) + 1));
    names[static_cast<size_t>(engine)] = name(engine);
  }
  return names;
}
Names names_for(Device) {
  return {"auto", "cpu", "gpu"};
}
Names names_for(Strands) {
  return {"forward", "reverse", "both"};
}
Names names_for(Strand) {
  return {"forward", "reverse"};
}
Names names_for(Task) {
  return {"search", "mismatches"};
}
Names names_for(Tie) {
  return {"none", "edge", "edge_or_symbol"};
}
Names names_for(Relation::Case) {
  return {"sensitive", "ignored"};
}
Names names_for(Relation::Unlisted) {
  return {"nothing", "itself"};
}
Names names_for(io::Format) {
  return {"fasta", "fastq", "bytes", "words", "ints", "npy", "genbank", "embl", "2bit"};
}
Names names_for(io::Alphabet) {
  return {"dna", "protein", "any"};
}

/// Where C++ and the program spell a name differently, both are taken.
std::string usual_spelling(std::string word) {
  if (word.starts_with("hash_") || word.starts_with("code_")) word[4] = '-';
  return word == "automatic" ? "auto"
         : word == "twobit"  ? "2bit"
         : word == "+"       ? "forward"
         : word == "-"       ? "reverse"
                             : word;
}

bool is_text(nb::handle value) {
  return PyUnicode_Check(value.ptr()) || PyObject_CheckBuffer(value.ptr());
}

Pattern plain_pattern(nb::handle symbols) {
  nb::object holder;
  if (is_text(symbols)) return view_of(symbols, holder);
  Pattern pattern;
  for (const nb::handle symbol : symbols) pattern.symbols.push_back(nb::cast<Symbol>(symbol));
  return pattern;
}

Pattern pattern_of(nb::handle given) {
  if (is_text(given)) return plain_pattern(given);
  Pattern pattern = plain_pattern(nb::getattr(given, "symbols"));
  const auto number = [&](const char* name) {
    return whole_number<std::uint32_t>(name, nb::getattr(given, name));
  };
  if (!nb::getattr(given, "max_mismatches").is_none())
    pattern.max_mismatches = number("max_mismatches");
  pattern.pam5_length = number("pam5_length");
  pattern.pam_length = number("pam_length");
  for (const nb::handle position : nb::getattr(given, "optional_positions"))
    pattern.optional_positions.push_back(whole_number<std::uint32_t>("a position", position));
  pattern.start_tie = choice<Tie>("start_tie", nb::getattr(given, "start_tie"));
  pattern.end_tie = choice<Tie>("end_tie", nb::getattr(given, "end_tie"));
  return pattern;
}

}  // namespace

void refuse(const std::string& cause) {
  throw Error(Error::Kind::input, cause);
}

std::uint64_t whole_number_up_to(std::uint64_t most, std::string_view name, nb::handle value) {
  if (PyIndex_Check(value.ptr()) == 0) refuse_type(name, "a whole number", value);
  const nb::object index = nb::steal(PyNumber_Index(value.ptr()));
  if (!index.is_valid()) throw nb::python_error();
  const std::uint64_t number = PyLong_AsUnsignedLongLong(index.ptr());
  if (PyErr_Occurred() == nullptr && number <= most) return number;
  PyErr_Clear();
  refuse(fmt::format("{} is {}; it must be from 0 to {}", name, nb::str(index).c_str(), most));
}

std::string string_of(std::string_view name, nb::handle value) {
  if (!PyUnicode_Check(value.ptr())) refuse_type(name, "a str", value);
  const auto bytes = nb::cast<nb::bytes>(value.attr("encode")("utf-8", "surrogateescape"));
  return {bytes.c_str(), bytes.size()};
}

template <class Enum>
Enum choice(std::string_view name, nb::handle value) {
  const Names names = names_for(Enum{});
  const std::string word = string_of(name, value);
  const auto found = std::ranges::find(names, usual_spelling(word));
  if (found == names.end())
    refuse(fmt::format("{} is '{}'; it must be one of '{}'", name, word, fmt::join(names, "', '")));
  return static_cast<Enum>(found - names.begin());
}

template <class Enum>
std::string_view name_of(Enum value) {
  static const Names names = names_for(Enum{});
  return names[static_cast<size_t>(value)];
}

template Engine choice(std::string_view, nb::handle);
template Device choice(std::string_view, nb::handle);
template Strands choice(std::string_view, nb::handle);
template Strand choice(std::string_view, nb::handle);
template Task choice(std::string_view, nb::handle);
template Relation::Case choice(std::string_view, nb::handle);
template Relation::Unlisted choice(std::string_view, nb::handle);
template io::Format choice(std::string_view, nb::handle);
template io::Alphabet choice(std::string_view, nb::handle);
template std::string_view name_of(Tie);
template std::string_view name_of(io::Format);

Symbols view_of(nb::handle text, nb::object& holder) {
  PyObject* const object = text.ptr();
  holder = nb::borrow(text);
  if (PyUnicode_Check(object)) {
    // A str is an array of code points, 1, 2 or 4 bytes wide. Asking its length makes sure of that.
    const Py_ssize_t length = PyUnicode_GetLength(object);
    if (length < 0) throw nb::python_error();
    return {PyUnicode_DATA(object),
            static_cast<size_t>(length),
            {.bytes = static_cast<std::uint8_t>(PyUnicode_KIND(object))}};
  }
  if (PyBytes_Check(object))
    return {PyBytes_AS_STRING(object), static_cast<size_t>(PyBytes_GET_SIZE(object)), {}};
  holder = nb::steal(PyMemoryView_FromObject(object));
  if (!holder.is_valid()) throw nb::python_error();
  const Py_buffer& buffer = *PyMemoryView_GET_BUFFER(holder.ptr());
  if (buffer.ndim != 1 || PyBuffer_IsContiguous(&buffer, 'C') == 0)
    refuse("a text must be one contiguous row");
  const bool is_signed = std::islower(std::string_view(buffer.format).back()) != 0;
  return {buffer.buf,
          static_cast<size_t>(buffer.shape[0]),
          {static_cast<std::uint8_t>(buffer.itemsize), is_signed}};
}

ManyTexts::ManyTexts(nb::handle texts, nb::handle as_text) {
  const nb::list items =
      PyList_CheckExact(texts.ptr()) ? nb::borrow<nb::list>(texts) : nb::list(texts);
  views_.reserve(items.size());
  holders_.reserve(items.size());
  for (size_t index = 0; index < items.size(); ++index) {
    if (index + ahead < items.size()) {
      const auto* soon = reinterpret_cast<const char*>(PyList_GET_ITEM(items.ptr(), index + ahead));
      __builtin_prefetch(soon);
      __builtin_prefetch(soon + sizeof(PyASCIIObject) - 1);
    }
    const nb::handle text = PyList_GET_ITEM(items.ptr(), index);
    const bool ready = PyUnicode_Check(text.ptr()) || PyBytes_Check(text.ptr());
    nb::object& holder = holders_.emplace_back();
    views_.push_back(ready ? view_of(text, holder) : view_of(as_text(text, index), holder));
  }
}

ManyTexts::~ManyTexts() {
  for (size_t index = 0; index + ahead < holders_.size(); ++index) {
    __builtin_prefetch(holders_[index + ahead].ptr());
    holders_[index].reset();
  }
}

std::vector<Pattern> patterns_of(const nb::list& patterns, const nb::dict& keywords) {
  std::optional<std::uint32_t> limit;
  if (const char* const name = "max_mismatches"; keywords.contains(name))
    limit = whole_number<std::uint32_t>(name, keywords[name]);
  std::vector<Pattern> all;
  all.reserve(patterns.size());
  for (const nb::handle given : patterns) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    Pattern& pattern = all.emplace_back(pattern_of(given));
    if (!pattern.max_mismatches) pattern.max_mismatches = limit;
  }
  return all;
}

std::vector<std::string> paths_of(const nb::list& paths) {
  std::vector<std::string> all;
  for (const nb::handle path : paths) {
    const auto bytes = nb::cast<nb::bytes>(path);
    all.emplace_back(bytes.c_str(), bytes.size());
  }
  return all;
}

}  // namespace gpmatch::python
