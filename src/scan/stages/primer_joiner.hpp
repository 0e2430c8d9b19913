// The stage that pairs the hits of primers into products. Tested in
// tests/library/amplicons_test.cpp.
#pragma once

#include "relation/pair_rule.hpp"
#include "scan/stages/stretch.hpp"

namespace gpmatch::detail {

class PrimerJoiner {
 public:
  /// Drops an engine's finds for the primers whose mates have none on the other strand.
  void drop_lone(const PairRule& rule, size_t probes, std::vector<Hit>& finds);
  /// From ordered hits, the left and the right hit of each product in turn. Nothing if those are
  /// more than `most`. Valid until the next call.
  std::optional<std::span<Match>> join(const PairRule& rule, const Stretch& stretch,
                                       std::span<const Match> hits, size_t most);

 private:
  struct Joined {
    const Match* left;
    const Match* right;
    u64 pair;
    u32 length;
    Strand strand;
  };

  /// `rights` are on the reverse strand, and in order.
  void try_mates(const PairRule& rule, const Match& left, std::span<const Match* const> rights,
                 u64 turn);

  std::vector<u8> found_;
  std::vector<Joined> joined_;
  std::vector<Match> matches_;
};

}  // namespace gpmatch::detail
