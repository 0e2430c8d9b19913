#pragma once

#include "cuda/lane.hpp"

#include <array>
#include <functional>

namespace gpmatch::detail::cuda {

/// Owns all that one back end has on the device, and cuts its work into batches that fit.
class Session {
 public:
  /// Takes a finished batch from a lane. Returns false to stop.
  using Collect = std::function<bool(Lane&, const Tables&)>;

  /// It plans for the device's free memory, halved `shrinks` times.
  Session(const Layout& layout, unsigned shrinks) : layout_(layout) {
    size_t free = 0;
    size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
    budget_ = free >> shrinks;
  }

  bool run(const Backend::Work& work, Window window, bool want_counts, const Collect& collect) {
    const bool floats = rounds_exactly<float>(*work, layout_.size);
    return floats ? run_in<float>(work, window, want_counts, collect)
                  : run_in<double>(work, window, want_counts, collect);
  }

 private:
  /// The most of each that a batch has.
  struct Sizes {
    size_t pairs;
    size_t channels;
    size_t patterns;
  };

  // Half of the budget is for the two lanes, a quarter for kept spectra, and the rest for the
  // tables and for a batch that must be done again in doubles.
  template <class Real>
  [[nodiscard]] Sizes sizes_for(const Instances& instances, size_t starts) const {
    // Larger batches would not fill the device any better, and only delay the first result.
    constexpr size_t ample_points = size_t{1} << 25;
    const size_t rows = std::min(budget_ / 4 / sizeof(Complex<Real>), ample_points) / layout_.size;
    Sizes sizes{ceil_div(ceil_div(starts, 2 * layout_.hop), 2), 1, instances.patterns.size()};
    for (const Round& round : instances.rounds) {
      for (const Layer& layer : round.layers)
        sizes.channels = std::max(sizes.channels, layer.channels());
    }
    // Signals and cuFFT's work area; sums, results and indexes; pattern spectra; the text.
    const auto needed = [&] {
      return (2 * sizes.channels + 4 * sizes.patterns + 2) * sizes.pairs +
             2 * sizes.channels * sizes.patterns;
    };
    while (needed() > rows) {
      size_t& largest = sizes.pairs > 1                    ? sizes.pairs
                        : sizes.channels >= sizes.patterns ? sizes.channels
                                                           : sizes.patterns;
      if (largest == 1) break;
      largest = ceil_div(largest, 2);
    }
    return sizes;
  }

  /// Uploads the instances if they are new, and transforms their patterns if all the spectra fit.
  template <class Real>
  Context<Real> prepare(const Backend::Work& work, const Sizes& sizes) {
    auto& kept = std::get<DeviceArray<Complex<Real>>>(spectra_);
    Context<Real> context{layout_, *work, tables_, sizes.channels, {}};
    const size_t points = work->channels() * work->patterns.size() * layout_.size;
    if (points * sizeof(Complex<Real>) <= budget_ / 4) context.kept_spectra = kept.ensure(points);
    if (work == loaded_.lock()) return context;

    Lane& lane = lanes_[0];
    tables_.load(*work, lane.queue());
    const Batch all{.patterns = work->patterns.size()};
    for (size_t r = 0; r < work->rounds.size() && context.kept_spectra.address() != nullptr; ++r) {
      for (size_t l = 0; l < work->rounds[r].layers.size(); ++l) {
        const Layer& layer = work->rounds[r].layers[l];
        const Tables::LayerPlace& place = tables_.places[r][l];
        for (size_t first = 0; first < layer.channels(); first += sizes.channels) {
          lane.transform_patterns(
              context, layer, place, first, std::min(sizes.channels, layer.channels() - first), all,
              context.kept_spectra + (place.first_channel + first) * all.patterns * layout_.size);
        }
      }
    }
    lane.queue().wait();  // The other lane reads them too.
    loaded_ = work;
    return context;
  }

  template <class Real>
  bool run_in(const Backend::Work& work, Window window, bool want_counts, const Collect& collect) {
    const Sizes sizes = sizes_for<Real>(*work, window.starts);
    const Context<Real> context = prepare<Real>(work, sizes);
    bool wanted = true;
    const auto finish = [&](Lane& lane) {
      if (!lane.finish()) redo_in_doubles(context, lane, window, want_counts);
      wanted = wanted && collect(lane, tables_);
    };
    size_t begun = 0;
    const size_t stride = sizes.pairs * 2 * layout_.hop;
    for (size_t start = 0; start < window.starts && wanted; start += stride) {
      for (size_t pattern = 0; pattern < work->patterns.size() && wanted;
           pattern += sizes.patterns) {
        lanes_[begun % 2].begin(context, window,
                                {start, std::min(stride, window.starts - start), pattern,
                                 std::min(sizes.patterns, work->patterns.size() - pattern)},
                                want_counts);
        if (begun++ > 0) finish(lanes_[begun % 2]);
      }
    }
    finish(lanes_[(begun + 1) % 2]);
    return wanted;
  }

  // The error bound is for a textbook transform, and cuFFT's own error is not published.
  template <class Real>
  void redo_in_doubles(const Context<Real>& context, Lane& lane, Window window, bool want_counts) {
    if constexpr (std::is_same_v<Real, float>) {
      const Context<double> precise{
          layout_, context.instances, tables_, ceil_div(context.channel_batch, 2), {}};
      lane.begin(precise, window, Batch(lane.batch()), want_counts);
      if (lane.finish()) return;
    }
    throw Error(Error::Kind::device, "a count was far from any integer, even in double precision");
  }

  Layout layout_;
  size_t budget_ = 0;
  std::weak_ptr<const Instances> loaded_;
  Tables tables_;
  std::tuple<DeviceArray<Complex<float>>, DeviceArray<Complex<double>>> spectra_;
  std::array<Lane, 2> lanes_;
};

}  // namespace gpmatch::detail::cuda
