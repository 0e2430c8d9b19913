// What the planner chooses, and that its choices lose nothing.
#include "tests/library/oracle.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace gpmatch::test {
namespace {

constexpr std::uint64_t chromosome = 100000000;

Plan plan_of(const Case& job, Task task = Task::search) {
  return Matcher(job.rule.relation, job.patterns, job.options).plan(task, chromosome, job.type);
}

/// The hits under the plan for a long text, though the text is short.
std::vector<Match> hits_as_planned(const Case& job) {
  std::vector<Match> hits;
  Stream stream = Matcher(job.rule.relation, job.patterns, job.options)
                      .stream([&](const Match& hit) { hits.push_back(hit); }, chromosome);
  stream.feed(std::string(job.records[0].begin(), job.records[0].end()));
  stream.finish();
  return hits;
}

Case guides(Random& random, size_t count) {
  Case job{dna_rule(),
           {random.letters(1500, "ACGT")},
           {},
           {.max_mismatches = 3, .strands = Strands::both, .device = Device::cpu, .threads = 1}};
  for (size_t index = 0; index < count; ++index)
    job.patterns.push_back(random.near(job.records[0], 20, index % 6));
  return job;
}

TEST(Planner, PicksTheEngineForTheSize) {
  Random random(1);
  EXPECT_EQ(plan_of(guides(random, 1)).parts.at(0).engine, Engine::bitslice);
  EXPECT_EQ(plan_of(guides(random, 2000)).parts.at(0).engine, Engine::filter);
  Case job = guides(random, 0);
  job.patterns = {pattern_of(random.letters(100000, "ACGT"))};
  EXPECT_EQ(plan_of(job, Task::mismatches).parts.at(0).engine, Engine::fft);
}

TEST(Planner, SplitsABatchAndKeepsTheOrder) {
  Random random(2);
  Case job = guides(random, 400);
  job.patterns.insert(job.patterns.begin() + 7, {"ACGTA", "NNNNNNNNACGNNNNNNNNT"});
  const Plan plan = plan_of(job);
  ASSERT_EQ(plan.parts.size(), 2U);
  EXPECT_EQ(plan.parts[0].engine, Engine::filter);
  EXPECT_EQ(plan.parts[1].engine, Engine::bitslice);
  EXPECT_EQ(difference(hits_as_planned(job), oracle_hits(job)), "");
}

TEST(Planner, GatesOnAPam) {
  Random random(3);
  Case job = guides(random, 500);
  job.options.pam = "NGG";
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "gated", plan_of(job).parts.at(0).details);
  ASSERT_GT(oracle_hits(job).size(), 5U);
  EXPECT_EQ(difference(hits_as_planned(job), oracle_hits(job)), "");
}

TEST(Planner, HandsAGapOverFromTheFilter) {
  Random random(4);
  Case job = guides(random, 400);
  job.rule = dna_rule(true);
  std::fill_n(job.records[0].begin() + 500, 60, 'N');
  EXPECT_EQ(plan_of(job).parts.at(0).fallbacks, std::vector{Engine::bitslice});
  EXPECT_EQ(difference(hits_as_planned(job), oracle_hits(job)), "");
}

TEST(Planner, HandsAPeriodicTextToABoundedEngine) {
  // Every third alignment fails only in the last 51 positions, unless they cover the three Ts.
  std::string pattern;
  while (pattern.size() < 240000) pattern += "ACG";
  std::string text = pattern + pattern + pattern;
  pattern.append(51, 'T');
  text.append(3, 'T').append(pattern, 0, 3000);
  const Matcher matcher(Relation::dna(), pattern,
                        {.max_mismatches = 50, .device = Device::cpu, .threads = 1});
  EXPECT_EQ(matcher.plan(Task::search, text.size()).parts.at(0).fallbacks.back(), Engine::fft);
  std::vector<Match> expected;
  for (std::uint64_t start = 480000 - 48; start <= 480000; start += 3)
    expected.push_back({.position = start, .mismatches = 48});
  EXPECT_EQ(difference(matcher.find(text), expected), "");
}

TEST(Planner, PlansAgainWhenATextOutgrowsItsLength) {
  Random random(5);
  const Case job{
      dna_rule(),
      {random.letters(90000, "ACGT")},
      {"ACGTAC"},
      {.max_mismatches = 1, .engine = Engine::fft, .device = Device::cpu, .block_size = 3000}};
  std::vector<Match> hits;
  Stream stream = Matcher(job.rule.relation, job.patterns, job.options)
                      .stream([&](const Match& hit) { hits.push_back(hit); }, 1);
  stream.feed(std::string(job.records[0].begin(), job.records[0].end()));
  stream.finish();
  EXPECT_EQ(difference(hits, oracle_hits(job)), "");
}

TEST(Planner, IsExactUnlessGivenAnEpsilon) {
  Random random(6);
  Case job{pairs_rule(random.graph(3000, 2)),
           {},
           {pattern_of(random.numbers(5000, 0, 2999))},
           {.device = Device::cpu},
           {4, false}};
  const auto refusals = [&] {
    return std::ranges::count_if(plan_of(job, Task::mismatches).estimates, [](const auto& each) {
      return each.refusal.find("epsilon") != std::string::npos;
    });
  };
  EXPECT_EQ(refusals(), 4);
  job.options.epsilon = 0.5;
  EXPECT_EQ(refusals(), 0);
}

}  // namespace
}  // namespace gpmatch::test
