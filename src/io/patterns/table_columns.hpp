// Which columns of a table hold the patterns, their names and their k.
#pragma once

#include "io/patterns/table_header.hpp"

namespace gpmatch::detail {

struct TableColumns {
  std::vector<size_t> sequences{};
  std::optional<size_t> name{};
  std::optional<size_t> limit{};
  /// For every column.
  std::vector<ColumnLook> looks{};
  /// Those that seem to hold sequences too, but are left out.
  std::vector<size_t> passed_over{};
};

[[noreturn]] void refuse_weight_matrix(const Remarks& remarks, u64 line);

/// `table` has data. `wants_pairs` is as in PatternCollector.
TableColumns choose_columns(const TableParts& table, const CellJudge& judge,
                            const io::TableOptions& options, bool wants_pairs,
                            const Remarks& remarks);

}  // namespace gpmatch::detail
