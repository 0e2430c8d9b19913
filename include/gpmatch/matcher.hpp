#pragma once

#include <gpmatch/export.hpp>
#include <gpmatch/match.hpp>
#include <gpmatch/options.hpp>
#include <gpmatch/pattern.hpp>
#include <gpmatch/plan.hpp>
#include <gpmatch/relation.hpp>
#include <gpmatch/stream.hpp>
#include <gpmatch/symbols.hpp>

#include <initializer_list>
#include <memory>
#include <vector>

namespace gpmatch {

namespace detail {
class PairRule;
class PlanCache;

/// A range whose texts are still there after the loop over it.
template <class Range, class Item = std::ranges::range_reference_t<Range>>
concept Lasting = (std::is_lvalue_reference_v<Item> && std::ranges::forward_range<Range>) ||
                  (!std::is_reference_v<Item> &&
                   (std::ranges::borrowed_range<Item> || std::is_pointer_v<Item> ||
                    std::same_as<Item, Symbols>));
}  // namespace detail

class TextFiles;

struct GrepOptions {
  /// Keeps the records that have no hit.
  bool invert = false;
  /// Compresses the output as bgzip does, on all threads.
  bool bgzip = false;
};

/// One pattern or many, prepared once. Immutable, cheap to copy, and safe to share between threads.
class GPMATCH_API Matcher {
 public:
  Matcher(const Relation& relation, Symbols pattern, const Options& options = {});
  Matcher(const Relation& relation, const std::vector<Pattern>& patterns,
          const Options& options = {});
  Matcher(const Relation& relation, std::initializer_list<Pattern> patterns,
          const Options& options = {})
      : Matcher(relation, std::vector<Pattern>(patterns), options) {}

  /// From any range of strings or of integer vectors.
  template <std::ranges::forward_range Range>
  requires std::convertible_to<std::ranges::range_value_t<Range>, Symbols> Matcher(
      const Relation& relation, const Range& patterns, const Options& options = {})
      : Matcher(relation, std::vector<Pattern>(std::begin(patterns), std::end(patterns)), options) {
  }

  // There is no move, which would leave an object that cannot be used.
  Matcher(const Matcher&) = default;
  Matcher& operator=(const Matcher&) = default;

  /// Every hit, in order.
  [[nodiscard]] std::vector<Match> find(Symbols text) const;

  /// Calls `on_match` for each hit, in order and on this thread. It may return false to stop.
  template <std::invocable<const Match&> Callback>
  void find(Symbols text, Callback&& on_match) const {
    find_each({&text, 1}, [&on_match](const Match& hit) { return goes_on(on_match, hit); });
  }

  /// Every hit in a range of texts, such as reads, which share blocks and threads. `Match::record`
  /// is the text's index. The range must hold its texts, or views of them.
  template <std::ranges::input_range Range>
  requires std::convertible_to<std::ranges::range_reference_t<Range>, Symbols> &&
      detail::Lasting<Range>
  [[nodiscard]] std::vector<Match> find_in_each(Range&& texts) const {
    if constexpr (std::convertible_to<Range&, std::span<const Symbols>>) {
      return find_all(texts);
    } else {
      std::vector<Symbols> views;
      if constexpr (std::ranges::sized_range<Range>) views.reserve(std::ranges::size(texts));
      for (auto&& text : texts) views.emplace_back(text);
      return find_all(views);
    }
  }

  /// Every hit in FASTA, FASTQ or NumPy files, compressed or not. All threads read.
  [[nodiscard]] std::vector<FileMatch> find_in_files(const std::vector<std::string>& paths) const;
  /// The same for any format. TextFiles is in <gpmatch/files.hpp>.
  [[nodiscard]] std::vector<FileMatch> find_in_files(TextFiles& files) const;

