#pragma once

#include "cli/setup.hpp"

namespace gpmatch::cli {

/// Products as a table, BED or FASTA.
class ProductRows {
 public:
  explicit ProductRows(const Setup& setup);

  /// Empty for the forms that have none.
  [[nodiscard]] std::string header() const;
  void append(const Slice& slice, std::span<const Product> products, std::string& out) const;
  void append_name(std::uint64_t pair, PrimerPair primers, std::string& out) const;

 private:
  void append_columns(const Product& product, std::string& out) const;
  void append_bed_columns(const Product& product, std::string& out) const;
  void append_letters(const Slice& slice, const Product& product, std::string& out) const;

  const Setup& setup_;
  std::vector<std::string> pair_names_;
};

}  // namespace gpmatch::cli
