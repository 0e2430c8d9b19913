#include "cpu/plane_builder.hpp"

namespace gpmatch::detail {

PlaneBuilder::PlaneBuilder(const Segments& segments, std::vector<std::vector<u8>> tables,
                           size_t planes)
    : segments_(segments), tables_(std::move(tables)), planes_(planes) {
  if (segments.type().bytes > 1) return;
  for (const auto& table : tables_) byte_maps_.push_back(ByteMap::of(segments.by_byte(table)));
}

void PlaneBuilder::build(Symbols text, size_t stripe, size_t length, size_t stride,
                         Tile& tile) const {
  u8* const planes = tile.planes.ensure((planes_ + 1) * stride);
  if (byte_maps_.empty()) segments_.translate(text, tile.segments.ensure(text.size()));
  for (size_t group = 0; group < tables_.size(); ++group) {
    const u8* bytes = static_cast<const u8*>(text.data());
    if (byte_maps_.empty()) {
      u8* mapped = tile.mapped.ensure(text.size() + text_slack);
      std::transform(tile.segments.data(), tile.segments.data() + text.size(), mapped,
                     [table = tables_[group].data()](u32 segment) { return table[segment]; });
      bytes = mapped;
    }
    kernels_.build_planes(bytes, byte_maps_.empty() ? nullptr : &byte_maps_[group], stripe, length,
                          planes + (8 * group + 1) * stride, stride,
                          std::min<size_t>(8, planes_ - 8 * group));
  }
}

}  // namespace gpmatch::detail
