// Overlap-save convolution on FFTW.
//
// Up to eight windows of text share each complex transform: half in its real part and half in its
// imaginary part, as the digits of one number. A channel's text is transformed once for a whole
// batch of patterns, and not at all if no symbol of the windows is in it. Products are summed in
// the frequency domain, so a round costs one inverse transform a pattern however many channels it
// has.
#include "cpu/fftw_backend.hpp"

#include "cpu/channel_text.hpp"
#include "cpu/spectrum_cache.hpp"
#include "cpu/transform.hpp"
#include "support/interrupt.hpp"
#include "support/pool.hpp"

namespace gpmatch::detail {
namespace {

/// Takes a pattern, the first alignment, and the result of the rounds from there on. Returns false
/// to stop.
using ResultVisitor = std::function<bool(const InstancePattern&, size_t, std::span<const i32>)>;

template <class Real>
struct Scratch {
  ChannelText text;
  Buffer<Real> work;
  Buffer<Real> text_spectrum;
  Buffer<Real> spare;
  Buffer<Real> sums;
  Buffer<i32> round;
  Buffer<i32> results;
};

/// One thread's run over one window.
template <class Real>
class Run {
 public:
  Run(const Layout& layout, const Transform<Real>& transform, const Instances& instances,
      SpectrumCache<Real>& cache, Scratch<Real>& scratch)
      : size_(layout.size),
        hop_(layout.hop),
        batch_(std::min(layout.batch, instances.patterns.size())),
        most_depth_(layout.depth),
        keeps_spectra_(layout.cache_bytes > 0),
        transform_(transform),
        instances_(instances),
        cache_(cache),
        scratch_(scratch) {
    while (most_depth_ > 1 && !rounds_exactly<Real>(instances, size_, most_depth_)) --most_depth_;
    for (size_t bit = 0; bit < 2 * most_depth_; ++bit) {
      const auto unit = static_cast<Real>(std::pow(instances.base(), bit >> 1));
      std::copy_n(numbers_.begin(), 2 << bit, numbers_.begin() + (2 << bit));
      for (size_t byte = 1 << bit; byte < 2U << bit; ++byte) numbers_[2 * byte + bit % 2] += unit;
    }
    scratch.work.ensure(transform.work_reals());
    scratch.sums.ensure(2 * size_ * batch_);
  }

  bool over(Window window, const ResultVisitor& visit) {
    for (size_t first = 0; first < window.starts; first += 2 * depth_ * hop_) {
      const size_t starts = std::min(2 * most_depth_ * hop_, window.starts - first);
      depth_ = ceil_div(starts, 2 * hop_);
      pairs_channels_ = starts <= hop_ && !keeps_spectra_;
      scratch_.results.ensure(2 * depth_ * hop_ * batch_);
      scratch_.text.begin(*instances_.segments, window.part(first, starts).text,
                          size_ + (pairs_channels_ ? 0 : (2 * depth_ - 1) * hop_));
      for (first_ = 0; first_ < instances_.patterns.size(); first_ += batch_) {
        count_ = std::min(batch_, instances_.patterns.size() - first_);
        run_rounds();
        for (size_t p = 0; p < count_; ++p) {
          if (!visit(instances_.patterns[first_ + p], first, {results(p), starts})) return false;
        }
      }
    }
    return true;
  }

 private:
  [[nodiscard]] Real* sum(size_t p) const { return &scratch_.sums[2 * size_ * p]; }
  [[nodiscard]] i32* results(size_t p) const { return &scratch_.results[2 * depth_ * hop_ * p]; }

  void run_rounds() {
    size_t earlier_channels = 0;
    for (const Round& round : instances_.rounds) {
      bool summed = false;
      for (const Layer& layer : round.layers) {
        scratch_.text.encode(layer);
        for (std::span rest = scratch_.text.present(); !rest.empty(); summed = true) {
          const auto channels = rest.first(std::min<size_t>(rest.size(), pairs_channels_ ? 2 : 1));
          allow_interrupt();
          add_channels(layer, channels, earlier_channels, !summed);
          rest = rest.subspan(channels.size());
        }
        earlier_channels += layer.channels();
      }
      for (size_t p = 0; p < count_; ++p) finish_round(round, p, summed);
    }
  }

