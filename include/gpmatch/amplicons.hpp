// PCR on a computer: what primer pairs would amplify.
#pragma once

#include <gpmatch/matcher.hpp>

namespace gpmatch {

/// Indexes in a list of primers, each of which reads from 5' to 3'.
struct PrimerPair {
  std::uint32_t forward = 0;
  std::uint32_t reverse = 0;
};

struct AmpliconOptions {
  std::uint32_t min_length = 1;
  /// Memory grows with it. The limit is 2^28.
  std::uint32_t max_length = 5000;
  /// Also pairs every primer with every other and with itself, as in a multiplex reaction. The
  /// earlier of the two is then the forward one.
  bool cross = false;
};

/// A hit of one primer on the forward strand, and one of its mate on the reverse strand that
/// neither starts nor ends before it. On a circle, the second starts less than one turn after the
/// first. Products come ordered by record, position, length, pair and strand.
struct Product {
  std::uint64_t record = 0;
  /// Of the leftmost symbol on the forward strand, from 0.
  std::uint64_t position = 0;
  std::uint32_t length = 0;
  /// The index in the list of pairs. Pairs that only `cross` makes have numbers past its end.
  std::uint64_t pair = 0;
  PrimerPair primers{};
  /// The forward primer's.
  Strand strand = Strand::forward;
  /// With any indels.
  std::uint32_t forward_mismatches = 0;
  std::uint32_t reverse_mismatches = 0;
};

/// A product in a list of files.
struct FileProduct : Product {
  /// The file's index in the list.
  std::size_t file = 0;
  std::string record_name;
};

/// As a Sink. The slice has the products' record and text.
struct ProductSink {
  std::function<void(const Slice& slice, std::span<const Product> products, std::string& bytes)>
      format;
  std::function<bool(std::string_view bytes)> write;
};

/// Like a Matcher, it is immutable, cheap to copy, and safe to share between threads.
class GPMATCH_API AmpliconFinder {
 public:
  /// The options apply to each primer. Both strands are always searched.
  AmpliconFinder(const Relation& relation, const std::vector<Pattern>& primers,
                 const std::vector<PrimerPair>& pairs, const Options& options = {},
                 const AmpliconOptions& products = {});

  [[nodiscard]] std::vector<Product> find(Symbols text) const;
  // The rest are as in Matcher.
  template <std::ranges::input_range Range>
  requires std::convertible_to<std::ranges::range_reference_t<Range>, Symbols> &&
      detail::Lasting<Range>
  [[nodiscard]] std::vector<Product> find_in_each(Range&& texts) const {
    return paired(matcher_.find_in_each(texts));
  }
  [[nodiscard]] std::vector<FileProduct> find_in_files(const std::vector<std::string>& paths) const;
  [[nodiscard]] std::vector<FileProduct> find_in_files(TextFiles& files) const;
  ScanProgress scan(TextFiles& files, ProductSink sink,
                    const std::function<void(const ScanProgress&)>& on_progress = {}) const;
  [[nodiscard]] Plan plan(std::uint64_t length = 0) const {
    return matcher_.plan(Task::search, length);
  }

 private:
  [[nodiscard]] std::vector<Product> paired(std::span<const Match> hits) const;

  /// Its hits come in twos, one product after another.
  Matcher matcher_;
};

}  // namespace gpmatch
