#include "cli/shard.hpp"

#include "cli/progress.hpp"

namespace gpmatch::cli {

ShardReader::ShardReader(Setup& setup, Shard shard) : setup_(setup) {
  std::uint64_t total = 0;
  for (size_t number = 0; number < setup.texts().size(); ++number) {
    Text& text = texts_.emplace_back();
    const auto add = [&](std::uint64_t length) {
      text.length += length;
      longest_record_ = std::max(longest_record_, length);
    };
    io::TextReader reader = setup.open_text(number);
    if (reader.format() == io::Format::fasta || reader.format() == io::Format::twobit)
      text.index = io::IndexedFasta::open(setup.texts()[number], setup.read_options());
    for (size_t record = 0; text.index && record < text.index->records(); ++record)
      add(text.index->length(record));
    while (!text.index && reader.next_record()) {
      std::uint64_t length = 0;
      for (Symbols piece; !(piece = reader.read()).empty();) length += piece.size();
      add(length);
    }
    total += text.length;
  }
  const auto boundary = [&](std::uint64_t part) {
    return total / shard.count * part + total % shard.count * part / shard.count;
  };
  begin_ = boundary(shard.index - 1);
  end_ = boundary(shard.index);
}

std::uint64_t ShardReader::feed(FileStream& stream, const Matcher& matcher) {
  // With indels, a circular record is needed whole.
  margin_ = setup_.options.circular && matcher.margin() > 0 ? longest_record_ : matcher.margin();
  overlap_ = matcher.longest() - 1 + margin_;
  ProgressBar progress;
  std::uint64_t offset = 0;
  for (size_t number = 0; number < texts_.size(); offset += texts_[number++].length) {
    const Text& text = texts_[number];
    if (std::max(offset, begin_) >= std::min(offset + text.length, end_)) continue;
    text.index ? feed_indexed(number, offset, stream, progress)
               : feed_unindexed(number, offset, stream, progress);
  }
  stream.finish();
  return longest_record_;
}

void ShardReader::pass(Symbols piece, std::uint64_t offset, FileStream& stream,
                       ProgressBar& progress) const {
  stream.feed(piece);
  if (offset >= begin_)
    progress.advance(piece.size(),
                     static_cast<double>(offset - begin_) / static_cast<double>(symbols()));
}

void ShardReader::feed_indexed(size_t text, std::uint64_t offset, FileStream& stream,
                               ProgressBar& progress) {
  const io::IndexedFasta& index = *texts_[text].index;
  for (size_t record = 0; record < index.records() && offset < end_;
       offset += index.length(record++)) {
    if (offset + index.length(record) <= begin_) continue;
    const std::uint64_t from = std::max(offset, begin_) - offset;
    const std::uint64_t to = end_ - offset;
    stream.begin_record(text, index.name(record), from, to);
    const std::uint64_t first = from - std::min(from, margin_);
    const std::uint64_t head = setup_.options.circular ? std::min(first, overlap_) : 0;
    if (head > 0) index.read(record, 0, head, [&](Symbols piece) { stream.feed(piece); });
    stream.skip(first - head);
    std::uint64_t reached = offset + first;
    index.read(record, first, to + overlap_,
               [&](Symbols piece) { pass(piece, reached += piece.size(), stream, progress); });
  }
}

void ShardReader::feed_unindexed(size_t text, std::uint64_t offset, FileStream& stream,
                                 ProgressBar& progress) {
  io::TextReader reader = setup_.open_text(text);
  while (offset < end_ && reader.next_record()) {
    stream.begin_record(text, reader.name(), std::max(offset, begin_) - offset, end_ - offset);
    for (Symbols piece; offset < end_ + overlap_ && !(piece = reader.read()).empty();)
      pass(piece, offset += piece.size(), stream, progress);
  }
}

}  // namespace gpmatch::cli