  /// A lone window leaves the imaginary parts of the text and the pattern free for a second
  /// channel. The real part of their correlation is then the sum of both.
  void add_channels(const Layer& layer, std::span<const u32> channels, size_t earlier_channels,
                    bool first) {
    const size_t row = transform_.row_size();
    const auto spectrum_of = [&](size_t p) {
      return cache_.get((earlier_channels + channels[0]) * instances_.patterns.size() + first_ + p,
                        scratch_.spare,
                        [&](Real* into) { transform_pattern(layer, channels, first_ + p, into); });
    };
    std::array<Indicator, 2 * most_depth> indicators{};
    for (size_t index = 0; index < 2 * depth_; ++index) {
      indicators[index] = !pairs_channels_ ? scratch_.text.indicator(channels[0], index * hop_)
                          : index < channels.size() ? scratch_.text.indicator(channels[index], 0)
                                                    : Indicator{.offset = 0, .mask = 0, .value = 1};
    }
    const auto signal = scratch_.text.signal({indicators.data(), 2 * depth_}, numbers_.data());
    const auto fill = [&](size_t at, Real* values) { kernels_.expand(signal, at, values, row); };
    if (count_ == 1) {
      // Each row is used while it is still in the first-level cache.
      const Real* pattern = spectrum_of(0);
      transform_.forward(scratch_.work.data(), fill, [&](size_t at, Real* values) {
        kernels_.correlate(sum(0) + 2 * at, values, pattern + 2 * at, row, first);
      });
      return;
    }
    Real* text = scratch_.text_spectrum.ensure(2 * size_);
    transform_.forward(scratch_.work.data(), fill, [&](size_t at, Real* values) {
      std::copy_n(values, 2 * row, text + 2 * at);
    });
    for (size_t p = 0; p < count_; ++p) {
      allow_interrupt();
      kernels_.correlate(sum(p), text, spectrum_of(p), size_, first);
    }
  }

  void transform_pattern(const Layer& layer, std::span<const u32> channels, size_t pattern,
                         Real* into) const {
    const auto classes = instances_.patterns[pattern].classes;
    const size_t row = transform_.row_size();
    const Real scale = 1 / static_cast<Real>(size_);
    const std::array<Real, 3> weights{-scale, 0, scale};
    transform_.forward(
        scratch_.work.data(),
        [&](size_t at, Real* values) {
          std::fill_n(values, 2 * row, Real{0});
          const size_t count = std::min<size_t>(row, excess(classes.size(), at));
          for (size_t part = 0; part < channels.size(); ++part) {
            const size_t channel = channels[part];
            for (size_t i = 0; i < count; ++i)
              values[2 * i + part] = weights[1 + layer.weight(channel, classes[at + i])];
          }
        },
        [&](size_t at, Real* values) { std::copy_n(values, 2 * row, into + 2 * at); });
  }

  void finish_round(const Round& round, size_t p, bool summed) {
    allow_interrupt();
    const bool first = &round == instances_.rounds.data();
    const size_t count = 2 * depth_ * hop_;
    const Digits digits{depth_, instances_.base(), real(instances_.lowest), hop_};
    i32* values = first ? results(p) : scratch_.round.ensure(count);
    if (summed) {
      transform_.backward(scratch_.work.data(), sum(p), [&](size_t at, Real* row) {
        if (at >= hop_) return;
        kernels_.unpack(row, std::min(transform_.row_size(), hop_ - at), digits, values + at);
      });
    } else {
      std::fill_n(values, count, 0);
    }
    if (const i32 divisor = round.divisor; divisor > 1) {
      for (size_t i = 0; i < count; ++i) values[i] /= divisor;
    }
    if (first) return;
    i32* joined = results(p);
    if (round.combine == Round::Combine::add) {
      for (size_t i = 0; i < count; ++i) joined[i] += values[i];
    } else {
      for (size_t i = 0; i < count; ++i) joined[i] = std::min(joined[i], values[i]);
    }
  }

