#include <gpmatch/files.hpp>
#include <gpmatch/matcher.hpp>

#include "align/cigar.hpp"
#include "scan/file_scan.hpp"
#include "scan/memory_scan.hpp"
#include "scan/stream_impl.hpp"
#include "support/fail.hpp"
#include "support/interrupt.hpp"

namespace gpmatch {

using namespace detail;

namespace {

/// Runs an entry point that can take long.
template <class Body>
decltype(auto) interruptible(const Options& options, Body body) {
  const InterruptScope scope(options.check_interrupt);
  return guarded(body);
}

void pack_matches(const Slice& slice, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(slice.matches.data()), slice.matches.size_bytes());
}

/// Takes a value that was packed by its bytes off the front.
template <class T>
T unpacked(std::string_view& bytes) {
  T value;
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
  return value;
}

/// Hits travel to the calling thread as their own bytes.
template <class OnMatch>
Sink match_sink(OnMatch on_match) {
  return {pack_matches, [on_match = std::move(on_match)](std::string_view bytes) {
            while (!bytes.empty()) {
              if (!on_match(unpacked<Match>(bytes))) return false;
            }
            return true;
          }};
}

/// The same, with each record's name and file before its hits.
Sink file_match_sink(std::vector<FileMatch>& hits) {
  struct Heading {
    size_t file;
    size_t name_size;
    size_t matches;
  };
  const auto pack = [](const Slice& slice, std::string& bytes) {
    const Heading heading{slice.file, slice.name.size(), slice.matches.size()};
    bytes.append(reinterpret_cast<const char*>(&heading), sizeof heading) += slice.name;
    pack_matches(slice, bytes);
  };
  const auto unpack = [&hits](std::string_view bytes) {
    while (!bytes.empty()) {
      const auto heading = unpacked<Heading>(bytes);
      const std::string name(bytes.substr(0, heading.name_size));
      bytes.remove_prefix(name.size());
      for (size_t count = 0; count < heading.matches; ++count)
        hits.push_back({unpacked<Match>(bytes), heading.file, name});
    }
    return true;
  };
  return {pack, unpack};
}

const Probe& probe_of(const PatternSet& patterns, size_t pattern, std::optional<Strand> strand) {
  const std::vector<Probe>& probes = patterns.probes();
  const size_t strands = probes.size() / (size_t{probes.back().pattern} + 1);
  if (pattern > probes.back().pattern) fail("there is no pattern with index {}", pattern);
  for (const Probe& probe : std::span(probes).subspan(pattern * strands, strands)) {
    if (probe.strand == strand.value_or(probe.strand)) return probe;
  }
  fail("the options leave that strand out");
}

/// `text` begins at this position of the hit's record.
std::string cigar_in(const PlanCache& plans, Symbols text, u64 position, const Match& hit) {
  const u64 start = hit.position - position;
  if (start >= text.size() || (hit.length > text.size() - start && !plans.options().circular))
    fail("the hit does not lie in this text");
  const Probe& probe = probe_of(plans.patterns(), hit.pattern, hit.strand);
  const Alignment alignment{hit.length, hit.mismatches, hit.indels};
  return interruptible(plans.options(), [&] {
    const MatchGraph& graph = plans.graph(text.type());
    if (hit.length <= text.size() - start)
      return cigar_of(graph, probe, text.subview(start, hit.length), alignment);
    const size_t width = text.type().bytes;
    const std::string_view circle(static_cast<const char*>(text.data()), text.size() * width);
    std::string unrolled(circle.substr(start * width));
    while (unrolled.size() < hit.length * width)
      unrolled += circle.substr(0, hit.length * width - unrolled.size());
    return cigar_of(graph, probe, {unrolled.data(), hit.length, text.type()}, alignment);
  });
}

Sink users_sink(Sink sink) {
  if (!sink.format) fail("a sink needs a format function");
  return {as_users(std::move(sink.format)), as_users(std::move(sink.write)), sink.ordered};
}

}  // namespace

Matcher::Matcher(const Relation& relation, Symbols pattern, const Options& options)
    : Matcher(relation, guarded([&] {
                std::vector<Pattern> one;
                one.emplace_back(pattern);
                return one;
              }),
              options) {}

Matcher::Matcher(const Relation& relation, const std::vector<Pattern>& patterns,
                 const Options& options)
    : Matcher(relation, patterns, options, nullptr) {}

Matcher::Matcher(const Relation& relation, const std::vector<Pattern>& patterns,
                 const Options& options, std::shared_ptr<const PairRule> pairs)
    : plans_(interruptible(options, [&] {
        return std::make_shared<const PlanCache>(relation.rule_, patterns, options,
                                                 std::move(pairs));
      })) {}

std::vector<Match> Matcher::find(Symbols text) const {
  return find_all({&text, 1});
}

