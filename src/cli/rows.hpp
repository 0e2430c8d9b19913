// Small pieces that every table is made of.
#pragma once

#include "cli/messages.hpp"

#include <gpmatch/match.hpp>

#include <array>
#include <charconv>
#include <vector>

namespace gpmatch::cli {

template <class Integer>
void append_number(std::string& out, Integer value, char after) {
  std::array<char, 24> digits;
  char* end = std::to_chars(digits.data(), digits.data() + digits.size() - 1, value).ptr;
  *end++ = after;
  out.append(digits.data(), end - digits.data());
}

constexpr char sign_of(Strand strand) {
  return strand == Strand::forward ? '+' : '-';
}

/// Text as a field that another follows.
inline std::string field(std::string_view text) {
  return escaped(text) + '\t';
}

inline std::vector<std::string> fields(const std::vector<std::string>& texts) {
  std::vector<std::string> all;
  all.reserve(texts.size());
  for (const std::string& text : texts) all.push_back(field(text));
  return all;
}

}  // namespace gpmatch::cli
