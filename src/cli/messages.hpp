// What the program says on standard error.
#pragma once

#include <gpmatch/error.hpp>

#include <fmt/core.h>

#include <string>

namespace gpmatch::cli {

/// Bad usage or bad input: exit status 2.
template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw Error(Error::Kind::input, fmt::format(message, std::forward<Args>(args)...));
}

/// Appends text so that it cannot break a row, a column or a terminal.
void append_escaped(std::string& out, std::string_view text);
std::string escaped(std::string_view text);

/// One line, from any thread.
void say(std::string_view line);
void warn(std::string_view message);

/// Shows a line that the next replaces, and that any message wipes. Empty wipes it now.
void show_status(std::string_view line);

}  // namespace gpmatch::cli
