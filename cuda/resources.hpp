// Owners for what CUDA and cuFFT hand out. Every status is checked here, except on release, where
// nothing could be done about it.
#pragma once

#include "support/numbers.hpp"

#include <gpmatch/error.hpp>

#include <cuda_runtime_api.h>
#include <cufft.h>

#include <memory>
#include <span>
#include <string>

namespace gpmatch::detail::cuda {

/// The one failure that a smaller batch may cure.
class OutOfMemory : public Error {
 public:
  explicit OutOfMemory(const std::string& message) : Error(Kind::device, message) {}
};

inline void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Clears it, or Thrust would report it again as its own.
  const std::string message = std::string(call) + ": " + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation) throw OutOfMemory(message);
  throw Error(Error::Kind::device, message);
}

inline void check(cufftResult status, const char* call) {
  if (status == CUFFT_SUCCESS) return;
  if (status == CUFFT_ALLOC_FAILED) throw OutOfMemory(std::string(call) + ": out of memory");
  throw Error(Error::Kind::device, std::string(call) + ": cuFFT error " + std::to_string(status));
}

/// An address on the device. Only a DeviceArray makes one, so a kernel cannot be handed the host's.
template <class T>
class DevicePointer {
 public:
  DevicePointer() = default;

  __host__ __device__ T& operator[](size_t index) const { return address_[index]; }
  __host__ __device__ DevicePointer operator+(size_t offset) const {
    return DevicePointer(address_ + offset);
  }
  [[nodiscard]] T* address() const { return address_; }

 private:
  template <class>
  friend class DeviceArray;
  __host__ __device__ explicit DevicePointer(T* address) : address_(address) {}

  T* address_ = nullptr;
};

/// Memory that grows on demand and drops its contents when it does. Freeing waits for the device.
template <class T, cudaError_t (*Allocate)(void**, size_t), cudaError_t (*Free)(void*)>
class Memory {
 public:
  T* ensure(size_t size, const char* call) {
    if (size > size_ || !items_) {
      items_.reset();
      void* address = nullptr;
      size_ = std::max<size_t>(size, 1);
      check(Allocate(&address, size_ * sizeof(T)), call);
      items_.reset(static_cast<T*>(address));
    }
    return items_.get();
  }
  [[nodiscard]] T* get() const { return items_.get(); }

 private:
  struct Release {
    void operator()(T* items) const { Free(items); }
  };
  std::unique_ptr<T, Release> items_;
  size_t size_ = 0;
};

template <class T>
class DeviceArray {
 public:
  DevicePointer<T> ensure(size_t size) {
    return DevicePointer<T>(memory_.ensure(size, "cudaMalloc"));
  }
  [[nodiscard]] DevicePointer<T> get() const { return DevicePointer<T>(memory_.get()); }

 private:
  Memory<T, cudaMalloc, cudaFree> memory_;
};

/// Host memory that the device can copy to and from while it computes.
template <class T>
class PinnedArray {
 public:
  T* ensure(size_t size) { return memory_.ensure(size, "cudaMallocHost"); }
  [[nodiscard]] T* get() const { return memory_.get(); }

 private:
  Memory<T, cudaMallocHost, cudaFreeHost> memory_;
};

class Event {
 public:
  Event() { check(cudaEventCreate(&handle_), "cudaEventCreate"); }
  ~Event() { cudaEventDestroy(handle_); }
  Event(const Event&) = delete;
  Event& operator=(const Event&) = delete;

  [[nodiscard]] cudaEvent_t get() const { return handle_; }

 private:
  cudaEvent_t handle_{};
};

class Plan {
 public:
  Plan() { check(cufftCreate(&handle_), "cufftCreate"); }
  ~Plan() { cufftDestroy(handle_); }
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  [[nodiscard]] cufftHandle get() const { return handle_; }

  size_t work_bytes = 0;

 private:
  cufftHandle handle_{};
};

}  // namespace gpmatch::detail::cuda
