// The GPU back end when things go wrong, and what it moves when they go right.
#include "dispatch/devices.hpp"
#include "dispatch/layout.hpp"
#include "tests/gpu/stand_in.hpp"
#include "tests/library/oracle.hpp"

#include <gtest/gtest.h>

#include <iostream>

namespace gpmatch::test {
namespace {

using testing::IsSubstring;

class Fallback : public testing::Test {
 protected:
  Fallback() { start({}); }
  ~Fallback() override { start({}); }

  void start(const stand_in::Settings& settings) {
    stand_in::install();
    stand_in::configure(settings);
    warnings_.clear();
  }

  Case job(Device device, size_t length = 600) {
    Random random(1);
    const Text text = random.letters(length, "ACGTN");
    return {dna_rule(),
            {text},
            {random.near(text, 12, 1), "ACG"},
            {.max_mismatches = 1,
             .engine = Engine::fft,
             .device = device,
             .threads = 1,
             .block_size = length / 2,
             .on_warning = [this](std::string_view line) { warnings_.emplace_back(line); }}};
  }

  /// Searches as `auto` does once the planner has chosen the GPU, which it would not for so little.
  static std::vector<detail::Hit> hits_on(Device device, const Case& job) {
    using namespace detail;
    const std::string text =
        std::string(job.records[0].begin(), job.records[0].end()) + std::string(1024, 'A');
    const Segments segments({}, {0, 'C', 'D'});
    const std::array<u32, 3> pattern{0, 1, 1};
    Layer layer{.codes = {0, 1, 0}, .classes = BitMatrix(2, 2), .baseline = {}};
    layer.classes.set(0, 0);
    layer.classes.set(1, 1);
    Instances instances{&segments, {{0, pattern, 3}}, {{.layers = {layer}}}};
    weigh(instances);
    const auto work = std::make_shared<const Instances>(instances);
    const auto backend = make_backend({.size = 64, .hop = 62}, device, job.options);
    std::vector<Hit> hits;
    std::vector<u32> counts(298);
    for (const size_t first : {0, 298}) {
      const Window window{Symbols(text).subview(first, 300), 298};
      EXPECT_TRUE(backend->find(work, window, std::array{0U}, SIZE_MAX, hits));
      backend->count(work, window, std::array{counts.data()});
      for (const u32 count : counts) hits.push_back({0, 0, count});
    }
    return hits;
  }

  static bool same(const std::vector<detail::Hit>& a, const std::vector<detail::Hit>& b) {
    return std::ranges::equal(
        a, b, [](auto x, auto y) { return x.start == y.start && x.mismatches == y.mismatches; });
  }