  /// Either task on files, in bounded memory, with the results formatted in parallel. The sink's
  /// `write`, the files' warnings and `on_progress` are called on this thread. Bad input is thrown
  /// after the results that come before it.
  ScanProgress scan(Task task, TextFiles& files, Sink sink,
                    const std::function<void(const ScanProgress&)>& on_progress = {}) const;

  /// Gives `write` the records of FASTA or FASTQ files that have a hit, in order and byte for byte,
  /// in pieces and on this thread. It may return false to stop. Each record is held whole.
  ScanProgress grep(TextFiles& files, std::function<bool(std::string_view bytes)> write,
                    GrepOptions options = {},
                    const std::function<void(const ScanProgress&)>& on_progress = {}) const;

  /// How a hit in `text` lines up, in SAM's `=XID`: in the pattern's direction, with the text as
  /// the reference, and each gap as early as it can be. It is worked out here, and not by the
  /// search.
  [[nodiscard]] std::string cigar(Symbols text, const Match& hit) const;
  /// The same for one of a slice's hits.
  [[nodiscard]] std::string cigar(const Slice& slice, const Match& hit) const;

  /// The number of hits of each pattern.
  [[nodiscard]] Tally count(Symbols text) const;

  /// The mismatches of one pattern at each of its n - m + 1 alignments, or n if circular. The
  /// strand must be one of `Options::strands`; the default is the first of them.
  [[nodiscard]] std::vector<std::uint32_t> mismatches(Symbols text, std::size_t pattern = 0,
                                                      std::optional<Strand> strand = {}) const;

  /// A search of a text that arrives in pieces; `on_match` is as in `find`. `expected_length`, in
  /// symbols, helps the planner and may be wrong.
  template <std::invocable<const Match&> Callback>
  [[nodiscard]] Stream stream(Callback on_match, std::uint64_t expected_length = 0) const {
    auto held = std::make_shared<Callback>(std::move(on_match));
    return match_stream([held](const Match& hit) { return goes_on(*held, hit); }, expected_length);
  }

  /// Either task on a text that arrives in pieces, with the results formatted in parallel.
  [[nodiscard]] Stream stream(Task task, Sink sink, std::uint64_t expected_length = 0) const;

  /// The plan for a text of `length` symbols; 0 stands for unknown. It does the set-up too.
  [[nodiscard]] Plan plan(Task task = Task::search, std::uint64_t length = 0,
                          SymbolType type = {}) const;

  /// The length of the longest pattern, with `Options::pam` and `pam5`.
  [[nodiscard]] std::size_t longest() const;
  /// How many more symbols, on each side, decide whether there is a hit. 0 without indels or ties.
  [[nodiscard]] std::size_t margin() const;

 private:
  friend class AmpliconFinder;
  Matcher(const Relation& relation, const std::vector<Pattern>& patterns, const Options& options,
          std::shared_ptr<const detail::PairRule> pairs);

  template <class Callback>
  static bool goes_on(Callback& on_match, const Match& hit) {
    using Result = std::remove_cvref_t<std::invoke_result_t<Callback&, const Match&>>;
    if constexpr (std::is_void_v<Result>) {
      std::invoke(on_match, hit);
      return true;
    } else if constexpr (std::is_arithmetic_v<Result> && !std::same_as<Result, bool>) {
      return number_as_verdict(std::invoke(on_match, hit));
    } else {
      return static_cast<bool>(std::invoke(on_match, hit));
    }
  }

  template <class Number>
  [[deprecated("a callback that returns 0 stops the search; return bool or nothing")]] static bool
  number_as_verdict(Number number) {
    return number != 0;
  }

  [[nodiscard]] std::vector<Match> find_all(std::span<const Symbols> texts) const;
  void find_each(std::span<const Symbols> texts,
                 const std::function<bool(const Match&)>& on_match) const;
  [[nodiscard]] Stream match_stream(std::function<bool(const Match&)> on_match,
                                    std::uint64_t expected_length) const;

  std::shared_ptr<const detail::PlanCache> plans_;
};

}  // namespace gpmatch
