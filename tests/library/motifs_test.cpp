// Patterns with gaps of varying length, and with ties to a record's edges.
#include "tests/library/oracle.hpp"
#include "tests/library/scratch_files.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

namespace gpmatch::test {
namespace {

Pattern typed(std::string_view text) {
  return io::parse_pattern(text, Relation::dna());
}

/// Parts of the text, with gaps and repeats between them.
Pattern random_motif(Random& random, const Text& text) {
  std::string spelt;
  size_t at = random.below(2) == 0 ? 0 : random.below(text.size() / 2);
  for (unsigned parts = 1 + random.below(3); parts > 0; --parts) {
    for (unsigned count = 3 + random.below(7); count > 0; --count)
      spelt += static_cast<char>(text[at++ % text.size()]);
    if (parts == 1) break;
    const unsigned least = random.below(3);
    spelt += "NNAW"[random.below(4)] +
             ('(' + std::to_string(least) + ',' + std::to_string(least + random.below(4)) + ')');
    at += least + random.below(2);
  }
  Pattern pattern = typed(spelt);
  if (random.below(3) == 0) pattern.start_tie = static_cast<Tie>(1 + random.below(2));
  if (random.below(3) == 0) pattern.end_tie = static_cast<Tie>(1 + random.below(2));
  if (random.below(2) == 0) pattern.max_mismatches = random.below(4);
  return pattern;
}

size_t mismatches_in(const std::string& cigar) {
  std::istringstream runs(cigar);
  size_t mismatches = 0;
  char operation = 0;
  for (size_t count = 0; runs >> count >> operation;) mismatches += operation == 'X' ? count : 0;
  return mismatches;
}

/// Streamed, in memory and from a file. Returns the number of hits.
size_t check_motifs(const Case& job, size_t piece = SIZE_MAX) {
  const std::vector<Match> expected = oracle_hits(job);
  EXPECT_EQ(difference(library_hits(job, piece), expected), "") << "streamed";
  std::vector<std::string> texts;
  std::string fasta;
  for (const Text& record : job.records)
    fasta += ">r\n" + texts.emplace_back(record.begin(), record.end()) + '\n';
  const Matcher matcher(job.rule.relation, job.patterns, job.options);
  EXPECT_EQ(difference(matcher.find_in_each(texts), expected), "") << "in memory";
  ScratchFolder folder;
  const auto found = matcher.find_in_files({folder.save(fasta)});
  EXPECT_EQ(difference({found.begin(), found.end()}, expected), "") << "from a file";
  for (size_t index = 0; index < expected.size(); index += 1 + expected.size() / 50)
    EXPECT_EQ(mismatches_in(matcher.cigar(texts[expected[index].record], expected[index])),
              expected[index].mismatches);
  return expected.size();
}

TEST(Motifs, AreTheirSpellingsUnderEveryOption) {
  size_t hits = 0;
  for (unsigned seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Text text = random.letters(
        60 + random.below(100), std::array{"ACGT", "AT", "AAAAAAC", "ACGTACGTN"}[random.below(4)]);
    Case job{
        dna_rule(),
        {text, {}, {text.begin(), text.begin() + 1 + random.below(25)}, random.letters(30, "AT-")},
        {random_motif(random, text), random.near(text, 8, 1), random_motif(random, text)},
        {.max_mismatches = random.below(2),
         .strands = static_cast<Strands>(random.below(3)),
         .engine = std::array{Engine::automatic, Engine::naive, Engine::bitslice, Engine::filter,
                              Engine::fft, Engine::sparse}[seed % 6],
         .threads = 1 + random.below(2),
         .circular = random.below(3) == 0}};
    const auto any_may_stop = [&](Tie Pattern::*end) {
      return std::ranges::count(job.patterns, Tie::edge_or_symbol, end) > 0;
    };
    if (!any_may_stop(&Pattern::start_tie)) job.options.exact_prefix = random.below(3);
    if (!any_may_stop(&Pattern::end_tie) && random.below(3) == 0) job.options.pam = "W";
    if (random.below(5) == 0) job.options.best = 1 + random.below(6);
    if (random.below(2) == 0) job.options.block_size = 1 + random.below(40);
    hits += check_motifs(job, 1 + random.below(50));
  }
  EXPECT_GT(hits, 3000U);
}

TEST(Motifs, WideGapsInLongerTexts) {
  for (const std::string_view letters : {"ACGT", "ACGTACGTACGTACGTACGTACGT-"}) {
    Random random(1);
    const Case job{dna_rule(),
                   {random.letters(1300, letters)},
                   {typed("ACGN(60,70)TGC"), typed("N(0,2)GATN(126,130)ACAN(0,1)"),
                    typed("AAN(0,70)CGTAC"), typed("CN(1,64)$")},
                   {.strands = Strands::both, .threads = 1}};
    EXPECT_GT(check_motifs(job), 20U);
  }
}

TEST(Motifs, AFloodInLittleMemory) {
  const Case job{dna_rule(),
                 {Text(500, 'A')},
                 {typed("AAAAAAA(0,20)"), typed("AN(0,9)")},
                 {.threads = 2, .memory_limit = 400'000}};
  EXPECT_GT(check_motifs(job), 10'000U);
}

TEST(Motifs, OfNumbers) {
  Random random(3);
  Case job{within_rule(2),
           {random.numbers(300, 1000, 1012)},
           {pattern_of({1001, 1005, 1005, 1005, 1010})},
           {.max_mismatches = 1},
           {2, true}};
  job.patterns[0].optional_positions = {3, 1};
  const std::vector<Match> expected = oracle_hits(job);
  EXPECT_GT(expected.size(), 20U);
  EXPECT_EQ(difference(library_hits(job), expected), "");
}

TEST(Motifs, AreRefusedWhereTheyMeanNothing) {
  const auto refuses = [](Pattern pattern, const Options& options) {
    EXPECT_THROW(Matcher(Relation::dna(), {std::move(pattern)}, options), Error);
  };
  refuses(typed("ACN(0,2)GT"), {.max_indels = 1});
  refuses(typed("ACN(0,2)GT"), {.exact_suffix = 3});
  refuses(typed("AC[G>]"), {.pam = "NGG"});
  refuses(typed("[G>]"), {});
  Pattern stray("ACGT");
  stray.optional_positions = {4};
  refuses(stray, {});

  const Matcher mixed(Relation::dna(), {typed("^AC"), typed("AC")});
  EXPECT_THROW((void)mixed.mismatches("ACGT", 0), Error);
  EXPECT_EQ(mixed.mismatches("ACGT", 1), (std::vector<std::uint32_t>{0, 2, 2}));
}

}  // namespace
}  // namespace gpmatch::test
