#pragma once

#include "io/patterns/pattern_collector.hpp"

namespace gpmatch::detail {

/// The primers of a file, before they are paired.
struct PrimerList {
  Remarks remarks;
  std::vector<io::NamedPattern> primers;
  std::vector<PatternOrigin> origins;
};

PrimerList read_primer_list(const std::string& path, const Relation& relation,
                            const io::Spelling& spelling, const io::TableOptions& options);

}  // namespace gpmatch::detail
