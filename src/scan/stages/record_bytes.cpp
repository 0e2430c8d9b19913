#include "scan/stages/record_bytes.hpp"

#include "io/bytes/bgzf.hpp"

#include <cstring>

namespace gpmatch::detail {

void RecordBytes::format(const Slice& slice, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(&slice.record), sizeof slice.record);
}

bool RecordBytes::emit(std::string& bytes) {
  for (size_t at = 0; at < bytes.size(); at += sizeof(u64)) {
    u64 record = 0;
    std::memcpy(&record, &bytes[at], sizeof record);
    if (record - first_record_ < has_hit_.size()) has_hit_[record - first_record_] = true;
  }
  bytes.clear();
  return true;
}

void RecordBytes::write(GrepOptions options, Outlet& outlet) const {
  constexpr size_t piece = 16 * size_t{0xFF00};
  std::string bytes;
  std::string packed;
  bool wanted = true;
  char last = '\n';
  const auto flush = [&] {
    if (options.bgzip) append_bgzf_blocks(bytes, packed);
    wanted = outlet.emit(options.bgzip ? packed : bytes);
    bytes.clear();
  };
  const auto add = [&](std::string_view part, u64 begin, u64 end) {
    for (end = std::min<u64>(end, part.size()); begin < end && wanted;) {
      const size_t count = std::min<u64>(end - begin, piece - bytes.size());
      last = (bytes += part.substr(begin, count)).back();
      begin += count;
      if (bytes.size() == piece) flush();
    }
  };
  for (size_t first = 0, end = 0; first < has_hit_.size(); first = end) {
    while (end < has_hit_.size() && has_hit_[end] == has_hit_[first]) ++end;
    if (has_hit_[first] == options.invert) continue;
    const u64 from = bounds_[first] - offset_;
    const u64 to = bounds_[end] - offset_;
    add(earlier_, from, to);
    add(own_, excess(from, earlier_.size()), excess(to, earlier_.size()));
  }
  // A file may lack its last line end, and the next file's records would then run on.
  if (last != '\n' && last != '\r') bytes += '\n';
  if (!bytes.empty() && wanted) flush();
}

void RecordByteCutter::cut(std::string_view range, size_t records, RecordBytes& out) {
  records = std::min(records, offsets.size());
  if (records == 0) {
    waiting_ += range;
    return;
  }
  const auto taken = offsets.begin() + static_cast<i64>(records);
  const u64 end = records < offsets.size() ? *taken : offset_ + waiting_.size() + range.size();
  out.bounds_.reserve(records + 1);
  out.bounds_.assign(offsets.begin(), taken);
  out.bounds_.push_back(end);
  offsets.erase(offsets.begin(), taken);
  out.has_hit_.resize(records);
  out.first_record_ = std::exchange(next_record_, next_record_ + records);
  out.offset_ = std::exchange(offset_, end);
  out.own_ = range;
  out.earlier_.swap(waiting_);
  const u64 used = end - out.offset_;
  waiting_.assign(out.earlier_, std::min<u64>(used, out.earlier_.size()));
  waiting_ += range.substr(excess(used, out.earlier_.size()));
}

}  // namespace gpmatch::detail
