// Options::check_interrupt.
#include "tests/library/oracle.hpp"

#include <gtest/gtest.h>

#include <future>

namespace gpmatch::test {
namespace {

struct Stop {};

// A new thread's first check is due at once.
TEST(ThreadsInterrupted, LeaveTheMatcherUsable) {
  for (const Engine engine : engines()) {
    for (const unsigned threads : {1, 2}) {
      SCOPED_TRACE(name(engine));
      Random random(threads);
      bool stop = false;
      std::thread::id caller = std::this_thread::get_id();
      const auto check = [&] {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        if (stop) throw Stop();
      };
      const Case job{dna_rule(),
                     {random.letters(3000, "ACGT")},
                     {"ACGTTGCA"},
                     {.max_mismatches = 2,
                      .engine = engine,
                      .device = Device::cpu,
                      .threads = threads,
                      .block_size = 500,
                      .check_interrupt = check}};
      const std::string text(job.records[0].begin(), job.records[0].end());
      const Matcher matcher(job.rule.relation, job.patterns, job.options);
      const auto find_on_new_thread = [&] {
        return std::async(std::launch::async, [&] {
          caller = std::this_thread::get_id();
          return matcher.find(text);
        });
      };
      // The first time it stops the planning, and the second time the search.
      for (int time = 0; time < 2; ++time) {
        stop = true;
        EXPECT_THROW(find_on_new_thread().get(), Stop);
        stop = false;
        EXPECT_EQ(difference(find_on_new_thread().get(), oracle_hits(job)), "");
      }
    }
  }
}

}  // namespace
}  // namespace gpmatch::test
