#pragma once

#include "scan/block_cutter.hpp"
#include "scan/scan_context.hpp"

namespace gpmatch::detail {

/// Copies records, which come in pieces, into blocks. It keeps only the symbols that the wanted
/// alignments cover, and gives a circular record its head again at its end.
class RecordFeeder {
 public:
  /// Takes a block that has been cut, and may swap it for another. Returns false to end the
  /// feeding.
  using Take = std::function<bool(Block& block, bool last)>;

  /// It fills `block`, which must outlive it.
  RecordFeeder(ScanContext& context, Block& block, size_t file, u64 first_record, Take take);

  /// These four are as in Stream.
  void begin_record(std::string_view name, u64 from, u64 to);
  void feed(Symbols piece);
  void skip(u64 count);
  /// Returns false if `take` has.
  bool finish();

  /// A record for the alignments in [from, to) alone. `text` begins at the margin before `from`,
  /// and reaches as far as they do or to the record's end. `head` is the record's start, if it is
  /// circular, and all of it if the context needs whole records.
  void feed_part(std::string_view name, Symbols head, u64 from, u64 to, Symbols text);

 private:
  void change_type(Symbols piece);
  void end_record();
  /// Stores a whole circular record as a straight one, with its margin in front.
  void unroll(Symbols circle);
  /// Stores the part of `piece`, at the record's current position, that alignments can cover.
  void advance(Symbols piece);
  void pass_on(BlockCutter::Cut where);
  [[nodiscard]] Symbols head() const;

  ScanContext& context_;
  Block& block_;
  Take take_;
  BlockCutter cutter_;
  bool circular_;
  bool wanted_ = true;
  std::shared_ptr<const EngineSet> engines_;
  /// In symbols, with the overlap.
  size_t full_size_ = 0;

  // Of the present record.
  /// The first symbol that is stored.
  u64 from_ = 0;
  u64 to_ = 0;
  u64 position_ = 0;
  /// The leading symbols of a circular record, or all of them, as bytes.
  std::string head_;
};

}  // namespace gpmatch::detail
