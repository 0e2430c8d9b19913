#pragma once

#include "cpu/kernels.hpp"
#include "support/buffer.hpp"

namespace gpmatch::detail {

/// Turns text into planes, laid out as in backend/plane_sums.hpp. Threads may share it.
class PlaneBuilder {
 public:
  /// One thread's memory.
  struct Tile {
    Buffer<u8> planes;
    Buffer<u32> segments;
    Buffer<u8> mapped;
  };

  /// The tables are as `PlaneSums::tables`.
  PlaneBuilder(const Segments& segments, std::vector<std::vector<u8>> tables, size_t planes);

  /// Fills `length` bytes of each plane from 8 stripes that begin `stripe` symbols apart. They may
  /// reach `text_slack` symbols past the text. A tile must always be given the same `stride`.
  void build(Symbols text, size_t stripe, size_t length, size_t stride, Tile& tile) const;

 private:
  const Kernels& kernels_ = kernels();
  const Segments& segments_;
  std::vector<std::vector<u8>> tables_;
  std::vector<ByteMap> byte_maps_;
  size_t planes_;
};

}  // namespace gpmatch::detail
