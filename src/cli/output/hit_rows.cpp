#include "cli/output/hit_rows.hpp"

#include "cli/output/rows.hpp"

namespace gpmatch::cli {
namespace {

/// Short fields are copied as this many bytes, which takes no call and no branch on their size.
constexpr size_t field_step = 32;

/// Reads and writes up to `field_step` bytes too many.
char* put_field(char* out, std::string_view text) {
  std::memcpy(out, text.data(), field_step);
  if (text.size() > field_step) [[unlikely]]
    std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

char* put_character(char* out, char character) {
  out[0] = character;
  out[1] = '\t';
  return out + 2;
}

}  // namespace

HitRows::HitRows(const Setup& setup, const Matcher& matcher)
    : setup_(setup),
      matcher_(matcher),
      layout_(setup.arguments().bed          ? Layout::bed
              : setup.arguments().no_matched ? Layout::plain
              : setup.sequences()            ? Layout::letters
                                             : Layout::other_symbols) {
  for (size_t index = 0; index < setup.names.size(); ++index) {
    const std::string name = field(setup.names[index]);
    patterns_.push_back({names_.size(), name.size(), setup.patterns[index].is_fixed()});
    names_ += name;
  }
  names_.append(field_step, ' ');
  if (layout_ == Layout::letters) letters_.emplace(setup);
}

std::string HitRows::header() const {
  if (layout_ == Layout::bed) return {};
  return fmt::format("record\tpattern\tstrand\tstart\tend\tmismatches{}{}{}",
                     setup_.arguments().no_matched ? "" : "\tmatched",
                     setup_.shows_edits() ? "\tindels\tcigar" : "", setup_.header_end());
}

void HitRows::append(const Slice& slice, std::string& out) const {
  switch (layout_) {
    case Layout::bed:
      return append_as<Layout::bed>(slice, out);
    case Layout::plain:
      return append_as<Layout::plain>(slice, out);
    case Layout::letters:
      return append_as<Layout::letters>(slice, out);
    case Layout::other_symbols:
      return append_as<Layout::other_symbols>(slice, out);
  }
}

// Rows are written straight into `out`, which is made longer ahead of them.
template <HitRows::Layout Form>
void HitRows::append_as(const Slice& slice, std::string& out) const {
  constexpr bool bed = Form == Layout::bed;
  const std::string padded_record = field(slice.name).append(field_step, ' ');
  const std::string_view record(padded_record.data(), padded_record.size() - field_step);
  const std::string whole_row_end = setup_.row_end(slice.file);
  const std::string_view row_end = whole_row_end;
  const size_t shared = record.size() + row_end.size() + 3 * number_room + field_step;
  const PatternFields* const patterns = patterns_.data();
  const char* const names = names_.data();
  PositionWriter positions;
  size_t rows_left = slice.matches.size();
  char* end = out.data() + out.size();
  const char* room_end = end;
  for (const Match hit : slice.matches) {
    const auto [name_begin, name_size, is_fixed] = patterns[hit.pattern];
    const size_t length = hit.length;
    const std::string_view name(names + name_begin, name_size);
    const size_t most = shared + name_size + (Form == Layout::letters ? length : 0);
    if (static_cast<size_t>(room_end - end) < most) [[unlikely]] {
      const size_t used = end - out.data();
      out.resize(used + most +
                 (Form == Layout::other_symbols ? 0 : std::min<size_t>(40 * rows_left, 8192)));
      end = out.data() + used;
      room_end = out.data() + out.size();
    }
    --rows_left;
    end = put_field(end, record);
    if (!bed) end = put_character(put_field(end, name), sign_of(hit.strand));
    end = positions.put(end, hit.position + (bed ? 0 : 1), '\t');
    end = positions.put(end, hit.position + length, '\t');
    if (bed) end = put_field(end, name);
    end = hit.edits() < 10 ? put_character(end, static_cast<char>('0' + hit.edits()))
                           : put_number(end, hit.edits(), '\t');
    if (bed) end = put_character(end, sign_of(hit.strand));
    if constexpr (bed || Form == Layout::plain) {
      --end;
    } else if (const Symbols text = slice.text.subview(hit.position - slice.position, length);
               Form == Layout::letters &&
               (is_fixed ? letters_->put(text, hit, end)
                         : hit.mismatches == 0 && letters_->put_spelt(text, hit, {}, end))) {
      end += length;
    } else {
      out.resize(end - out.data());
      append_matched(slice, text, hit, out);
      out += row_end;
      room_end = end = out.data() + out.size();
      continue;
    }
    *end++ = '\n';
    if (row_end.size() > 1) end = std::ranges::copy(row_end, end - 1).out;
  }
  out.resize(end - out.data());
}

void HitRows::append_matched(const Slice& slice, Symbols text, const Match& hit,
                             std::string& out) const {
  if (letters_) {
    std::string letters(text.size(), ' ');
    patterns_[hit.pattern].is_fixed
        ? letters_->put(text, hit, letters.data())
        : letters_->put_spelt(text, hit, matcher_.cigar(slice, hit), letters.data());
    return append_escaped(out, letters);
  }
  append_symbols(out, text, setup_.spelling());
}

}  // namespace gpmatch::cli
