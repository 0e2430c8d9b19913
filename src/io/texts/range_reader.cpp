#include "io/texts/range_reader.hpp"

namespace gpmatch::detail {

RangeReader::RangeReader(OpenText text, size_t headroom)
    : text_(std::move(text)), headroom_(headroom) {
  if (!text_.is_fasta_or_fastq()) return;
  fresh_.emplace(text_.input->name(), text_.read_as, text_.alphabet);
  parser_.emplace(text_.input->name(), text_.read_as, text_.alphabet, text_.input->line);
}

void RangeReader::note_record_offsets() {
  if (fresh_ && parser_) fresh_->record_offsets = parser_->record_offsets.emplace();
}

void RangeReader::take_record_offsets(std::vector<u64>& offsets) {
  if (!parser_ || !parser_->record_offsets) return;
  offsets.insert(offsets.end(), parser_->record_offsets->begin(), parser_->record_offsets->end());
  parser_->record_offsets->clear();
}

void RangeReader::claim(TextRange& range, RecordBatch& records, size_t size) noexcept {
  range.chunk.clear();
  range.chunk.attempt([&] {
    records.clear(text_.parser->type(), headroom_);
    fresh_ ? text_.input->claim(range.chunk, size)
           : text_.parser->claim(range.chunk, records, size);
  });
}

void RangeReader::read(TextRange& range, RecordBatch& records) const noexcept {
  range.chunk.load();
  range.ahead.reset();
  if (!fresh_) return;
  const std::string_view bytes = range.chunk.bytes();
  range.chunk.attempt([&] {
    SequenceParser ahead = *fresh_;
    const std::optional<size_t> start = ahead.guess_start(bytes);
    if (!start) return;
    records.clear({}, headroom_ + *start);
    try {
      ahead.parse(bytes.substr(*start), records);
    } catch (const Error&) {
      return;  // The guess may be to blame. If not, the true parser will meet the error too.
    }
    range.ahead = std::move(ahead);
    range.guessed_start = *start;
  });
}

size_t RangeReader::confirm(TextRange& range, RecordBatch& earlier, RecordBatch& records,
                            const io::Warn& warn) {
  size_t parsed = 0;
  if (parser_) {
    parsed = confirm_sequences(range, earlier, records);
  } else {
    records.put_after(earlier);
  }
  if (range.chunk.error) std::rethrow_exception(range.chunk.error);
  if (range.chunk.last && parser_) {
    parser_->finish(records);
    parser_->end_file(warn);
  } else if (range.chunk.last) {
    text_.parser->end_file(warn);
  }
  return parsed;
}

size_t RangeReader::confirm_sequences(TextRange& range, RecordBatch& earlier,
                                      RecordBatch& records) {
  const std::string_view bytes = range.chunk.bytes();
  const size_t start = range.ahead ? range.guessed_start : 0;
  const auto join = [&](bool keep_own) {
    if (!keep_own) records.clear({});
    records.put_after(earlier);
  };
  try {
    parser_->parse(bytes.substr(0, start), earlier);
  } catch (const Error&) {
    join(false);
    throw;
  }
  const bool adopted = range.ahead && parser_->adopt(*range.ahead);
  join(adopted);
  if (!adopted) parser_->parse(bytes.substr(start), records);
  return adopted ? start : bytes.size();
}

}  // namespace gpmatch::detail
