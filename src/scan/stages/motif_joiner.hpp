// The stage that turns the hits of seeds into those of patterns with gaps or ties. The hits of
// fixed patterns pass through. Tested in tests/library/motifs_test.cpp.
#pragma once

#include "scan/stages/motif_sweep.hpp"
#include "scan/stages/stretch.hpp"

namespace gpmatch::detail {

class MotifJoiner {
 public:
  /// Uses up the seeds. The hits are as those of `EndChooser::choose`. Nothing if there are more
  /// than `most`.
  std::optional<std::span<Match>> join(const Stretch& stretch, std::vector<Hit>& seeds,
                                       size_t most);

 private:
  void pass_through(const Stretch& stretch, Hit hit);
  /// Tries the starts in [begin, end) of the stretch. Returns false once there are too many hits.
  bool try_starts(const Stretch& stretch, u32 probe, size_t begin, size_t end);

  MotifSweep sweep_;
  size_t most_ = 0;
  std::vector<Hit> spare_;
  std::vector<Match> matches_;
};

}  // namespace gpmatch::detail
