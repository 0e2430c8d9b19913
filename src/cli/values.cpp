#include "cli/values.hpp"

#include "cli/messages.hpp"

#include <charconv>
#include <cmath>

namespace gpmatch::cli {
namespace {

/// Takes a number off the front of `text`.
template <class Number>
std::optional<Number> take_number(std::string_view& text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  text.remove_prefix(end - text.data());
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

}  // namespace

std::uint64_t whole_number(std::string_view option, std::string_view text, std::uint64_t least,
                           std::uint64_t most) {
  std::string_view rest = text;
  const auto value = take_number<std::uint64_t>(rest);
  if (!value || !rest.empty() || *value < least || *value > most) {
    refuse("{}: '{}' is not a whole number from {} to {}", option, text, least, most);
  }
  return *value;
}

double real_number(std::string_view option, std::string_view text) {
  std::string_view rest = text;
  const auto value = take_number<double>(rest);
  if (!value || !rest.empty() || !std::isfinite(*value))
    refuse("{}: '{}' is not a number", option, text);
  return *value;
}

double probability(std::string_view option, std::string_view text) {
  const double value = real_number(option, text);
  if (value <= 0 || value >= 1) refuse("{}: {} is not between 0 and 1", option, text);
  return value;
}

std::size_t byte_size(std::string_view option, std::string_view text) {
  std::string_view unit = text;
  double bytes = take_number<double>(unit).value_or(0);
  if (unit.ends_with('B') || unit.ends_with('b')) unit.remove_suffix(unit.ends_with("iB") ? 2 : 1);
  const size_t power =
      unit.size() == 1 ? std::string_view("kKmMgGtT").find(unit) : std::string_view::npos;
  if (power != std::string_view::npos)
    bytes = std::ldexp(bytes, 10 * static_cast<int>(power / 2 + 1));
  if ((!unit.empty() && power == std::string_view::npos) || !(bytes >= 1 && bytes < 0x1p62)) {
    refuse("{}: '{}' is not a size such as 500M or 2G", option, text);
  }
  return static_cast<std::size_t>(bytes);
}

Shard shard_of(std::string_view option, std::string_view text) {
  const size_t slash = text.find('/');
  if (slash == std::string_view::npos)
    refuse("{}: '{}' is not of the form I/N, such as 3/8", option, text);
  const std::uint64_t count = whole_number(option, text.substr(slash + 1), 1, UINT32_MAX);
  return {whole_number(option, text.substr(0, slash), 1, count), count};
}

std::size_t one_of(std::string_view option, std::string_view text,
                   const std::vector<std::string_view>& names) {
  std::string list;
  for (size_t index = 0; index < names.size(); ++index) {
    if (names[index] == text) return index;
    list += fmt::format("{}{}", index == 0 ? "" : ", ", names[index]);
  }
  refuse("{}: '{}' is not one of {}", option, text, list);
}

}  // namespace gpmatch::cli
