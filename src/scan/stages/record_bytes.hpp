// The stage of grep: it keeps the bytes of a file's records as they came, and gives out those of
// the records that are wanted. Blocks then hold whole records. Tested in
// tests/library/records_test.cpp.
#pragma once

#include "scan/work.hpp"
#include "support/numbers.hpp"

#include <gpmatch/matcher.hpp>

namespace gpmatch::detail {

/// The bytes of one block's records. It takes the scanner's output, and notes which have a hit.
class RecordBytes final : public Outlet {
 public:
  /// For the scanner's sink.
  static void format(const Slice& slice, std::string& bytes);
  bool emit(std::string& bytes) override;
  void remark(Remark /*remark*/) override {}

  /// After the block's scan.
  void write(GrepOptions options, Outlet& outlet) const;

 private:
  friend class RecordByteCutter;

  /// Consecutive bytes of the file, from `offset_` on. The second lie in the block's range.
  std::string earlier_;
  std::string_view own_;
  u64 offset_ = 0;
  /// Where each record begins, and where the last ends.
  std::vector<u64> bounds_;
  u64 first_record_ = 0;
  std::vector<bool> has_hit_;
};

/// Takes a file's ranges in order.
class RecordByteCutter {
 public:
  /// Where the records begin that no block has yet.
  std::vector<u64> offsets;

  /// Takes a range's bytes, and gives `out` those of this many records.
  void cut(std::string_view range, size_t records, RecordBytes& out);

 private:
  /// The bytes from `offset_` up to the next range.
  std::string waiting_;
  u64 offset_ = 0;
  u64 next_record_ = 0;
};

}  // namespace gpmatch::detail
