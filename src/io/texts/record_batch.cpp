#include "io/texts/record_batch.hpp"

#include "io/texts/header.hpp"

#include <cstring>

namespace gpmatch::detail {

void RecordBatch::clear(SymbolType type, size_t headroom) {
  constexpr size_t spare_entries = 8;
  type_ = type;
  begin_ = end_ = headroom;
  first_ = headroom > 0 ? spare_entries : 0;
  entries_.resize(first_);
  name_bytes_ = 0;
  named_by_headers = false;
  if (headroom > 0) room(0);
}

char* RecordBatch::room(size_t symbols) {
  if (const size_t wanted = bytes(end_ + symbols + text_slack); symbols_.size() < wanted)
    symbols_.resize(wanted);
  return &symbols_[bytes(end_)];
}

u8* RecordBatch::header_room(size_t size) {
  if (const size_t wanted = name_bytes_ + size + widest_vector; names_.size() < wanted)
    names_.resize(wanted);
  return reinterpret_cast<u8*>(&names_[name_bytes_]);
}

size_t RecordBatch::keep_name(std::string_view name) {
  if (!name.empty()) std::memcpy(header_room(name.size()), name.data(), name.size());
  name_bytes_ += name.size();
  return name_bytes_ - name.size();
}

Symbols RecordBatch::padded(size_t wanted) {
  const size_t padding = bytes(excess(wanted, size()));
  char* const end = room(excess(wanted, size()));
  // Padding repeats a real symbol, so that a caller's oracle is never asked about a strange one.
  const char* const model = end - bytes(1);
  for (size_t done = 0; done < padding; done += done + bytes(1))
    std::memcpy(end + done, model, std::min(done + bytes(1), padding - done));
  return {text().data(), wanted, type_};
}

u64 RecordBatch::furthest_position() const {
  u64 furthest = 0;
  size_t end = end_;
  for (size_t at = entries_.size(); at-- > first_; end = entries_[at].begin)
    furthest = std::max(furthest, entries_[at].position + (end - entries_[at].begin));
  return furthest;
}

size_t RecordBatch::record_at(size_t offset) const {
  const auto own = std::span(entries_).subspan(first_);
  return std::ranges::upper_bound(own, begin_ + offset, {}, &Entry::begin) - own.begin() - 1;
}

std::string_view RecordBatch::name(size_t record, std::string& spare) const {
  const std::string_view stored = stored_name(entries_[first_ + record]);
  return named_by_headers ? name_in_header(stored, spare) : stored;
}

void RecordBatch::begin_record(std::string_view name, u64 position, u64 start_limit,
                               u64 first_start) {
  entries_.push_back({end_, keep_name(name), name.size(), position, start_limit, first_start});
}

void RecordBatch::append(Symbols piece) {
  if (!piece.empty()) std::memcpy(room(piece.size()), piece.data(), bytes(piece.size()));
  end_ += piece.size();
}

void RecordBatch::add(const LinesTaken& taken, std::span<const RecordMark> marks) {
  for (const RecordMark mark : marks.first(taken.records)) {
    entries_.push_back({end_ + mark.first_letter, name_bytes_, mark.header_size, 0, UINT64_MAX});
    name_bytes_ += mark.header_size;
  }
  end_ += taken.letters;
}

RecordBatch::Entry RecordBatch::adopted(const RecordBatch& from, Entry entry, size_t begin) {
  entry.begin = begin + (entry.begin - from.begin_);
  entry.name_begin = keep_name(from.stored_name(entry));
  return entry;
}

void RecordBatch::put_after(RecordBatch& earlier) {
  earlier.retype(type_);
  named_by_headers = earlier.named_by_headers = named_by_headers || earlier.named_by_headers;
  if (earlier.size() > begin_) {
    for (const Entry& entry : std::span(entries_).subspan(first_))
      earlier.entries_.push_back(earlier.adopted(*this, entry, earlier.end_));
    earlier.append(text());
    std::swap(*this, earlier);
  } else {
    const size_t missing = excess(earlier.records(), first_);
    entries_.insert(entries_.begin(), missing, {});
    first_ += missing;
    begin_ -= earlier.size();
    if (earlier.size() > 0)
      std::memcpy(&symbols_[bytes(begin_)], earlier.text().data(), bytes(earlier.size()));
    for (size_t at = earlier.entries_.size(); at > earlier.first_;)
      entries_[--first_] = adopted(earlier, earlier.entries_[--at], begin_);
  }
  earlier.clear(type_);
}

void RecordBatch::copy_tail(size_t offset, RecordBatch& tail) const {
  tail.clear(type_);
  tail.named_by_headers = named_by_headers;
  for (size_t record = record_at(offset); record < records(); ++record) {
    const RecordPart whole = part(record);
    const size_t passed = excess(offset, whole.offset);
    tail.begin_record(stored_name(entries_[first_ + record]), whole.position + passed,
                      whole.start_limit, whole.first_start);
    tail.entries_.back().wraps_at = whole.wraps_at;
    tail.append(text().subview(whole.offset + passed, whole.size - passed));
  }
}

}  // namespace gpmatch::detail
