#pragma once

#include "cpu/plane_builder.hpp"
#include "engines/edits/ends.hpp"

#include <map>

namespace gpmatch::detail {

/// Some rows of some probes, as the planes of their classes. Plane 0 matches everything.
class RowPlanes {
 public:
  explicit RowPlanes(const MatchGraph& graph) : graph_(&graph) {}

  /// `rows` are pattern classes. They are filled up to a multiple of `step` with rows that match
  /// everything, at their start or else at their end.
  void add(u32 probe, std::vector<u32> rows, size_t step, bool fill_start) {
    for (u32& row : rows) {
      if (graph_->dont_care(row)) {
        row = 0;
        continue;
      }
      const auto [known, is_new] = plane_of_.try_emplace(row, to_u32(classes_.size() + 1));
      if (is_new) classes_.push_back(row);
      row = known->second;
    }
    rows.insert(fill_start ? rows.begin() : rows.end(), round_up(rows.size(), step) - rows.size(),
                0);
    most_rows = std::max(most_rows, rows.size());
    probes.push_back(probe);
    rows_.push_back(rows);
  }

  /// Without plane 0.
  [[nodiscard]] size_t planes() const { return classes_.size(); }
  [[nodiscard]] size_t all_rows() const { return rows_.items().size(); }
  /// What `builder` and `offsets` take.
  [[nodiscard]] double bytes() const {
    return 8 * real(all_rows()) +
           real(ceil_div(planes(), 8)) * real(graph_->segments().size() + sizeof(ByteMap));
  }
  [[nodiscard]] PlaneBuilder builder() const {
    return {graph_->segments(), plane_tables(*graph_, classes_), planes()};
  }
  /// For each of `probes`, where its rows' planes begin if they lie this far apart.
  [[nodiscard]] Lists<u32> offsets(size_t stride) const {
    return Lists<u32>::grouped(probes.size(), [&](auto put) {
      for (size_t index = 0; index < probes.size(); ++index) {
        for (const u32 plane : rows_[index]) put(index, to_u32(plane * stride));
      }
    });
  }

  std::vector<u32> probes;
  size_t most_rows = 0;

 private:
  const MatchGraph* graph_;
  std::map<u32, u32> plane_of_;
  std::vector<u32> classes_;
  Lists<u32> rows_;
};

/// One cell of the recurrence, for one track.
inline double track_cell_ns() {
  return 0.8 / real(8 * kernels().vector_bytes);
}

}  // namespace gpmatch::detail
