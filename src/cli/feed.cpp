#include "cli/feed.hpp"

#include "cli/explain.hpp"
#include "cli/messages.hpp"
#include "cli/progress.hpp"
#include "cli/shard.hpp"

namespace gpmatch::cli {
namespace {

double share_read(const Setup& setup, std::uint64_t bytes) {
  if (setup.total_bytes == 0) return -1;
  return static_cast<double>(bytes) / static_cast<double>(setup.total_bytes);
}

/// This and the next return the length of the longest record.
std::uint64_t scan_whole(const Setup& setup,
                         const std::function<ScanProgress(const ShowProgress&)>& scan) {
  ProgressBar bar;
  const auto show = [&](const ScanProgress& progress) {
    bar.show(progress.symbols, share_read(setup, progress.bytes));
  };
  return scan(show).longest_record;
}

std::uint64_t feed_whole(Setup& setup, FileStream& stream) {
  ProgressBar progress;
  std::uint64_t longest = 0;
  std::uint64_t earlier_bytes = 0;
  for (size_t index = 0; index < setup.texts().size(); ++index) {
    io::TextReader reader = setup.open_text(index);
    while (reader.next_record()) {
      stream.begin_record(index, reader.name());
      std::uint64_t length = 0;
      for (Symbols piece; !(piece = reader.read()).empty(); length += piece.size()) {
        stream.feed(piece);
        progress.advance(piece.size(), share_read(setup, earlier_bytes + reader.bytes_read()));
      }
      longest = std::max(longest, length);
    }
    earlier_bytes += reader.bytes_read();
  }
  stream.finish();
  return longest;
}

void warn_of_long_patterns(const Setup& setup, std::uint64_t longest_record) {
  const Options& options = setup.options;
  const std::uint64_t indels = std::min(options.max_indels.value_or(options.max_edits.value_or(0)),
                                        options.max_edits.value_or(UINT32_MAX));
  if (longest_record == 0) return warn("the text is empty");
  size_t count = 0;
  size_t first = 0;
  for (size_t index = setup.patterns.size(); index-- > 0 && !options.circular;) {
    const Pattern& pattern = setup.patterns[index];
    const size_t optional = pattern.optional_positions.size() +
                            (pattern.start_tie == Tie::edge_or_symbol ? 1 : 0) +
                            (pattern.end_tie == Tie::edge_or_symbol ? 1 : 0);
    if (setup.length(index) <= longest_record + indels + optional) continue;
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

// An empty text starts no engine, but a demand that cannot be met is still an error.
void check_plan(const Setup& setup, std::uint64_t length,
                const std::function<Plan(std::uint64_t)>& plan) {
  if (!setup.arguments().explain && length > 1) return;
  const Plan made = plan(length);
  if (setup.arguments().explain) explain(made, setup.options);
}

}  // namespace

void run_over_texts(Setup& setup, const std::function<Plan(std::uint64_t length)>& plan,
                    const std::function<ScanProgress(const ShowProgress&)>& scan) {
  check_plan(setup, setup.files().expected_length(), plan);
  if (!setup.files().format()) warn("the text is empty");
  const std::uint64_t longest = scan_whole(setup, scan);
  if (setup.files().format()) warn_of_long_patterns(setup, longest);
}

void run_over_texts(Setup& setup, const Matcher& matcher, const Sink& sink, bool one_numbering) {
  const Arguments& arguments = setup.arguments();
  std::optional<ShardReader> shard;
  if (arguments.shard) shard.emplace(setup, *arguments.shard);
  const std::uint64_t length =
      shard ? shard->symbols() + matcher.longest() : setup.files().expected_length();
  check_plan(setup, length,
             [&](auto size) { return matcher.plan(arguments.task, size, setup.files().type()); });
  // `scan` gives a circular record to one thread if there are indels, and a stream shares it out.
  const bool whole_circles = setup.options.circular && matcher.margin() > 0;
  // If every text is blank, only the patterns say whether blanks are symbols: see `open_text`.
  if (!shard && !one_numbering && !whole_circles && setup.files().format()) {
    const auto scan = [&](const ShowProgress& show) {
      return matcher.scan(arguments.task, setup.files(), sink, show);
    };
    return warn_of_long_patterns(setup, scan_whole(setup, scan));
  }
  FileStream stream(matcher, arguments.task, sink, length, setup.texts().size());
  warn_of_long_patterns(setup, shard ? shard->feed(stream, matcher) : feed_whole(setup, stream));
}

bool prints_header(const Arguments& arguments) {
  return !arguments.shard || arguments.shard->index == 1;
}

}  // namespace gpmatch::cli
