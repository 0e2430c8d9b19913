#pragma once

#include "cpu/kernels.hpp"

#include <gpmatch/symbols.hpp>

#include <algorithm>
#include <string>

namespace gpmatch::detail {

/// The part of one record that lies in a batch.
struct RecordPart {
  /// In the batch's symbols.
  size_t offset;
  size_t size;
  /// In the record: where this part begins, and the first position that starts no alignment.
  u64 position;
  u64 start_limit;
  /// See Slice.
  u64 wraps_at;
  /// With indels a part begins before its first start. This keeps out any that are earlier still.
  u64 first_start;

  [[nodiscard]] size_t end() const { return offset + size; }
  /// How many alignments of a pattern of this length start in this part.
  [[nodiscard]] size_t alignments(size_t length) const {
    return std::min(excess(size + 1, length), excess(start_limit, position));
  }
};

/// Records laid end to end in one buffer, with nothing between them. Symbols that come before the
/// first record go on from the batch before. There is room kept in front, so that joining two
/// batches costs only as much as the smaller one.
class RecordBatch {
 public:
  /// Keeps room for `headroom` symbols in front.
  void clear(SymbolType type, size_t headroom = 0);
  /// Reads the same bytes as another type. Only a batch that was never added to may change width.
  void retype(SymbolType type) { type_ = type; }

  [[nodiscard]] SymbolType type() const { return type_; }
  [[nodiscard]] size_t size() const { return end_ - begin_; }
  [[nodiscard]] Symbols text() const { return {symbols_.data() + bytes(begin_), size(), type_}; }
  /// The text, cut or lengthened to `wanted` symbols. `text_slack` more can be read after them.
  Symbols padded(size_t wanted);
  /// The symbols that go on from the batch before.
  [[nodiscard]] Symbols leading() const {
    return text().subview(0, records() == 0 ? size() : part(0).offset);
  }

  [[nodiscard]] size_t records() const { return entries_.size() - first_; }
  [[nodiscard]] RecordPart part(size_t record) const {
    const Entry& entry = entries_[first_ + record];
    const size_t end = record + 1 < records() ? entries_[first_ + record + 1].begin : end_;
    return {entry.begin - begin_, end - entry.begin, entry.position,
            entry.start_limit,    entry.wraps_at,    entry.first_start};
  }
  [[nodiscard]] Symbols text(RecordPart of) const { return text().subview(of.offset, of.size); }
  /// The greatest length that any of its records has reached.
  [[nodiscard]] u64 furthest_position() const;
  /// The last record that begins at or before a symbol.
  [[nodiscard]] size_t record_at(size_t offset) const;
  /// Valid while the batch and `spare` are unchanged.
  [[nodiscard]] std::string_view name(size_t record, std::string& spare) const;
  [[nodiscard]] size_t name_bytes() const { return name_bytes_; }

  void begin_record(std::string_view name, u64 position = 0, u64 start_limit = UINT64_MAX,
                    u64 first_start = 0);
  /// Says that the last record ends at a position, and that what follows is its start again.
  void wrap_last_record(u64 length) {
    entries_.back().wraps_at = length;
    entries_.back().start_limit = std::min(entries_.back().start_limit, length);
  }
  void append(Symbols piece);
  /// Adds symbols that are written later, through `writable`.
  void append_unwritten(size_t count) {
    room(count);
    end_ += count;
  }
  char* writable(size_t offset) { return &symbols_[bytes(begin_ + offset)]; }

  /// For the kernels: room for this many bytes and a vector more, and then what they put there.
  u8* letter_room(size_t size) { return reinterpret_cast<u8*>(room(size)); }
  u8* header_room(size_t size);
  void add(const LinesTaken& taken, std::span<const RecordMark> marks);

  /// Puts all of `earlier` in front of this batch, and leaves it empty.
  void put_after(RecordBatch& earlier);
  /// Makes `tail` a copy of everything from a symbol on. It holds the last record at least.
  void copy_tail(size_t offset, RecordBatch& tail) const;

  /// Whether names are kept as whole header lines, to be cut and decoded only if a hit needs one.
  bool named_by_headers = false;

 private:
  struct Entry {
    size_t begin;
    size_t name_begin;
    size_t name_size;
    u64 position;
    u64 start_limit;
    u64 first_start = 0;
    u64 wraps_at = UINT64_MAX;
  };

  [[nodiscard]] size_t bytes(size_t symbols) const { return symbols * type_.bytes; }
  [[nodiscard]] std::string_view stored_name(const Entry& entry) const {
    return {names_.data() + entry.name_begin, entry.name_size};
  }
  char* room(size_t symbols);
  /// Copies an entry's name from its batch, and gives it a new place in this one.
  Entry adopted(const RecordBatch& from, Entry entry, size_t begin);
  size_t keep_name(std::string_view name);

  SymbolType type_;
  std::vector<char> symbols_;
  size_t begin_ = 0;
  size_t end_ = 0;
  std::vector<Entry> entries_;
  size_t first_ = 0;
  std::vector<char> names_;
  size_t name_bytes_ = 0;
};

/// Whether a batch should be cut for its records' own sake, however few their symbols.
inline bool crowded(const RecordBatch& records) {
  return records.records() > size_t{1} << 15 || records.name_bytes() > size_t{1} << 20;
}

}  // namespace gpmatch::detail
