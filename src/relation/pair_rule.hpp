#pragma once

#include "support/lists.hpp"

#include <gpmatch/amplicons.hpp>

namespace gpmatch::detail {

/// Which primers make a product together, and how long it may be.
class PairRule {
 public:
  struct Mate {
    u32 primer;
    u32 pair;
    /// Whether the mate is the pair's reverse primer.
    bool is_reverse;
  };

  PairRule(size_t primers, const std::vector<PrimerPair>& pairs, const AmpliconOptions& given);

  /// Those that a primer is listed with.
  [[nodiscard]] std::span<const Mate> mates(u32 primer) const { return mates_[primer]; }
  /// Of a hit on the forward strand and one on the reverse, whose primers go together.
  [[nodiscard]] Product product(const Match& left, const Match& right) const;

  const AmpliconOptions options;

 private:
  size_t pairs_;
  Lists<Mate> mates_;
};

}  // namespace gpmatch::detail
