// Each kind of the filter's tables, on each vector target, whichever the costs would choose.
#include "cpu/kernels.hpp"
#include "engines/filter/plan.hpp"
#include "tests/library/oracle.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

namespace gpmatch::test {
namespace {

using detail::TableKind;

class FilterTables : public testing::Test {
 protected:
  void TearDown() override {
    detail::prefer_filter_tables({});
    detail::use_vector_target(usual_target_);
  }

  static void check(Case job, std::initializer_list<TableKind> kinds) {
    job.options.engine = Engine::filter;
    job.options.threads = 1;
    const std::vector<Match> expected = oracle_hits(job);
    ASSERT_GT(expected.size(), 20U);
    for (const TableKind kind : kinds) {
      const std::string words =
          fmt::format("{}keys of {}", kind.sorts_sites ? "bit-sliced by " : "", kind.key_length);
      SCOPED_TRACE(words);
      detail::prefer_filter_tables(kind);
      const Matcher matcher(job.rule.relation, job.patterns, job.options);
      EXPECT_PRED_FORMAT2(
          testing::IsSubstring, words,
          matcher.plan(Task::search, job.records[0].size(), job.type).parts.at(0).details);
      for (const auto& target : detail::vector_targets()) {
        detail::use_vector_target(target.name);
        ASSERT_EQ(difference(library_hits(job), expected), "") << target.name;
      }
    }
  }

 private:
  std::string_view usual_target_ = detail::vector_target().name;
};

/// Copies of one unit, each with its own changes, so that a hit is within many of its pieces.
Text repeats(Random& random, size_t size, std::string_view alphabet, std::string_view changes) {
  const Text unit = random.letters(90, alphabet);
  Text text(size);
  for (size_t at = 0; at < size; ++at)
    text[at] = random.below(12) == 0 ? random.letters(1, changes).front() : unit[at % unit.size()];
  return text;
}

Case batch_in(Random& random, Rule rule, const Text& text, size_t length, Options options) {
  Case job{std::move(rule), {text}, {}, std::move(options)};
  while (job.patterns.size() < 12) job.patterns.push_back(random.near(text, length, 1));
  return job;
}

TEST_F(FilterTables, MeetEachHitOnceInRepeats) {
  for (const std::uint32_t k : {0, 1, 3, 6}) {
    SCOPED_TRACE(k);
    Random random(k);
    Case job = batch_in(random, dna_rule(), repeats(random, 3600, "ACGT", "ACGTacgt"), 20,
                        {.max_mismatches = k, .strands = Strands::both});
    job.patterns.push_back(random.near(job.records[0], 10, 0));
    job.patterns.back().max_mismatches = std::max(k, 1U);
    job.patterns[0].symbols[3] = 'R';
    job.patterns[1].symbols[11] = 'N';
    job.patterns[2].symbols[16] = 'B';
    check(job, {{3, false}, {7, false}, {1, true}, {3, true}, {5, true}});
  }
}

TEST_F(FilterTables, GatherTheSitesOfAPam) {
  for (const std::uint32_t k : {2, 6}) {
    for (const bool leading : {false, true}) {
      SCOPED_TRACE(testing::Message() << k << (leading ? ", leading" : ""));
      Random random(k);
      Case job = batch_in(random, dna_rule(), repeats(random, 4000, "ACGGGGT", "ACGTN"), 20,
                          {.max_mismatches = k, .strands = Strands::both});
      (leading ? job.options.pam5 : job.options.pam) = leading ? "KV" : "NRG";
      check(job, {{5, false}, {0, true}, {2, true}, {4, true}, {6, true}});
    }
  }
}

TEST_F(FilterTables, CheckProbesThatJustFillHalfAWord) {
  for (const size_t length : {30, 31, 32}) {
    SCOPED_TRACE(length);
    Random random(length);
    check(batch_in(random, dna_rule(), repeats(random, 2500, "ACGGT", "ACGTN"), length,
                   {.max_mismatches = 6, .strands = Strands::both, .pam = "K"}),
          {{5, false}, {8, false}, {4, true}, {6, true}});
  }
}

TEST_F(FilterTables, CheckProbesLongerThanAWord) {
  Random random(1);
  Case job = batch_in(random, dna_rule(), repeats(random, 1500, "ACGT", "ACGT"), 56,
                      {.max_mismatches = 9, .exact_suffix = 2});
  for (const size_t length : {55, 57, 64, 65, 130})
    job.patterns.push_back(random.near(job.records[0], length, 0));
  job.patterns.back().max_mismatches = 15;
  check(job, {{4, false}, {10, false}, {2, true}, {4, true}});
}

TEST_F(FilterTables, FindHitsAtTheEdgesOfAGap) {
  for (const bool overlap : {false, true}) {
    for (const std::string pam : {"", "G"}) {
      SCOPED_TRACE(testing::Message() << overlap << pam);
      Random random(2);
      Text text = repeats(random, 4400, "ACGT", "ACGTRN");
      Case job = batch_in(random, dna_rule(overlap), text, 16,
                          {.max_mismatches = 4, .strands = Strands::both, .pam = pam});
      job.patterns.resize(4, job.patterns[0]);
      // These reach into the gap, which begins and ends where a stretch of look-ups does.
      job.patterns.push_back(pattern_of({&text[1024 - 12], &text[1024 + 4]}));
      job.patterns.push_back(pattern_of({&text[4096 - 4], &text[4096 + 12]}));
      text[4096 + 12] = 'G';
      std::fill(&text[1024], &text[4096], 'N');
      job.records = {text};
      check(job, {{3, false}, {3, true}});
    }
  }
}

TEST_F(FilterTables, TellApartTheSymbolsThatShareACode) {
  Random random(3);
  constexpr std::string_view residues = "ACDEFGHIKLMNPQRSTVWY";
  const Text text = repeats(random, 2500, residues, residues);
  check(batch_in(random, equality_rule(), text, 15, {.max_mismatches = 3}),
        {{3, false}, {7, false}, {2, true}, {5, true}});
  Case wide = batch_in(random, within_rule(1), text, 18, {.max_mismatches = 2});
  wide.type = {2, true};
  check(wide, {{6, false}, {3, true}});
}

}  // namespace
}  // namespace gpmatch::test
