#include "relation/pattern_set.hpp"

#include "relation/motif.hpp"
#include "support/fail.hpp"
#include "support/interrupt.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

namespace gpmatch::detail {

/// Finds the class of a pattern symbol, and asks the rule about each distinct symbol only once.
class PatternSet::Classifier {
 public:
  explicit Classifier(PatternSet& set) : set_(set) { byte_classes_.fill(unknown); }

  /// Nothing if the rule does not allow the symbol.
  std::optional<u32> class_of(Symbol symbol) {
    u32& known = symbol >= 0 && symbol < 256
                     ? byte_classes_[symbol]
                     : wide_classes_.try_emplace(symbol, unknown).first->second;
    if (known == unknown) {
      if (!set_.rule().allows(symbol)) return std::nullopt;
      known = classify(symbol);
      ++set_.members_[known];
    }
    return known;
  }

 private:
  static constexpr u32 unknown = UINT32_MAX;

  u32 classify(Symbol symbol) {
    if (set_.rule().can_list()) {
      set_.rule().ranges(symbol, ranges_);
      u64 hash = 0;
      for (const SymbolRange& range : ranges_) {
        hash = ((hash ^ static_cast<u64>(range.low)) * multiplier + range.high) * multiplier;
      }
      const auto [first, last] = by_hash_.equal_range(hash);
      for (auto same = first; same != last; ++same) {
        if (std::ranges::equal(set_.ranges(same->second), ranges_)) return same->second;
      }
      by_hash_.emplace(hash, to_u32(set_.classes()));
    }
    set_.ranges_.push_back(ranges_);
    set_.examples_.push_back(symbol);
    set_.members_.push_back(0);
    return to_u32(set_.classes() - 1);
  }

