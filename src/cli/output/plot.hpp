#pragma once

#include <gpmatch/stream.hpp>

#include <map>
#include <mutex>
#include <vector>

namespace gpmatch::cli {

/// The mismatches along each record, as SVG. A pixel shows the fewest of all the alignments,
/// patterns and strands under it, so a dip of one position is never averaged away.
class Plot {
 public:
  /// From any thread, in any order.
  void add(const Slice& slice);
  [[nodiscard]] std::string svg(const std::vector<std::string>& pattern_names) const;

 private:
  /// The least value in each bin. Bins double in width whenever there would be too many.
  struct Panel {
    void cover(std::uint64_t new_end);

    std::string name;
    std::vector<std::uint32_t> least;
    unsigned width_bits = 0;
    std::uint64_t end = 0;
    std::pair<std::uint32_t, std::uint64_t> lowest{UINT32_MAX, 0};
  };

  static std::string draw(const Panel& panel, bool by_record, std::uint32_t top);

  std::mutex mutex_;
  /// By record. Those past the last panel share it, each as one position.
  std::map<std::uint64_t, Panel> panels_;
};

}  // namespace gpmatch::cli
