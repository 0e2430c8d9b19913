#include "io/texts/sequence_parser.hpp"

#include "io/texts/header.hpp"

namespace gpmatch::detail {
namespace {

/// The bytes of `text` before its first line end.
std::string_view first_line(std::string_view text) {
  // Two searches by memchr beat one for either byte. The window keeps a file of CRs linear.
  constexpr size_t window = 1024;
  for (size_t at = 0; at < text.size(); at += window) {
    const std::string_view part = text.substr(at, window);
    const size_t feed = part.find('\n');
    const size_t end = std::min(feed, part.substr(0, feed).find('\r'));
    if (end != std::string_view::npos) return text.substr(0, at + end);
  }
  return text;
}

/// What follows the first line and its end.
std::string_view after_line(std::string_view text) {
  text.remove_prefix(first_line(text).size());
  return text.substr(text.starts_with("\r\n") ? 2 : std::min<size_t>(1, text.size()));
}

/// A header is followed by letters and then a '+'. A line of qualities that begins with '@' is
/// followed by a header, unless it is wrapped.
bool looks_like_fastq_record(std::string_view text) {
  if (!text.starts_with('@')) return false;
  text = after_line(text);
  if (text.empty() || !is_letter(text.front())) return false;
  while (!text.empty() && is_letter(text.front())) text = after_line(text);
  return text.starts_with('+');
}

}  // namespace

SequenceParser::SequenceParser(const std::string& file, io::Format format, io::Alphabet alphabet,
                               u64 first_line)
    : file_(file),
      fastq_(format == io::Format::fastq),
      check_(file, alphabet, fastq_ ? "+@" : ""),
      line_(first_line) {}

std::optional<size_t> SequenceParser::guess_start(std::string_view bytes) {
  if (bytes.empty()) return std::nullopt;
  if (fastq_) {
    std::string_view rest = after_line(bytes);
    while (!rest.empty() && !looks_like_fastq_record(rest)) rest = after_line(rest);
    return rest.empty() ? std::nullopt : std::optional(bytes.size() - rest.size());
  }
  // A line that goes on for long is taken for unwrapped letters.
  const std::string_view start = bytes.substr(0, 4096);
  const std::string_view rest = after_line(start);
  phase_ = Phase::letters;
  guessed_line_start_ = at_line_start_ = !rest.empty();
  return at_line_start_ ? start.size() - rest.size() : 1;
}

bool SequenceParser::adopt(SequenceParser& ahead) {
  // Whether a sequence is protein depends on all of it, so that is never judged ahead.
  const bool right = fastq_ ? phase_ == Phase::header
                            : phase_ == Phase::letters &&
                                  at_line_start_ == ahead.guessed_line_start_ && !check_.in_doubt();
  if (!right || !held_.empty() || ahead.check_.met_protein_letters()) return false;
  const u64 lines_before = line_ - 1;
  check_.add_stretch(ahead.check_, ahead.began_record_, lines_before);
  if (record_offsets && ahead.record_offsets) {
    for (const u64 offset : *ahead.record_offsets) record_offsets->push_back(end_offset_ + offset);
  }
  line_offset_ = end_offset_ + ahead.line_offset_;
  end_offset_ += ahead.end_offset_;
  phase_ = ahead.phase_;
  line_ = lines_before + ahead.line_;
  at_line_start_ = ahead.at_line_start_;
  after_return_ = ahead.after_return_;
  held_.swap(ahead.held_);
  header_.swap(ahead.header_);
  qualities_ = ahead.qualities_;
  qualities_.first_line += lines_before;
  return true;
}

void SequenceParser::parse(std::string_view bytes, RecordBatch& out) {
  out.named_by_headers = true;
  end_offset_ += bytes.size();
  if (!bytes.empty() && std::exchange(after_return_, false) && bytes.front() == '\n')
    bytes.remove_prefix(1);
  while (!bytes.empty()) {
    if (held_.empty() && (in_sequence() || (fastq_ && phase_ == Phase::header))) {
      take_usual(bytes, out);
      if (bytes.empty()) break;
    }
    if (in_sequence()) {
      take_unusual_byte(bytes, out);
    } else if (phase_ == Phase::qualities) {
      take_qualities(bytes);
    } else {
      take_line(bytes, out);
    }
  }
}

void SequenceParser::finish(RecordBatch& out) {
  if (in_sequence()) {
    release_held(out);
  } else if (!held_.empty()) {
    ++line_;
    use_line(std::exchange(held_, {}), out);
  } else if (phase_ == Phase::qualities && qualities_.passed > 0) {
    ++line_;
    end_quality_line();
  }
  if (in_sequence()) check_.end_sequence();
  if (!fastq_ || phase_ == Phase::header) return;
  fail_at_line(file_, line_ - 1,
               "the file ends inside FASTQ record {}, before all its qualities; it is truncated, "
               "so fetch it again",
               quoted_name());
}

void SequenceParser::take_usual(std::string_view& bytes, RecordBatch& out) {
  std::array<RecordMark, 256> marks;
  for (;;) {
    // A kernel may begin records only where the last one needs no closer look.
    const bool begins_records = fastq_ ? !in_sequence() : !check_.in_doubt();
    const size_t size = std::min(bytes.size(), longest_header);
    const auto* in = reinterpret_cast<const u8*>(bytes.data());
    LinesTaken taken{.at_line_start = at_line_start_};
    (in_sequence() ? kernels_->take_fasta : kernels_->take_fastq)(
        {in, in + size, check_.members(), out.letter_room(size), out.header_room(size),
         std::span(marks).first(begins_records ? marks.size() : 0)},
        taken);
    out.add(taken, marks);
    for (size_t record = 0; record_offsets && record < taken.records; ++record)
      record_offsets->push_back(end_offset_ - bytes.size() + marks[record].first_byte);
    if (taken.records > 0) check_.begin_sequence();
    check_.add_members(taken.letters,
                       taken.records > 0 ? marks[taken.records - 1].first_letter : 0);
    began_record_ = began_record_ || taken.records > 0;
    line_ += taken.lines;
    at_line_start_ = taken.at_line_start;
    bytes.remove_prefix(taken.bytes);
    if (taken.records < marks.size() && taken.bytes < longest_header) return;
  }
}

void SequenceParser::take_unusual_byte(std::string_view& bytes, RecordBatch& out) {
  if (take_unseen(bytes, out)) return;
  const char c = bytes.front();
  if (c == '\n' || c == '\r') {
    pass_line_end(bytes);
  } else if (is_blank(c)) {
    bytes.remove_prefix(1);
  } else if (at_line_start_ && (fastq_ ? c == '+' || c == '@' : c == '>')) {
    check_.end_sequence();
    phase_ = fastq_ ? Phase::separator : Phase::header;
  } else if (at_line_start_ && (c == ';' || (c == '#' && !fastq_))) {
    phase_ = Phase::comment;
  } else if (c == '>') {
    fail_at_line(
        file_, line_,
        "there is a '>' inside a sequence; if files were joined, put a line end between them");
  } else if (c == '\0') {
    fail_at_line(file_, line_,
                 "there is a zero byte inside a sequence; the file is damaged, so fetch it again");
  } else {
    add_other(c, out);
    bytes.remove_prefix(1);
  }
}

/// Drops byte-order marks and no-break spaces. Returns false if this byte has no part in one.
bool SequenceParser::take_unseen(std::string_view& bytes, RecordBatch& out) {
  if (held_.empty() && static_cast<u8>(bytes.front()) < 0x80) return false;
  const std::string longer = held_ + bytes.front();
  for (const std::string_view unseen : {byte_order_mark, no_break_space}) {
    if (!unseen.starts_with(longer)) continue;
    held_ = longer == unseen ? "" : longer;
    bytes.remove_prefix(1);
    return true;
  }
  if (held_.empty()) return false;
  release_held(out);
  return true;
}

void SequenceParser::release_held(RecordBatch& out) {
  for (const char c : std::exchange(held_, {})) add_other(c, out);
}

void SequenceParser::add_other(char c, RecordBatch& out) {
  check_.add_other(c, line_);
  out.append(std::string_view(&c, 1));
  at_line_start_ = false;
}

void SequenceParser::pass_line_end(std::string_view& bytes) {
  after_return_ = bytes == "\r";
  bytes.remove_prefix(bytes.starts_with("\r\n") ? 2 : 1);
  ++line_;
  at_line_start_ = true;
}

void SequenceParser::take_line(std::string_view& bytes, RecordBatch& out) {
  const std::string_view part = first_line(bytes);
  if (held_.size() + part.size() > longest_header) {
    fail_at_line(file_, line_, "the {} is longer than the limit of {}",
                 phase_ == Phase::header    ? "header"
                 : phase_ == Phase::comment ? "comment"
                                            : "'+' line",
                 describe_bytes(longest_header));
  }
  if (held_.empty()) line_offset_ = end_offset_ - bytes.size();
  bytes.remove_prefix(part.size());
  if (bytes.empty() || !held_.empty()) held_ += part;
  if (bytes.empty()) return;
  pass_line_end(bytes);
  use_line(held_.empty() ? part : held_, out);
  held_.clear();
}

void SequenceParser::use_line(std::string_view line, RecordBatch& out) {
  if (phase_ == Phase::header) return use_header(line, out);
  if (phase_ == Phase::separator) return use_separator(line);
  phase_ = Phase::letters;
}

void SequenceParser::use_header(std::string_view line, RecordBatch& out) {
  const char marker = fastq_ ? '@' : '>';
  if (!line.starts_with(marker)) line = trimmed(line);
  if (line.empty() || (!fastq_ && line.front() == ';')) return;
  if (line.front() != marker) {
    fail_at_line(file_, line_ - 1,
                 "a {} record must begin with '{}', but the line is {}; check the file's format "
                 "and the record before",
                 fastq_ ? "FASTQ" : "FASTA", marker, in_quotes(line));
  }
  if (fastq_) header_ = line.substr(1);
  out.begin_record(line.substr(1));
  if (record_offsets) record_offsets->push_back(line_offset_);
  check_.begin_sequence();
  began_record_ = true;
  phase_ = Phase::letters;
}

void SequenceParser::use_separator(std::string_view line) {
  if (line.front() != '+') {
    fail_at_line(file_, line_ - 1,
                 "record {} has no '+' line and no qualities; if this is not FASTQ, give --format",
                 quoted_name());
  }
  const std::string repeated = name_in_header(line.substr(1));
  if (!repeated.empty() && repeated != name_in_header(header_)) {
    fail_at_line(file_, line_ - 1,
                 "the '+' line of record {} names {}; the file is damaged, so fetch it again",
                 quoted_name(), in_quotes(repeated));
  }
  qualities_ = {.first_line = line_};
  phase_ = check_.length() > 0 ? Phase::qualities : Phase::header;
}

void SequenceParser::take_qualities(std::string_view& bytes) {
  const std::string_view part = first_line(bytes);
  size_t filled = part.size();
  while (filled > 0 && is_blank(part[filled - 1])) --filled;
  if (filled > 0) qualities_.length = qualities_.passed + filled;
  qualities_.passed += part.size();
  bytes.remove_prefix(part.size());
  if (bytes.empty()) return;
  pass_line_end(bytes);
  end_quality_line();
}

void SequenceParser::end_quality_line() {
  qualities_.found += qualities_.length;
  qualities_.passed = qualities_.length = 0;
  if (qualities_.on_first_line == 0) qualities_.on_first_line = qualities_.found;
  if (qualities_.found > check_.length()) {
    fail_at_line(file_, qualities_.first_line,
                 "record {} has {} letters but qualities of another length ({} on this line); the "
                 "file is damaged, so fetch it again",
                 quoted_name(), check_.length(), qualities_.on_first_line);
  }
  if (qualities_.found == check_.length()) phase_ = Phase::header;
}

std::string SequenceParser::quoted_name() const {
  return in_quotes(name_in_header(header_));
}

}  // namespace gpmatch::detail
