#include "cli/output/edit_rows.hpp"

#include "cli/output/rows.hpp"

#include <cctype>
#include <cstdlib>

namespace gpmatch::cli {
namespace {

constexpr std::string_view red = "\x1b[1;31m";
constexpr std::string_view cyan = "\x1b[1;36m";
constexpr std::string_view underlined = "\x1b[4;33m";
constexpr std::string_view plain_style = "\x1b[0m";

bool colour_is_unwanted() {
  const char* const value = std::getenv("NO_COLOR");
  return value != nullptr && *value != '\0';
}

}  // namespace

EditRows::EditRows(const Setup& setup, const Matcher& matcher, bool to_terminal)
    : setup_(setup),
      matcher_(matcher),
      names_(fields(setup.names)),
      coloured_(to_terminal && !colour_is_unwanted()) {
  if (setup.sequences() && !setup.arguments().no_matched) letters_.emplace(setup);
}

void EditRows::append(const Slice& slice, std::string& out) const {
  const std::string record = field(slice.name);
  const std::string row_end = setup_.row_end(slice.file);
  for (const Match& hit : slice.matches) {
    const std::string cigar = matcher_.cigar(slice, hit);
    (((out += record) += names_[hit.pattern]) += sign_of(hit.strand)) += '\t';
    append_number(out, hit.position + 1, '\t');
    append_number(out, hit.position + hit.length, '\t');
    append_number(out, hit.mismatches, '\t');
    if (!setup_.arguments().no_matched) {
      append_matched(slice.text.subview(hit.position - slice.position, hit.length), hit, cigar,
                     out);
      out += '\t';
    }
    append_number(out, hit.indels, '\t');
    (out += cigar) += row_end;
  }
}

// An unpaired symbol of the pattern has no place here, so the one after it is marked, or else the
// last.
void EditRows::append_matched(Symbols text, const Match& hit, std::string_view cigar,
                              std::string& out) const {
  if (letters_ && hit.indels == 0 && !coloured_) {
    const size_t size = out.size();
    out.resize(size + text.size());
    if (letters_->put(text, hit, &out[size])) return;
    out.resize(size);
  }
  const bool spaced = !letters_ && setup_.spelling().format != io::Format::bytes;
  const auto put = [&](Run run, std::string_view style) {
    if (run.size == 0) return;
    if (spaced && run.first > 0) out += ' ';
    if (coloured_) out += style;
    letters_ ? append_letters(text, hit, run, out)
             : append_symbols(out, text.subview(run.first, run.size), setup_.spelling());
    if (coloured_ && !style.empty()) out += plain_style;
  };
  const bool ends_unpaired = cigar.ends_with('I');
  bool after_unpaired = false;
  for (Run run{}; !cigar.empty();) {
    const char* const operation = std::from_chars(cigar.begin(), cigar.end(), run.size).ptr;
    run.operation = *operation;
    cigar = {operation + 1, cigar.end()};
    if (run.operation == '=' && coloured_) {
      const size_t head = after_unpaired ? 1 : 0;
      const size_t tail =
          ends_unpaired && run.first + run.size == text.size() && run.size > head ? 1 : 0;
      const size_t rest = run.size - tail;
      put({'=', run.first, head, run.position}, underlined);
      put({'=', run.first + head, rest - head, run.position + head}, {});
      put({'=', run.first + rest, tail, run.position + rest}, underlined);
    } else if (run.operation != 'I') {
      put(run, run.operation == 'X' ? red : cyan);
    }
    after_unpaired = run.operation == 'I';
    run.first += after_unpaired ? 0 : run.size;
    run.position += run.operation == 'D' ? 0 : run.size;
  }
}

void EditRows::append_letters(Symbols text, const Match& hit, Run run, std::string& out) const {
  const auto* const bytes = static_cast<const unsigned char*>(text.data());
  const bool unpaired = run.operation == 'D';
  for (size_t at = 0; at < run.size; ++at) {
    const size_t along = run.first + at;
    const unsigned char byte =
        bytes[hit.strand == Strand::forward ? along : text.size() - 1 - along];
    char letter = letters_->letter(byte, hit, unpaired ? 0 : run.position + at);
    if (unpaired) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    letter >= 'A' && letter <= 'z' && letter != '\\' ? out.push_back(letter)
                                                     : append_escaped(out, {&letter, 1});
  }
}

}  // namespace gpmatch::cli
