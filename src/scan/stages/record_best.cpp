#include "scan/stages/record_best.hpp"

#include "support/numbers.hpp"

#include <algorithm>
#include <cstring>

namespace gpmatch::detail {
namespace {

/// Comes before the bytes of a slice.
struct RankedBytes {
  size_t file = SIZE_MAX;
  u64 record = 0;
  u64 rank = 0;
  size_t size = 0;
};

u64 rank_in_record(const Match& hit) {
  return u64{hit.edits()} << 32 | hit.indels;
}

void format_best(const decltype(Sink::format)& format, Slice slice, std::string& bytes) {
  const auto [best, worst] = std::ranges::minmax_element(slice.matches, {}, rank_in_record);
  RankedBytes heading{slice.file, slice.record, rank_in_record(*best)};
  std::vector<Match> kept;
  if (rank_in_record(*worst) > heading.rank) {
    std::ranges::copy_if(slice.matches, std::back_inserter(kept),
                         [&](const Match& hit) { return rank_in_record(hit) == heading.rank; });
    slice.matches = kept;
  }
  const size_t start = bytes.size();
  bytes.append(sizeof heading, '\0');
  format(slice, bytes);
  heading.size = bytes.size() - start - sizeof heading;
  std::memcpy(&bytes[start], &heading, sizeof heading);
}

class BestWriter {
 public:
  explicit BestWriter(decltype(Sink::write) write) : write_(std::move(write)) {}

  bool operator()(std::string_view bytes) {
    size_t settled = 0;
    for (RankedBytes next; !bytes.empty(); bytes.remove_prefix(sizeof next + next.size)) {
      std::memcpy(&next, bytes.data(), sizeof next);
      const bool same_record = next.file == best_.file && next.record == best_.record;
      if (same_record && next.rank > best_.rank) continue;
      if (!same_record) settled = held_.size();
      if (next.rank < best_.rank) held_.resize(settled);
      best_ = next;
      held_ += bytes.substr(sizeof next, next.size);
    }
    const bool wanted =
        settled == 0 || !write_ || write_(std::string_view(held_).substr(0, settled));
    held_.erase(0, settled);
    return wanted;
  }

 private:
  decltype(Sink::write) write_;
  RankedBytes best_;
  std::string held_;
};

}  // namespace

void keep_best_per_record(Sink& sink) {
  sink.format = [format = std::move(sink.format)](const Slice& slice, std::string& bytes) {
    format_best(format, slice, bytes);
  };
  sink.write = BestWriter(std::move(sink.write));
}

std::string end_of_records() {
  const RankedBytes none;
  return {reinterpret_cast<const char*>(&none), sizeof none};
}

}  // namespace gpmatch::detail
