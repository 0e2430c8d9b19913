#include "cli/messages.hpp"

#include <cstdio>
#include <mutex>

namespace gpmatch::cli {
namespace {

void append_safely(std::string& out, std::string_view text, bool escape_backslash) {
  size_t plain = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const auto c = static_cast<unsigned char>(text[at]);
    if (c >= ' ' && c != 0x7F && (c != '\\' || !escape_backslash)) continue;
    out += text.substr(plain, at - plain);
    out += c == '\t'   ? "\\t"
           : c == '\n' ? "\\n"
           : c == '\r' ? "\\r"
           : c == '\\' ? "\\\\"
                       : fmt::format("\\x{:02x}", c);
    plain = at + 1;
  }
  out += text.substr(plain);
}

void print(std::string text, bool is_status) {
  static std::mutex mutex;
  static bool status_shown = false;
  const std::lock_guard lock(mutex);
  const bool had_status = status_shown;
  status_shown = is_status && !text.empty();
  if (had_status) text.insert(0, "\r\x1B[K");
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

void append_escaped(std::string& out, std::string_view text) {
  append_safely(out, text, true);
}

std::string escaped(std::string_view text) {
  std::string out;
  append_escaped(out, text);
  return out;
}

void say(std::string_view line) {
  std::string out;
  append_safely(out, line, false);
  print(out + '\n', false);
}

void warn(std::string_view message) {
  say(fmt::format("gpmatch: warning: {}", message));
}

void show_status(std::string_view line) {
  print(std::string(line), true);
}

}  // namespace gpmatch::cli
