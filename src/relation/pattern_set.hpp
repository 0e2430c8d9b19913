#pragma once

#include "relation/rule.hpp"
#include "support/lists.hpp"

#include <gpmatch/match.hpp>
#include <gpmatch/options.hpp>
#include <gpmatch/pattern.hpp>

#include <memory>
#include <span>

namespace gpmatch::detail {

inline constexpr size_t longest_pattern = size_t{1} << 26;

struct Motif;

/// One pattern on one strand, as it lies along the forward text. Engines see nothing else of
/// strands. Probes are numbered in output order: by pattern, forward before reverse.
struct Probe {
  /// The pattern class at each position.
  std::span<const u32> classes;
  /// Never above the length.
  u32 max_mismatches = 0;
  u32 exact_prefix = 0;
  u32 exact_suffix = 0;
  u32 pattern = 0;
  Strand strand = Strand::forward;
  /// Mismatches and indels together.
  u32 max_edits = 0;
  /// Set if this is only the seed of one. `max_edits` is then the limit of the whole.
  const Motif* motif = nullptr;

  [[nodiscard]] size_t length() const { return classes.size(); }
  [[nodiscard]] bool must_match(size_t position) const {
    return position < exact_prefix || position + exact_suffix >= length();
  }
};

/// The patterns, with symbols that match the same text symbols merged into one pattern class.
class PatternSet {
 public:
  PatternSet(std::shared_ptr<const Rule> rule, const std::vector<Pattern>& patterns,
             const Options& options);
  ~PatternSet();
  PatternSet(const PatternSet&) = delete;
  PatternSet& operator=(const PatternSet&) = delete;

  [[nodiscard]] const Rule& rule() const { return *rule_; }
  [[nodiscard]] const std::vector<Probe>& probes() const { return probes_; }
  [[nodiscard]] size_t longest() const { return longest_; }
  [[nodiscard]] size_t shortest() const { return shortest_; }
  /// The probes that have a motif, and how far on in one its seed can begin.
  [[nodiscard]] std::span<const u32> motif_probes() const { return motif_probes_; }
  [[nodiscard]] size_t furthest_seed() const { return furthest_seed_; }
  [[nodiscard]] bool has_ties() const { return has_ties_; }
  /// For any probe.
  [[nodiscard]] u32 max_indels() const { return max_indels_; }

  [[nodiscard]] size_t classes() const { return examples_.size(); }
  /// A pattern symbol of this class.
  [[nodiscard]] Symbol example(u32 pattern_class) const { return examples_[pattern_class]; }
  /// How many distinct pattern symbols this class holds.
  [[nodiscard]] u32 members(u32 pattern_class) const { return members_[pattern_class]; }
  /// Empty for every class if the rule cannot list.
  [[nodiscard]] std::span<const SymbolRange> ranges(u32 pattern_class) const {
    return ranges_[pattern_class];
  }
  /// The classes of all probes, end to end.
  [[nodiscard]] std::span<const u32> positions() const { return positions_; }
  [[nodiscard]] size_t bytes() const;

 private:
  class Classifier;

  void add_motifs(const std::vector<Pattern>& patterns, const Options& options);

  std::shared_ptr<const Rule> rule_;
  std::vector<Probe> probes_;
  std::vector<u32> positions_;
  std::vector<Symbol> examples_;
  std::vector<u32> members_;
  Lists<SymbolRange> ranges_;
  std::vector<std::unique_ptr<const Motif>> motifs_;
  std::vector<u32> motif_probes_;
  size_t furthest_seed_ = 0;
  bool has_ties_ = false;
  u32 max_indels_;
  size_t longest_ = 0;
  size_t shortest_ = longest_pattern;
};

}  // namespace gpmatch::detail
