#include "scan/record_feeder.hpp"

#include "support/fail.hpp"

namespace gpmatch::detail {
namespace {

bool reads_alike(Symbols text, SymbolType type) {
  if (type.bytes != text.type().bytes) return false;
  const Symbols other(text.data(), text.size(), type);
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != other[i]) return false;
  }
  return true;
}

}  // namespace

RecordFeeder::RecordFeeder(ScanContext& context, Block& block, size_t file, u64 first_record,
                           Take take)
    : context_(context),
      block_(block),
      take_(std::move(take)),
      cutter_(context.overlap, file, first_record),
      circular_(context.plans.options().circular) {
  block_.records.clear({});
}

void RecordFeeder::begin_record(std::string_view name, u64 from, u64 to) {
  end_record();
  from_ = circular_ ? from : excess(from, context_.margin);
  to_ = to;
  position_ = 0;
  block_.records.begin_record(name, from_, to, from);
  if (crowded(block_.records)) pass_on(BlockCutter::Cut::all_ready);
}

void RecordFeeder::feed(Symbols piece) {
  if (piece.empty()) return;
  if (block_.records.records() == 0) begin_record({}, 0, UINT64_MAX);
  if (!engines_ || piece.type() != block_.records.type()) change_type(piece);
  if (context_.needs_whole_records()) {
    head_.append(static_cast<const char*>(piece.data()), piece.size() * piece.type().bytes);
    return;
  }
  if (circular_ && position_ < context_.overlap) {
    const size_t count = std::min<u64>(piece.size(), context_.overlap - position_);
    head_.append(static_cast<const char*>(piece.data()), count * piece.type().bytes);
  }
  advance(piece);
}

void RecordFeeder::skip(u64 count) {
  if (count == 0) return;
  if (count > excess(from_, position_) || (circular_ && position_ < context_.overlap))
    fail("a stream cannot skip symbols that its alignments cover");
  position_ += count;
}

bool RecordFeeder::finish() {
  end_record();
  pass_on(BlockCutter::Cut::last);
  return wanted_;
}

void RecordFeeder::feed_part(std::string_view name, Symbols head, u64 from, u64 to, Symbols text) {
  begin_record(name, from, to);
  if (context_.needs_whole_records()) return unroll(head);
  if (circular_ && from > 0) feed(head.subview(0, std::min<u64>(from, context_.overlap)));
  position_ = from_;
  feed(text);
}

Symbols RecordFeeder::head() const {
  return {head_.data(), head_.size() / block_.records.type().bytes, block_.records.type()};
}

void RecordFeeder::change_type(Symbols piece) {
  const SymbolType type = piece.type();
  RecordBatch& records = block_.records;
  if (engines_) pass_on(BlockCutter::Cut::all_ready);
  // Within a record only the sign can change, and only if the symbols in hand mean the same.
  const bool begun = records.size() > 0 || !head_.empty();
  if (begun && !(reads_alike(records.text(), type) && reads_alike(head(), type)))
    fail("the pieces of one record must all have the same type of symbol");
  records.retype(type);
  context_.plan.update(engines_, piece);
  full_size_ = context_.block_size(*engines_) + context_.overlap;
}

void RecordFeeder::advance(Symbols piece) {
  const u64 reach =
      from_ < to_ ? std::min(to_, UINT64_MAX - context_.overlap) + context_.overlap : 0;
  const u64 end = std::min(position_ + piece.size(), reach);
  for (u64 at = std::max(position_, from_); at < end && wanted_;) {
    if (block_.records.size() >= full_size_) {
      pass_on(BlockCutter::Cut::whole_steps);
      context_.plan.update(engines_, block_.records.text());
      full_size_ = context_.block_size(*engines_) + context_.overlap;
    }
    const size_t count = std::min<u64>(end - at, excess(full_size_, block_.records.size()));
    block_.records.append(piece.subview(at - position_, count));
    at += count;
  }
  position_ += piece.size();
}

void RecordFeeder::end_record() {
  if (head_.empty()) return;
  if (context_.needs_whole_records()) {
    unroll(head());
  } else {
    to_ = std::min(to_, position_);
    block_.records.wrap_last_record(position_);
    for (size_t done = 0; done < context_.overlap; done += head().size()) advance(head());
  }
  head_.clear();
}

void RecordFeeder::unroll(Symbols circle) {
  const size_t size = circle.size();
  to_ = std::min<u64>(to_, size);
  if (from_ >= to_) return;
  if (!engines_ || circle.type() != block_.records.type()) change_type(circle);
  block_.records.wrap_last_record(size);
  position_ = from_;
  for (size_t first = (from_ + size - context_.margin % size) % size;
       position_ < to_ + context_.overlap; first = 0)
    advance(circle.subview(first, size - first));
}

void RecordFeeder::pass_on(BlockCutter::Cut where) {
  const SymbolType type = block_.records.type();
  cutter_.cut(block_, where, context_.block_step(engines_.get()));
  wanted_ = wanted_ && (block_.cut == 0 || take_(block_, where == BlockCutter::Cut::last));
  block_.records.clear(type, cutter_.rest().size());
  block_.records.put_after(cutter_.rest());
}

}  // namespace gpmatch::detail