  static constexpr u64 multiplier = 0x9E3779B97F4A7C15;
  PatternSet& set_;
  std::array<u32, 256> byte_classes_{};
  std::unordered_map<Symbol, u32> wide_classes_;
  std::unordered_multimap<u64, u32> by_hash_;
  std::vector<SymbolRange> ranges_;
};

namespace {

/// Checks the lengths, and returns their sum.
size_t total_length(const std::vector<Pattern>& patterns, size_t pam) {
  if (patterns.empty()) fail("there are no patterns");
  size_t total = 0;
  for (size_t index = 0; index < patterns.size(); ++index) {
    const size_t length = patterns[index].symbols.size();
    if (length == 0) fail("pattern {} is empty", index + 1);
    if (length + pam > longest_pattern) {
      fail("pattern {} has {} symbols; the limit is {}", index + 1, length + pam, longest_pattern);
    }
    total += length + pam;
  }
  if (total > INT32_MAX) fail("the patterns have {} symbols; the limit is {}", total, INT32_MAX);
  return total;
}

u32 indels_allowed(const Options& options) {
  return std::min(options.max_indels.value_or(options.max_edits.value_or(0)),
                  options.max_edits.value_or(UINT32_MAX));
}

Probe limits_of(const Pattern& pattern, size_t index, const Options& options) {
  const u32 own_length = to_u32(pattern.symbols.size());
  const u32 length = own_length + to_u32(options.pam5.size() + options.pam.size());
  const bool unlimited = (options.best > 0 || options.max_edits) && options.max_mismatches == 0 &&
                         !pattern.max_mismatches;
  const u32 mismatches = pattern.max_mismatches.value_or(options.max_mismatches);
  const u32 indels = indels_allowed(options);
  const u64 edits = options.max_edits ? *options.max_edits : u64{mismatches} + indels;
  if (edits >= length && (options.max_edits || options.max_indels)) {
    fail("pattern {} has {} symbols, so with {} edits it would match anywhere; allow fewer",
         index + 1, length, edits);
  }
  Probe probe;
  probe.max_edits = unlimited && !options.max_edits ? length - std::min(indels, 1U)
                                                    : to_u32(std::min<u64>(edits, length));
  probe.max_mismatches = unlimited ? probe.max_edits : std::min(mismatches, probe.max_edits);
  const auto exact = [&](u64 asked, u32 own_pam, const std::string& pam) {
    return to_u32(std::min<u64>(asked + own_pam, own_length) + pam.size());
  };
  probe.exact_prefix = exact(options.exact_prefix, pattern.pam5_length, options.pam5);
  probe.exact_suffix = exact(options.exact_suffix, pattern.pam_length, options.pam);
  return probe;
}

/// A guide of the usual length fits a PAM by chance, so one alone is no sign.
void warn_of_second_pam(const Rule& rule, const std::vector<Pattern>& patterns,
                        const Options& options, bool at_end) {
  constexpr size_t usual_guide = 20;
  const Symbols pam = at_end ? options.pam : options.pam5;
  if (pam.empty() || !options.on_warning || !rule.has_strands()) return;
  size_t fitting = 0;
  bool telling = patterns.size() >= 4;
  const auto sample = std::span(patterns).first(std::min<size_t>(patterns.size(), 100));
  for (const Pattern& pattern : sample) {
    const std::vector<Symbol>& own = pattern.symbols;
    bool fits = own.size() > pam.size();
    bool open = false;
    for (size_t at = 0; fits && at < pam.size(); ++at) {
      const Symbol symbol = upper_case(own[at_end ? own.size() - pam.size() + at : at]);
      fits = symbol == 'N' || rule.matches(pam[at], symbol);
      open = open || symbol == 'N' || symbol == 'V' || symbol == 'R';
    }
    fitting += fits ? 1 : 0;
    telling = telling || (fits && (open || own.size() >= usual_guide + pam.size()));
  }
  if (!telling || 10 * fitting < 9 * sample.size()) return;
  options.on_warning(fmt::format(
      "the patterns seem to {} the PAM {} already, and it is added again; give them without it",
      at_end ? "end in" : "begin with", at_end ? options.pam : options.pam5));
}

}  // namespace

PatternSet::PatternSet(std::shared_ptr<const Rule> rule, const std::vector<Pattern>& patterns,
                       const Options& options)
    : rule_(std::move(rule)), max_indels_(indels_allowed(options)) {
  if (options.strands != Strands::forward && !rule_->has_strands()) {
    fail("only the DNA rules have a reverse strand");
  }
  std::vector<Strand> strands;
  if (options.strands != Strands::reverse) strands.push_back(Strand::forward);
  if (options.strands != Strands::forward) strands.push_back(Strand::reverse);

  const Symbols before = options.pam5;
  const Symbols after = options.pam;
  // Reserved in full, so that the probes' views of it stay valid.
  positions_.reserve(total_length(patterns, before.size() + after.size()) * strands.size());
  Classifier classifier(*this);
  for (size_t index = 0; index < patterns.size(); ++index) {
    allow_interrupt();
    const std::vector<Symbol>& own = patterns[index].symbols;
    const size_t length = before.size() + own.size() + after.size();
    longest_ = std::max(longest_, length);
    shortest_ = std::min(shortest_, length);
    for (const Strand strand : strands) {
      const bool reverse = strand == Strand::reverse;
      for (size_t along = 0; along < length; ++along) {
        const size_t at = reverse ? length - 1 - along : along;
        const Symbol symbol = at < before.size() ? before[at]
                              : at < before.size() + own.size()
                                  ? own[at - before.size()]
                                  : after[at - before.size() - own.size()];
        const auto found = classifier.class_of(reverse ? rule_->complement(symbol) : symbol);
        if (!found) {
          fail("pattern {}, position {}: {} is not in the rule's alphabet", index + 1, at + 1,
               describe_symbol(symbol));
        }
        positions_.push_back(*found);
      }
      Probe& probe = probes_.emplace_back(limits_of(patterns[index], index, options));
      probe.classes = std::span(positions_).last(length);
      probe.pattern = to_u32(index);
      probe.strand = strand;
      if (reverse) std::swap(probe.exact_prefix, probe.exact_suffix);
    }
  }
  add_motifs(patterns, options);
  for (const bool at_end : {false, true}) warn_of_second_pam(*rule_, patterns, options, at_end);
}

PatternSet::~PatternSet() = default;

void PatternSet::add_motifs(const std::vector<Pattern>& patterns, const Options& options) {
  std::unordered_map<u32, double> chances;
  const auto chance = [&, usual = rule_->usual_text()](u32 pattern_class) {
    const auto [known, is_new] = chances.try_emplace(pattern_class, 0.1);
    const auto matches = [&](char letter) {
      return rule_->matches(example(pattern_class), letter);
    };
    if (is_new && !usual.empty())
      known->second = real(std::ranges::count_if(usual, matches)) / real(usual.size());
    return known->second;
  };
  for (u32 index = 0; index < probes_.size(); ++index) {
    Probe& probe = probes_[index];
    if (patterns[probe.pattern].is_fixed()) continue;
    const Motif& motif = *motifs_.emplace_back(
        std::make_unique<Motif>(patterns[probe.pattern], options, chance, probe));
    probe.motif = &motif;
    motif_probes_.push_back(index);
    shortest_ = std::min<size_t>(shortest_, motif.shortest);
    furthest_seed_ = std::max<size_t>(furthest_seed_, motif.most_before_seed);
    has_ties_ = has_ties_ || motif.left != Tie::none || motif.right != Tie::none;
  }
}

size_t PatternSet::bytes() const {
  return probes_.size() * sizeof(Probe) + positions_.size() * sizeof(u32) + ranges_.bytes() +
         classes() * (sizeof(Symbol) + sizeof(u32));
}

}  // namespace gpmatch::detail
