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
    host_ = {};
    auto& [all_codes, all_rows, all_classes, entries] = host_;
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

    const auto send = [&](auto& array, const auto& values) {
      queue.upload(array.ensure(values.size()), values.data(), values.size());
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

 private:
  /// Kept, since the copies may still be queued when `load` returns or throws.
  std::tuple<std::vector<u32>, std::vector<u64>, std::vector<u32>, std::vector<PatternEntry>> host_;
};

}  // namespace gpmatch::detail::cuda
