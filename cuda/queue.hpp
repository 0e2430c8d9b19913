#pragma once

#include "cuda/resources.hpp"

#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>

#include <atomic>
#include <deque>
#include <map>
#include <tuple>

namespace gpmatch::detail::cuda {

template <class Real>
struct alignas(2 * sizeof(Real)) Complex {
  Real re;
  Real im;
};

/// Time in copies, over all queues.
inline std::atomic<u64> transfer_nanoseconds = 0;

/// Scratch memory for Thrust. Its own would be allocated and freed by every call, and freeing stops
/// the whole device.
class ThrustScratch {
 public:
  using value_type = char;

  char* allocate(std::ptrdiff_t bytes) {
    if (in_use_ == blocks_.size()) blocks_.emplace_back();
    char* block = blocks_[in_use_].ensure(static_cast<size_t>(bytes)).address();
    ++in_use_;
    return block;
  }
  void deallocate(char* /*block*/, size_t /*bytes*/) { --in_use_; }

 private:
  std::deque<DeviceArray<char>> blocks_;
  size_t in_use_ = 0;
};

/// A CUDA stream, with the plans that run on it. Nothing has happened until `wait` returns.
class Queue {
 public:
  Queue() { check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "cudaStreamCreate"); }
  ~Queue() {
    cudaStreamSynchronize(stream_);
    plans_.clear();
    cudaStreamDestroy(stream_);
  }
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;

  /// The only line that differs when this source is built for the host, to be tested.
  auto policy() {
#ifdef __CUDACC__
    return thrust::cuda::par_nosync(scratch_).on(stream_);
#else
    return thrust::device;
#endif
  }

  /// Runs `kernel(i)` for every i below `count`.
  template <class Kernel>
  void launch(size_t count, const Kernel& kernel) {
    thrust::for_each_n(policy(), thrust::counting_iterator<size_t>(0), count, kernel);
    check(cudaGetLastError(), "a kernel launch");
  }

  template <class T>
  void upload(DevicePointer<T> to, const T* from, size_t count) {
    copy(to.address(), from, count * sizeof(T), cudaMemcpyHostToDevice);
  }
  template <class T>
  void download(T* to, DevicePointer<T> from, size_t count) {
    copy(to, from.address(), count * sizeof(T), cudaMemcpyDeviceToHost);
  }

  /// `count` transforms in place, of `size` points each. Nothing is normalised.
  template <class Real>
  void transform(DevicePointer<Complex<Real>> data, size_t size, size_t count, int direction) {
    constexpr bool floats = std::is_same_v<Real, float>;
    const Plan& plan = plan_for(size, count, floats ? CUFFT_C2C : CUFFT_Z2Z);
    // Plans on one stream never run at the same time, so they share a work area.
    check(cufftSetWorkArea(plan.get(), work_area_.ensure(plan.work_bytes).address()),
          "cufftSetWorkArea");
    if constexpr (floats) {
      auto* points = reinterpret_cast<cufftComplex*>(data.address());
      check(cufftExecC2C(plan.get(), points, points, direction), "cufftExecC2C");
    } else {
      auto* points = reinterpret_cast<cufftDoubleComplex*>(data.address());
      check(cufftExecZ2Z(plan.get(), points, points, direction), "cufftExecZ2Z");
    }
  }

  void wait() {
    check(cudaStreamSynchronize(stream_), "cudaStreamSynchronize");
    for (; events_used_ > 0; events_used_ -= 2) {
      float milliseconds = 0;
      check(cudaEventElapsedTime(&milliseconds, events_[events_used_ - 2].get(),
                                 events_[events_used_ - 1].get()),
            "cudaEventElapsedTime");
      transfer_nanoseconds += static_cast<u64>(1e6F * milliseconds);
    }
  }

 private:
  void copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
    if (bytes == 0) return;
    while (events_.size() < events_used_ + 2) events_.emplace_back();
    check(cudaEventRecord(events_[events_used_].get(), stream_), "cudaEventRecord");
    check(cudaMemcpyAsync(to, from, bytes, kind, stream_), "cudaMemcpyAsync");
    check(cudaEventRecord(events_[events_used_ + 1].get(), stream_), "cudaEventRecord");
    events_used_ += 2;
  }

  const Plan& plan_for(size_t size, size_t count, cufftType type) {
    const std::tuple key(size, count, type);
    if (const auto known = plans_.find(key); known != plans_.end()) return *known->second;
    auto plan = std::make_unique<Plan>();
    auto points = static_cast<long long>(size);
    check(cufftSetAutoAllocation(plan->get(), 0), "cufftSetAutoAllocation");
    check(cufftMakePlanMany64(plan->get(), 1, &points, nullptr, 1, points, nullptr, 1, points, type,
                              static_cast<long long>(count), &plan->work_bytes),
          "cufftMakePlanMany64");
    check(cufftSetStream(plan->get(), stream_), "cufftSetStream");
    return *plans_.emplace(key, std::move(plan)).first->second;
  }

  cudaStream_t stream_{};
  std::map<std::tuple<size_t, size_t, cufftType>, std::unique_ptr<Plan>> plans_;
  DeviceArray<char> work_area_;
  ThrustScratch scratch_;
  std::deque<Event> events_;
  size_t events_used_ = 0;
};

}  // namespace gpmatch::detail::cuda
