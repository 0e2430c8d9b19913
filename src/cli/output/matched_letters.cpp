#include "cli/output/matched_letters.hpp"

#include "cli/output/rows.hpp"

#include <cctype>
#include <unordered_map>

namespace gpmatch::cli {
namespace {

constexpr std::uint16_t needs_escape = 256;
constexpr size_t byte_values = 256;

std::uint16_t printed(const Relation& relation, Symbol pattern_symbol, int byte) {
  // Under a DNA rule U is T, so an RNA file gives the rows that its DNA would.
  const int shown = relation.has_strands() && std::toupper(byte) == 'U' ? 'T' : byte;
  const bool upper = std::isalpha(byte) != 0 && relation.matches(pattern_symbol, byte);
  const bool plain = byte >= ' ' && byte != 0x7F && byte != '\\';
  return static_cast<std::uint16_t>((upper ? std::toupper(shown) : std::tolower(shown)) |
                                    (plain ? 0 : needs_escape));
}

}  // namespace

MatchedLetters::MatchedLetters(const Setup& setup) {
  const Relation& relation = setup.relation;
  std::unordered_map<Symbol, std::uint32_t> known;
  const auto add = [&](Symbol symbol) {
    const auto [found, is_new] = known.try_emplace(symbol, tables_.size());
    table_of_.push_back(found->second);
    if (!is_new) return;
    for (int byte = 0; byte < int{byte_values}; ++byte)
      tables_.push_back(printed(relation, symbol, byte));
    for (int byte = 0; byte < int{byte_values}; ++byte)
      tables_.push_back(
          tables_[found->second + static_cast<unsigned char>(relation.complement(byte))]);
  };
  for (const Pattern& pattern : setup.patterns) {
    firsts_.push_back(table_of_.size());
    for (const unsigned char letter : setup.options.pam5) add(letter);
    for (const Symbol symbol : pattern.symbols) add(symbol);
    for (const unsigned char letter : setup.options.pam) add(letter);
  }
}

bool MatchedLetters::put(Symbols text, const Match& hit, char* out) const {
  const bool forward = hit.strand == Strand::forward;
  const size_t size = text.size();
  const auto* byte = static_cast<const unsigned char*>(text.data()) + (forward ? 0 : size - 1);
  const std::ptrdiff_t step = forward ? 1 : -1;
  const std::uint16_t* const tables = tables_.data() + (forward ? 0 : byte_values);
  const std::uint32_t* const table_of = table_of_.data() + firsts_[hit.pattern];
  unsigned seen = 0;
#pragma GCC unroll 4
  for (size_t at = 0; at < size; ++at) {
    const unsigned letter = tables[table_of[at] + byte[step * static_cast<std::ptrdiff_t>(at)]];
    out[at] = static_cast<char>(letter);
    seen |= letter;
  }
  return seen < needs_escape;
}

bool MatchedLetters::put_spelt(Symbols text, const Match& hit, std::string_view cigar,
                               char* out) const {
  const auto* const bytes = static_cast<const unsigned char*>(text.data());
  const size_t size = text.size();
  bool plain = true;
  for (size_t at = 0; at < size; ++at) {
    const char shown = letter(bytes[hit.strand == Strand::forward ? at : size - 1 - at], hit, 0);
    out[at] = shown >= 'a' && shown <= 'z' ? static_cast<char>(shown - 'a' + 'A') : shown;
    plain = plain && out[at] >= 'A' && out[at] <= 'Z';
  }
  for (size_t count = 0; !cigar.empty(); out += count) {
    const char* const operation = std::from_chars(cigar.begin(), cigar.end(), count).ptr;
    for (size_t at = 0; at < count && *operation == 'X'; ++at)
      out[at] = static_cast<char>(std::tolower(static_cast<unsigned char>(out[at])));
    cigar = {operation + 1, cigar.end()};
  }
  return plain;
}

char MatchedLetters::letter(unsigned char byte, const Match& hit, size_t position) const {
  const size_t table = table_of_[firsts_[hit.pattern] + position];
  return static_cast<char>(
      tables_[table + (hit.strand == Strand::forward ? 0 : byte_values) + byte]);
}

void append_symbols(std::string& out, Symbols text, const io::Spelling& spelling) {
  if (spelling.format == io::Format::bytes)
    return append_escaped(out, {static_cast<const char*>(text.data()), text.size()});
  for (size_t at = 0; at < text.size(); ++at) {
    if (spelling.format == io::Format::words) {
      append_escaped(out, spelling.vocabulary->word(static_cast<std::uint32_t>(text[at])));
      out += ' ';
    } else {
      append_number(out, text[at], ' ');
    }
  }
  out.pop_back();
}

}  // namespace gpmatch::cli
