// The stand-in is strict: each of these faults would pass on a simple one.
#include "tests/gpu/stand_in.hpp"

#include "cuda/queue.hpp"

#include <gtest/gtest.h>

#include <thread>

namespace gpmatch::test {
namespace {

using namespace detail::cuda;

class StandIn : public testing::Test {
 protected:
  StandIn() {
    stand_in::configure({.expects_violations = true});
    std::fill_n(host_.ensure(size), size, Complex<float>{1, 0});
    queue_.upload(data_.ensure(2 * size), host_.get(), size);
    queue_.wait();
  }
  ~StandIn() override { stand_in::configure({}); }

  static void expect_caught(const char* fault) {
    const auto violations = stand_in::counters().violations;
    ASSERT_EQ(violations.size(), 1U);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, fault, violations.front());
  }

  static void make(const detail::cuda::Plan& plan, cufftType type) {
    long long points = size / 2;
    size_t work = 0;
    ASSERT_EQ(
        cufftMakePlanMany64(plan.get(), 1, &points, nullptr, 1, 0, nullptr, 1, 0, type, 1, &work),
        CUFFT_SUCCESS);
  }

  [[nodiscard]] cufftComplex* points() const {
    return reinterpret_cast<cufftComplex*>(data_.get().address());
  }

  static constexpr size_t size = 64;
  PinnedArray<Complex<float>> host_;
  DeviceArray<Complex<float>> data_;
  Queue queue_;
};

TEST_F(StandIn, GivesResultsOnlyAfterSynchronisation) {
  queue_.transform(data_.get(), size, 1, CUFFT_FORWARD);
  queue_.download(host_.get(), data_.get(), size);
  EXPECT_TRUE(std::isnan(host_.get()->re));
  queue_.wait();
  EXPECT_EQ(host_.get()->re, 64);
  EXPECT_TRUE(stand_in::counters().violations.empty());
}

TEST_F(StandIn, CatchesABufferChangedDuringItsUpload) {
  queue_.upload(data_.get(), host_.get(), size);
  host_.get()->re = 2;
  queue_.wait();
  expect_caught("missing synchronisation");
}

TEST_F(StandIn, CatchesReuseOfAnOverwrittenInput) {
  const detail::cuda::Plan plan;
  make(plan, CUFFT_C2R);
  for (int twice = 0; twice < 2; ++twice)
    cufftExecC2R(plan.get(), points(), reinterpret_cast<float*>(points() + size));
  expect_caught("overwritten input");
}

TEST_F(StandIn, CatchesAMisalignedBuffer) {
  const detail::cuda::Plan plan;
  make(plan, CUFFT_C2R);
  cufftExecC2R(plan.get(), points(), reinterpret_cast<float*>(points() + size) + 1);
  expect_caught("misaligned");
}

TEST_F(StandIn, CatchesAHostPointer) {
  const detail::cuda::Plan plan;
  make(plan, CUFFT_C2C);
  cufftExecC2C(plan.get(), reinterpret_cast<cufftComplex*>(host_.get()), points(), CUFFT_FORWARD);
  expect_caught("not on the device");
  static_assert(!std::is_constructible_v<DevicePointer<int>, int*>);
}

TEST_F(StandIn, CatchesAPlanSharedByTwoThreads) {
  queue_.transform(data_.get(), size, 1, CUFFT_FORWARD);
  std::thread([&] { queue_.transform(data_.get(), size, 1, CUFFT_FORWARD); }).join();
  expect_caught("two threads");
}

}  // namespace
}  // namespace gpmatch::test
