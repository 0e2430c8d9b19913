#include "cli/feed.hpp"

#include "cli/explain.hpp"
#include "cli/messages.hpp"
#include "cli/progress.hpp"
#include "cli/shard.hpp"

namespace gpmatch::cli {
namespace {

/// Returns the length of the longest record.
std::uint64_t feed_whole(Setup& setup, Stream& stream) {
  Progress progress;
  std::uint64_t longest = 0;
  std::uint64_t earlier_bytes = 0;
  const double per_byte = setup.total_bytes == 0 ? -1 : 1 / static_cast<double>(setup.total_bytes);
  for (size_t index = 0; index < setup.texts().size(); ++index) {
    io::TextReader reader = setup.open_text(index);
    while (reader.next_record()) {
      stream.begin_record(reader.name());
      std::uint64_t length = 0;
      for (Symbols piece; !(piece = reader.read()).empty(); length += piece.size()) {
        stream.feed(piece);
        progress.advance(piece.size(),
                         per_byte * static_cast<double>(earlier_bytes + reader.bytes_read()));
      }
      longest = std::max(longest, length);
    }
    earlier_bytes += reader.bytes_read();
  }
  stream.finish();
  return longest;
}

void warn_of_long_patterns(const Setup& setup, std::uint64_t longest_record) {
  if (longest_record == 0) return warn("the text is empty");
  size_t count = 0;
  size_t first = 0;
  for (size_t index = setup.patterns.size(); index-- > 0 && !setup.options.circular;) {
    if (setup.patterns[index].symbols.size() + setup.options.pam.size() <= longest_record) continue;
    ++count;
    first = index;
  }
  if (count == 0) return;
  warn(
      fmt::format("pattern '{:.60}'{} is longer than every record (the longest has {} symbols), so "
                  "it has no alignment",
                  setup.names[first], count > 1 ? fmt::format(", like {} more,", count - 1) : "",
                  longest_record));
}

}  // namespace

void run_over_texts(Setup& setup, const Matcher& matcher, const MakeStream& make_stream) {
  const Arguments& arguments = setup.arguments();
  std::optional<ShardReader> shard;
  if (arguments.shard) shard.emplace(setup, *arguments.shard);
  const std::uint64_t length = shard ? shard->symbols() + matcher.longest() : setup.expected_length;
  // An empty text starts no engine, but a demand that cannot be met is still an error.
  if (arguments.explain || length <= 1) {
    const Plan plan = matcher.plan(arguments.task, length, setup.type);
    if (arguments.explain) explain(plan, setup.options);
  }
  Stream stream = make_stream(length);
  warn_of_long_patterns(
      setup, shard ? shard->feed(stream, matcher.longest() - 1) : feed_whole(setup, stream));
}

bool prints_header(const Arguments& arguments) {
  return !arguments.shard || arguments.shard->index == 1;
}

}  // namespace gpmatch::cli