  size_t size_;
  size_t hop_;
  size_t batch_;
  size_t most_depth_;
  bool keeps_spectra_;
  /// See PackedSignal.
  std::array<Real, 2 << (2 * most_depth)> numbers_{};
  const SpectrumKernels<Real>& kernels_ = spectrum_kernels<Real>();
  const Transform<Real>& transform_;
  const Instances& instances_;
  SpectrumCache<Real>& cache_;
  Scratch<Real>& scratch_;
  // The windows and the batch of patterns in hand.
  size_t depth_ = 1;
  bool pairs_channels_ = false;
  size_t first_ = 0;
  size_t count_ = 0;
};

/// What the back end keeps for one precision.
template <class Real>
class Precision {
 public:
  bool run(const Layout& layout, const Shared<Instances>& work, Window window,
           const ResultVisitor& visit) const {
    std::shared_ptr<SpectrumCache<Real>> cache;
    {
      const std::lock_guard lock(mutex_);
      if (!transform_) transform_ = Transform<Real>::of(layout.size);
      if (work != cached_work_.lock()) {
        cache_ = std::make_shared<SpectrumCache<Real>>(work->channels() * work->patterns.size(),
                                                       layout.size, layout.cache_bytes);
        cached_work_ = work;
      }
      cache = cache_;
    }
    auto scratch = scratch_.borrow();
    return Run<Real>(layout, *transform_, *work, *cache, *scratch).over(window, visit);
  }

 private:
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Transform<Real>> transform_;
  mutable std::weak_ptr<const Instances> cached_work_;
  mutable std::shared_ptr<SpectrumCache<Real>> cache_;
  Pool<Scratch<Real>> scratch_;
};

class FftwBackend final : public Backend<Instances> {
 public:
  explicit FftwBackend(const Layout& layout) : layout_(layout) {}

  void count(const Shared<Instances>& work, Window window,
             std::span<u32* const> rows) const override {
    run(work, window,
        [&](const InstancePattern& pattern, size_t first, std::span<const i32> matches) {
          std::ranges::transform(
              matches, rows[pattern.probe] + first,
              [ceiling = pattern.ceiling](i32 each) { return ceiling - to_u32(each); });
          return true;
        });
  }

  Outcome find(const Shared<Instances>& work, Window window,
               const HitCollector& collector) const override {
    const auto take = [&](const InstancePattern& pattern, size_t first,
                          std::span<const i32> matches) {
      const u32 ceiling = pattern.ceiling;
      const u32 limit = collector.limits[pattern.probe];
      for (size_t i = 0; i < matches.size(); ++i) {
        const u32 mismatches = ceiling - to_u32(matches[i]);
        if (mismatches <= limit)
          collector.hits.push_back({to_u32(first + i), pattern.probe, mismatches});
      }
      return collector.hits.size() <= collector.most_hits;
    };
    return run(work, window, take) ? Outcome::done : Outcome::too_many_hits;
  }

 private:
  bool run(const Shared<Instances>& work, Window window, const ResultVisitor& visit) const {
    return layout_.depth == 1 && rounds_exactly<float>(*work, layout_.size)
               ? floats_.run(layout_, work, window, visit)
               : doubles_.run(layout_, work, window, visit);
  }

  Layout layout_;
  Precision<float> floats_;
  Precision<double> doubles_;
};

}  // namespace

std::unique_ptr<Backend<Instances>> make_fftw_backend(const Layout& layout) {
  return std::make_unique<FftwBackend>(layout);
}

}  // namespace gpmatch::detail
