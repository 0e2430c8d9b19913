// BGZF, which bgzip writes: gzip members of at most 64 KiB, each with its size in its header, so
// that they can be told apart without inflating them. Section 4.1 of the SAM specification has it.
#pragma once

#include "io/bytes/input.hpp"

namespace gpmatch::detail {

/// Moves whole blocks, of about `size` bytes when inflated, from `stored` to the chunk's loader. It
/// stops before anything unusual. Returns the inflated size of the last, or nothing if it took
/// none.
std::optional<size_t> claim_bgzf_blocks(Input& stored, Chunk& chunk, size_t size);

/// Compresses bytes into whole blocks. With no bytes, it appends the empty one that ends a file.
void append_bgzf_blocks(std::string_view bytes, std::string& out);

}  // namespace gpmatch::detail
