#include "io/bytes/bgzf.hpp"

#include "io/bytes/compression.hpp"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <cstring>

namespace gpmatch::detail {
namespace {

constexpr size_t block_header = 18;
constexpr size_t block_trailer = 8;

template <class T>
size_t number_at(std::string_view bytes, size_t offset) {
  T value{};
  std::memcpy(&value, &bytes[offset], sizeof value);
  return value;
}

size_t block_size(std::string_view start) {
  return number_at<u16>(start, 16) + 1;
}

size_t inflated_size(std::string_view block) {
  return number_at<u32>(block, block.size() - 4);
}

/// The block that `stored` has reached, or nothing unless its sizes can be believed.
std::string_view peek_block(Input& stored) {
  using namespace std::string_view_literals;
  std::string_view bytes = stored.peek(block_header);
  if (bytes.size() < block_header || !bytes.starts_with("\x1F\x8B\x08\x04") ||
      bytes.substr(10, 6) != "\6\0BC\2\0"sv)
    return {};
  const size_t size = block_size(bytes);
  bytes = stored.peek(size + 2);
  if (size < block_header + block_trailer || bytes.size() < size) return {};
  if (bytes.size() > size && !bytes.substr(size).starts_with("\x1F\x8B")) return {};
  return inflated_size(bytes.substr(0, size)) <= 65536 ? bytes.substr(0, size) : "";
}

void inflate_blocks(Chunk& chunk, const std::string& name, u64 offset) {
  inflate_state state;
  for (size_t at = 0; at < chunk.packed.size();) {
    const std::string_view rest = std::string_view(chunk.packed).substr(at);
    const std::string_view block = rest.substr(0, block_size(rest));
    const size_t size = inflated_size(block);
    isal_inflate_init(&state);
    state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    state.next_in = reinterpret_cast<u8*>(&chunk.packed[at + block_header]);
    state.avail_in = to_u32(block.size() - block_header);
    state.next_out = reinterpret_cast<u8*>(chunk.room(size));
    state.avail_out = to_u32(size);
    if (isal_inflate_stateless(&state) != ISAL_DECOMP_OK || state.avail_out > 0 ||
        state.avail_in > 0)
      fail_as_corrupt(name, offset + at, "gzip");
    chunk.grow(size);
    at += block.size();
  }
}

}  // namespace

std::optional<size_t> claim_bgzf_blocks(Input& stored, Chunk& chunk, size_t size) {
  std::optional<size_t> last_size;
  size_t total = 0;
  for (std::string_view block; chunk.packed.size() < size && !(block = peek_block(stored)).empty();
       stored.consume(block.size())) {
    total += inflated_size(block);
    if (last_size && total > size) break;
    if (!last_size) {
      chunk.loader = [name = stored.name(), offset = stored.offset()](Chunk& own) {
        inflate_blocks(own, name, offset);
      };
    }
    chunk.packed += block;
    last_size = inflated_size(block);
  }
  return last_size;
}

void append_bgzf_blocks(std::string_view bytes, std::string& out) {
  using namespace std::string_view_literals;
  constexpr auto header = "\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0"sv;
  if (bytes.empty()) {
    out.append(header).append("\x03\0\0\0\0\0\0\0\0\0"sv);
    return;
  }
  // Even bytes that do not compress then fit a block.
  constexpr size_t most_bytes = 0xFF00;
  constexpr size_t most_deflated = 0x10000 - block_header - block_trailer;
  const auto stream = std::make_unique<isal_zstream>();
  const Buffer<u8> tables(ISAL_DEF_LVL2_DEFAULT);
  for (; !bytes.empty(); bytes.remove_prefix(std::min(bytes.size(), most_bytes))) {
    auto* const in = reinterpret_cast<u8*>(const_cast<char*>(bytes.data()));
    const u32 size = to_u32(std::min(bytes.size(), most_bytes));
    const size_t start = out.size();
    out.append(header).append(most_deflated, '\0');
    isal_deflate_stateless_init(stream.get());
    stream->level = 2;
    stream->level_buf = tables.data();
    stream->level_buf_size = to_u32(tables.size());
    stream->next_in = in;
    stream->avail_in = size;
    stream->next_out = reinterpret_cast<u8*>(&out[start + block_header]);
    stream->avail_out = most_deflated;
    stream->end_of_stream = 1;
    if (isal_deflate_stateless(stream.get()) != COMP_OK)
      throw Error(Error::Kind::system, "a block could not be compressed");
    const std::array<u32, 2> trailer{crc32_gzip_refl(0, in, size), size};
    out.resize(start + block_header + stream->total_out);
    out.append(reinterpret_cast<const char*>(trailer.data()), block_trailer);
    const auto last_byte = static_cast<u16>(out.size() - start - 1);
    std::memcpy(&out[start + block_header - sizeof last_byte], &last_byte, sizeof last_byte);
  }
}

}  // namespace gpmatch::detail
