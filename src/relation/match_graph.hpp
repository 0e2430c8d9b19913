#pragma once

#include "relation/pattern_set.hpp"
#include "relation/segments.hpp"

#include <array>
#include <memory>

namespace gpmatch::detail {

/// Segments from `begin` up to, and without, `end`.
struct SegmentRun {
  u32 begin;
  u32 end;
};

/// The patterns and the relation for one type of text, in the form that engines work from.
/// Segments that the same pattern classes match are merged into one text class: under a DNA rule,
/// `T`, `t`, `U` and `u` are one class.
class MatchGraph {
 public:
  MatchGraph(std::shared_ptr<const PatternSet> patterns, SymbolType type);

  [[nodiscard]] const PatternSet& patterns() const { return *patterns_; }
  [[nodiscard]] const Probe& probe(size_t index) const { return patterns_->probes()[index]; }
  [[nodiscard]] const Segments& segments() const { return segments_; }
  [[nodiscard]] SymbolType type() const { return segments_.type(); }
  /// True if the relation can only be asked about one pair at a time. Runs are then all empty.
  [[nodiscard]] bool opaque() const { return !patterns_->rule().can_list(); }

  /// What a pattern class matches.
  [[nodiscard]] std::span<const SegmentRun> runs(u32 pattern_class) const {
    return runs_[pattern_class];
  }
  /// Whether a pattern class matches everything, so that engines may leave its positions out.
  [[nodiscard]] bool dont_care(u32 pattern_class) const {
    return degree(pattern_class) == text_classes();
  }

  [[nodiscard]] size_t text_classes() const { return leaders_.size(); }
  [[nodiscard]] u32 text_class(size_t segment) const { return text_class_[segment]; }
  /// The text classes that a run adds are those from this of its `begin` up to this of its `end`.
  [[nodiscard]] u32 classes_before(size_t segment) const { return leaders_before_[segment]; }
  /// How many text classes a pattern class matches.
  [[nodiscard]] u32 degree(u32 pattern_class) const { return degrees_[pattern_class]; }

  /// Calls `visit` with each text class that a pattern class matches.
  template <class Visit>
  void for_each_match(u32 pattern_class, Visit&& visit) const {
    for (const SegmentRun run : runs(pattern_class)) {
      for (u32 text = leaders_before_[run.begin]; text < leaders_before_[run.end]; ++text) {
        visit(text);
      }
    }
  }

  /// A table with an entry a segment, made from one with an entry a text class.
  template <class T>
  [[nodiscard]] std::vector<T> by_segment(const std::vector<T>& by_class) const {
    std::vector<T> table(segments_.size());
    for (size_t segment = 0; segment < table.size(); ++segment) {
      table[segment] = by_class[text_class_[segment]];
    }
    return table;
  }

  [[nodiscard]] bool matches(u32 pattern_class, u32 segment) const;

  /// The mismatches of `classes` against `text` from `start` on. Counting may stop at any number
  /// above `limit`. Adds the positions that it looked at to `steps`.
  u32 mismatches(std::span<const u32> classes, Symbols text, size_t start, u32 limit,
                 size_t& steps) const;

  /// By pattern class and stored byte, 1 for a mismatch. Null unless the text is bytes and the
  /// classes are few.
  [[nodiscard]] const std::array<u8, 256>* byte_misses() const {
    return byte_misses_.empty() ? nullptr : byte_misses_.data();
  }

  /// Whether a probe's must-match positions all match.
  [[nodiscard]] bool ends_match(const Probe& probe, Symbols text, size_t start) const;

  /// With those of its TextModel.
  [[nodiscard]] size_t bytes() const;

 private:
  void cut_segments(SymbolType type);
  void merge_segments();

  std::shared_ptr<const PatternSet> patterns_;
  Segments segments_;
  Lists<SegmentRun> runs_;
  std::vector<u32> text_class_;
  // Classes are numbered by their first segment, the leader. A run holds all of a class or none, so
  // the leaders in it are the classes that it adds.
  std::vector<u32> leaders_;
  std::vector<u32> leaders_before_;
  std::vector<u32> degrees_;
  /// For texts of bytes and few classes: 1 where a pattern class does not match a stored byte.
  std::vector<std::array<u8, 256>> byte_misses_;
};

}  // namespace gpmatch::detail