  std::vector<std::string> warnings_;
};

TEST_F(Fallback, AFailureAtAnyCallLosesAndLeaksNothing) {
  const Case automatic = job(Device::automatic);
  const auto expected = hits_on(Device::cpu, automatic);
  ASSERT_TRUE(same(hits_on(Device::gpu, automatic), expected));
  const size_t calls = stand_in::counters().calls;
  ASSERT_GT(calls, 300U);
  for (const bool stays_broken : {false, true}) {
    for (size_t call = 0; call < calls; ++call) {
      start({.failing_call = call, .stays_broken = stays_broken});
      ASSERT_TRUE(same(hits_on(Device::gpu, automatic), expected)) << call;
      // One failed allocation is cured by a smaller batch, and the last two calls only release the
      // streams.
      const bool may_be_silent = !stays_broken || call + 2 >= calls;
      ASSERT_TRUE(warnings_.size() == 1 || (warnings_.empty() && may_be_silent)) << call;
      ASSERT_EQ(stand_in::live_resources(), 0U) << call;
    }
  }
}

TEST_F(Fallback, AutoLeavesTheGpuInMidRun) {
  Case large = job(Device::automatic, 20000);
  large.options.block_size = 1000;
  large.options.threads = 3;
  const auto search = [&] {
    std::vector<Match> hits;
    Stream stream = Matcher(large.rule.relation, large.patterns, large.options)
                        .stream([&](const Match& hit) { hits.push_back(hit); }, 1ULL << 36);
    stream.feed(std::string(large.records[0].begin(), large.records[0].end()));
    stream.finish();
    return hits;
  };
  EXPECT_EQ(difference(search(), oracle_hits(large)), "");
  const size_t calls = stand_in::counters().calls;
  ASSERT_GT(stand_in::counters().bytes_up, 20000U);
  start({.failing_call = calls / 2, .stays_broken = true});
  EXPECT_EQ(difference(search(), oracle_hits(large)), "");
  ASSERT_EQ(warnings_.size(), 1U);
  EXPECT_PRED_FORMAT2(IsSubstring, "going on on the CPU", warnings_.front());
}

TEST_F(Fallback, AMissingDriverGivesOneLineAndAPlanForTheCpu) {
  start({.failing_call = 0});
  const Case large = job(Device::automatic);
  const Matcher matcher(large.rule.relation, large.patterns, large.options);
  for (const int bits : {36, 38})
    EXPECT_EQ(matcher.plan(Task::search, 1ULL << bits).parts.at(0).device, Device::cpu);
  EXPECT_EQ(warnings_.size(), 1U);
}

TEST_F(Fallback, ASmallJobNeverStartsTheGpu) {
  EXPECT_EQ(difference(library_hits(job(Device::automatic)), oracle_hits(job(Device::automatic))),
            "");
  EXPECT_EQ(stand_in::counters().calls, 0U);
}

TEST_F(Fallback, ADemandedGpuFailsWithTheReason) {
  for (const size_t call : {0, 400}) {
    start({.failing_call = call, .stays_broken = true});
    try {
      library_hits(job(Device::gpu));
      ADD_FAILURE() << "it fell back";
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), Error::Kind::device);
      EXPECT_PRED_FORMAT2(IsSubstring, ": injected failure", error.what());
    }
    EXPECT_EQ(stand_in::live_resources(), 0U);
  }
}

TEST_F(Fallback, AWrongDeviceFailsItsSelfTest) {
  start({.float_error = 1});
  EXPECT_FALSE(gpu().usable);
  EXPECT_PRED_FORMAT2(IsSubstring, "self-test", gpu().description);
}

TEST_F(Fallback, DoubtfulValuesAreRedoneInDoubles) {
  start({.float_error = 0.6});
  EXPECT_EQ(difference(library_alignments(job(Device::gpu)), oracle_alignments(job(Device::gpu))),
            "");
  EXPECT_GT(stand_in::counters().double_transforms, 0U);
  start({.float_error = 0.6, .double_error = 0.6});
  EXPECT_THROW(library_alignments(job(Device::gpu)), Error);
}

TEST_F(Fallback, BatchesShrinkToTheMemoryThatThereIs) {
  start({.memory = 150000, .phantom_memory = size_t{1} << 28});
  Case large = job(Device::gpu, 20000);
  large.options.memory_limit = 100000;
  EXPECT_EQ(difference(library_alignments(large), oracle_alignments(large)), "");
  EXPECT_EQ(difference(library_hits(large), oracle_hits(large)), "");
}

TEST_F(Fallback, TheTextGoesUpOnceAndOnlyHitsComeBack) {
  Random random(2);
  const Text letters = random.letters(4000000, "ACGT");
  const std::string text(letters.begin(), letters.end());
  const Matcher matcher(Relation::dna(), text.substr(1000, 8192),
                        {.engine = Engine::fft, .device = Device::gpu, .threads = 1});
  ASSERT_EQ(matcher.find(text).size(), 1U);
  stand_in::configure({});
  ASSERT_EQ(matcher.find(text).size(), 1U);
  const stand_in::Counters used = stand_in::counters();
  const auto each = [&](size_t count) {
    return static_cast<double>(count) / static_cast<double>(text.size());
  };
  std::cout << "For each symbol: " << each(used.bytes_up) << " bytes up, " << each(used.bytes_down)
            << " bytes down, " << each(used.transformed_points)
            << " points transformed. In all: " << used.kernel_launches << " launches, "
            << used.transform_calls << " cuFFT calls.\n";
  EXPECT_LT(each(used.bytes_up), 1.02);
  EXPECT_LT(used.bytes_down, 100U);
  EXPECT_LT(each(used.transformed_points), 3.5);
  EXPECT_EQ(used.plans_made, 0U);
}

}  // namespace
}  // namespace gpmatch::test
