// From Python's values to the library's. All of it needs the GIL.
#pragma once

#include <gpmatch/files.hpp>
#include <gpmatch/gpmatch.hpp>

#include <nanobind/nanobind.h>
// Every file must see the same conversions.
#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <limits>

namespace gpmatch::python {

namespace nb = nanobind;

/// Raises ValueError.
[[noreturn]] void refuse(const std::string& cause);

/// `name` is for the message, here and below.
std::uint64_t whole_number_up_to(std::uint64_t most, std::string_view name, nb::handle value);

template <std::unsigned_integral T>
T whole_number(std::string_view name, nb::handle value) {
  return static_cast<T>(whole_number_up_to(std::numeric_limits<T>::max(), name, value));
}

std::string string_of(std::string_view name, nb::handle value);

/// An enumerator, from its name.
template <class Enum>
Enum choice(std::string_view name, nb::handle value);
template <class Enum>
std::string_view name_of(Enum value);

/// A view of a str, bytes, or what `_texts.as_text` returns. `holder` keeps it valid.
Symbols view_of(nb::handle text, nb::object& holder);

/// Views of the items of any iterable, which stay valid whatever other threads do to it.
class ManyTexts {
 public:
  /// `as_text` takes an item that is neither str nor bytes, and its index.
  ManyTexts(nb::handle texts, nb::handle as_text);
  ~ManyTexts();
  ManyTexts(const ManyTexts&) = delete;
  ManyTexts& operator=(const ManyTexts&) = delete;

  [[nodiscard]] std::span<const Symbols> views() const { return views_; }

 private:
  /// A million reads lie far outside the cache, so each is fetched this many turns early.
  static constexpr size_t ahead = 24;

  std::vector<Symbols> views_;
  std::vector<nb::object> holders_;
};

/// Each is a text or a `Pattern`. One with no limit of its own gets that of the keywords, as in the
/// program, so that a 0 which was given is told from none.
std::vector<Pattern> patterns_of(const nb::list& patterns, const nb::dict& keywords);

/// As `os.fsencode` gives them.
std::vector<std::string> paths_of(const nb::list& paths);

}  // namespace gpmatch::python