std::vector<Match> Matcher::find_all(std::span<const Symbols> texts) const {
  std::vector<Match> hits;
  const auto keep = [&](const Match& hit) {
    hits.push_back(hit);
    return true;
  };
  interruptible(plans_->options(), [&] { scan_memory(*plans_, {}, texts, match_sink(keep)); });
  return hits;
}

void Matcher::find_each(std::span<const Symbols> texts,
                        const std::function<bool(const Match&)>& on_match) const {
  const auto tell = [&](const Match& hit) { return call_user(on_match, hit); };
  interruptible(plans_->options(), [&] { scan_memory(*plans_, {}, texts, match_sink(tell)); });
}

std::vector<FileMatch> Matcher::find_in_files(const std::vector<std::string>& paths) const {
  const InterruptScope scope(plans_->options().check_interrupt);
  const bool dna = plans_->patterns().rule().has_strands();
  TextFiles files(paths, {.unrecognised = std::nullopt,
                          .alphabet = dna ? io::Alphabet::dna : io::Alphabet::any,
                          .on_warning = plans_->options().on_warning});
  if (dna && files.format() == io::Format::npy)
    fail("{}: it holds numbers, but this rule is for letters", paths[files.first()]);
  return find_in_files(files);
}

std::vector<FileMatch> Matcher::find_in_files(TextFiles& files) const {
  std::vector<FileMatch> hits;
  interruptible(plans_->options(), [&] {
    scan_files(*plans_, Task::search, unless_moved(files.list_), file_match_sink(hits), {});
  });
  return hits;
}

ScanProgress Matcher::scan(Task task, TextFiles& files, Sink sink,
                           const std::function<void(const ScanProgress&)>& on_progress) const {
  return interruptible(plans_->options(), [&] {
    return scan_files(*plans_, task, unless_moved(files.list_), users_sink(std::move(sink)),
                      as_users(on_progress));
  });
}

ScanProgress Matcher::grep(TextFiles& files, std::function<bool(std::string_view)> write,
                           GrepOptions options,
                           const std::function<void(const ScanProgress&)>& on_progress) const {
  if (plans_->options().best > 0 || plans_->options().best_per_record)
    fail("grep keeps a record for any hit, so the best hits cannot be asked for");
  return interruptible(plans_->options(), [&] {
    return grep_files(*plans_, unless_moved(files.list_), as_users(std::move(write)), options,
                      as_users(on_progress));
  });
}

std::string Matcher::cigar(Symbols text, const Match& hit) const {
  return cigar_in(*plans_, text, 0, hit);
}

std::string Matcher::cigar(const Slice& slice, const Match& hit) const {
  return cigar_in(*plans_, slice.text, slice.position, hit);
}

Tally Matcher::count(Symbols text) const {
  Tally tally;
  Sink sink = match_sink([&](const Match& hit) {
    tally.add(hit);
    return true;
  });
  sink.ordered = false;
  interruptible(plans_->options(), [&] { scan_memory(*plans_, {}, {&text, 1}, std::move(sink)); });
  return tally;
}

std::vector<std::uint32_t> Matcher::mismatches(Symbols text, std::size_t pattern,
                                               std::optional<Strand> strand) const {
  const std::vector<Probe>& probes = plans_->patterns().probes();
  const Probe* const probe = &probe_of(plans_->patterns(), pattern, strand);
  return interruptible(plans_->options(), [&] {
    std::vector<u32> counts(plans_->options().circular ? text.size()
                                                       : excess(text.size() + 1, probe->length()));
    const auto copy = [&](const Slice& slice, std::string&) {
      std::ranges::copy(slice.counts.front().values, counts.data() + slice.position);
    };
    const auto only =
        probes.size() == 1 ? std::nullopt : std::optional(to_u32(probe - probes.data()));
    scan_memory(*plans_, {Task::mismatches, only}, {&text, 1}, {copy, {}});
    return counts;
  });
}

Stream Matcher::stream(Task task, Sink sink, std::uint64_t expected_length) const {
  return interruptible(plans_->options(), [&] {
    return Stream(std::make_unique<Stream::Impl>(
        plans_, PlanKey{.task = task, .length = expected_length}, users_sink(std::move(sink))));
  });
}

Stream Matcher::match_stream(std::function<bool(const Match&)> on_match,
                             std::uint64_t expected_length) const {
  return stream(Task::search, match_sink(std::move(on_match)), expected_length);
}

Plan Matcher::plan(Task task, std::uint64_t length, SymbolType type) const {
  (void)Symbols(nullptr, 0, type);  // That checks the type.
  return interruptible(plans_->options(), [&] {
    return plans_->engines({.task = task, .type = type, .length = length})->plan();
  });
}

std::size_t Matcher::longest() const {
  return plans_->patterns().longest();
}

std::size_t Matcher::margin() const {
  return std::max<size_t>(plans_->margin(Task::search), plans_->patterns().has_ties() ? 1 : 0);
}

}  // namespace gpmatch
