#pragma once

#include "engines/filter/coded_text.hpp"
#include "engines/filter/pieces.hpp"
#include "support/interrupt.hpp"

namespace gpmatch::detail {

/// Turns one window's candidates into hits, and keeps the account of its work.
///
/// Every piece that is within its errors makes a candidate, and only the first of them makes the
/// hit. So each hit is met once, and needs no sorting to tell.
class Verifier {
 public:
  struct Scratch {
    std::vector<Candidate> candidates;
    std::vector<Candidate> doubtful;
    std::vector<Hit> hits;
  };

  Verifier(const Pieces& pieces, const Kernels& kernels, Window window, const CodedText& text,
           const HitCollector& collector, Scratch& scratch);

  /// Checks, for all these probes, the alignments that cover a wild symbol.
  void check_wild_alignments(std::span<const u32> probes, size_t longest);

  /// Those that wait for `check`.
  [[nodiscard]] std::vector<Candidate>& candidates() const { return scratch_.candidates; }
  void check();

  /// Notes modelled work, and the share of the window that is done. Returns whether to go on.
  bool spend(double ns, double progress = 0);
  [[nodiscard]] bool going() const { return outcome_ == Outcome::done; }
  [[nodiscard]] Outcome outcome() const { return outcome_; }

 private:
  [[nodiscard]] bool found_earlier(const PieceSource& source, size_t start) const;
  void check_symbols(u32 probe, size_t start);

  const Pieces& pieces_;
  const Kernels& kernels_;
  Window window_;
  const CodedText& text_;
  const HitCollector& collector_;
  Scratch& scratch_;
  double work_ = 0;
  double progress_ = 0;
  InterruptMeter meter_;
  Outcome outcome_ = Outcome::done;
};

}  // namespace gpmatch::detail
