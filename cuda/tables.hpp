#pragma once

#include "cuda/kernels.hpp"

namespace gpmatch::detail::cuda {

/// The device's copy of a set of instances.
class Tables {
 public:
  struct LayerPlace {
    size_t codes;
    size_t rows;
    size_t baseline;
    /// Among the channels of all layers.
    size_t first_channel;
  };

  void load(const Instances& instances, Queue& queue) {
    std::vector<u32> all_codes;
    std::vector<u64> all_rows;
    std::vector<u32> all_classes;
    std::vector<PatternEntry> entries;
    const auto append = [](auto& to, const auto& from) {
      to.insert(to.end(), from.begin(), from.end());
      return to.size() - from.size();
    };
    places.clear();
    size_t channels = 0;
    for (const Round& round : instances.rounds) {
      auto& own = places.emplace_back();
      for (const Layer& layer : round.layers) {
        own.push_back({append(all_codes, layer.codes), append(all_rows, layer.classes.words()),
                       append(all_rows, layer.baseline.words()), channels});
        channels += layer.channels();
      }
    }
    for (const InstancePattern& pattern : instances.patterns) {
      entries.push_back({to_u32(append(all_classes, pattern.classes)),
                         to_u32(pattern.classes.size()), pattern.ceiling, pattern.probe});
    }
    // Each copy is awaited at once, so that no failure can leave one reading a freed vector.
    const auto send = [&](auto& array, const auto& values) {
      queue.upload(array.ensure(values.size()), values.data(), values.size());
      queue.wait();
    };
    send(firsts, instances.segments->firsts());
    send(codes, all_codes);
    send(rows, all_rows);
    send(classes, all_classes);
    send(patterns, entries);
  }

  DeviceArray<u32> firsts;
  DeviceArray<u32> codes;
  DeviceArray<u64> rows;
  DeviceArray<u32> classes;
  DeviceArray<PatternEntry> patterns;
  /// By round and layer.
  std::vector<std::vector<LayerPlace>> places;
};

}  // namespace gpmatch::detail::cuda
