// The stage that turns the ends that an engine lists into hits with indels.
//
// Each end has one best alignment within its record. It is a hit unless a better end lies within W
// of it, where W is the most indels allowed. An engine's bounds on the edits settle most ends round
// a good site without aligning them. Tested in tests/library/edits_test.cpp.
#pragma once

#include "align/aligner.hpp"
#include "scan/stages/stretch.hpp"

namespace gpmatch::detail {

class EndChooser {
 public:
  /// Uses up the ends. The hits are in order, with records numbered as in the block, and are valid
  /// until the next call.
  std::span<Match> choose(const Stretch& stretch, std::vector<Hit>& ends);

 private:
  class Cluster;

  Aligner aligner_;
  /// For each end of a cluster, once it has been aligned: its best, if it has one.
  std::vector<std::optional<std::optional<Alignment>>> aligned_;
  std::vector<Hit> spare_;
  std::vector<Match> matches_;
};

}  // namespace gpmatch::detail
