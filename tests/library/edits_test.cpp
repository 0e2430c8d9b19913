// Searches with indels, on every engine that can do them.
#include "cpu/kernels.hpp"
#include "tests/library/oracle.hpp"
#include "tests/library/scratch_files.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace gpmatch::test {
namespace {

std::string stored(const Case& job, const Text& record) {
  std::string bytes;
  for (const Symbol symbol : record)
    bytes.append(reinterpret_cast<const char*>(&symbol), job.type.bytes);
  return bytes;
}

/// Streamed and in memory, with each CIGAR replayed. Returns the number of hits.
size_t check_edits(Case job, size_t piece = SIZE_MAX) {
  const std::vector<Match> expected = oracle_hits(job);
  std::vector<std::string> bytes;
  std::vector<Symbols> texts;
  bytes.reserve(job.records.size());
  texts.reserve(job.records.size());
  for (const Text& record : job.records)
    texts.emplace_back(bytes.emplace_back(stored(job, record)).data(), record.size(), job.type);
  if (job.options.threads == 0) job.options.threads = 1;
  for (const Engine engine : {Engine::naive, Engine::bitslice}) {
    job.options.engine = engine;
    EXPECT_EQ(difference(library_hits(job, piece), expected), "") << name(engine);
  }
  job.options.engine = Engine::automatic;
  const Matcher matcher(job.rule.relation, job.patterns, job.options);
  EXPECT_EQ(difference(matcher.find_in_each(texts), expected), "") << "in memory";
  for (size_t index = 0; index < expected.size() && !testing::Test::HasFailure(); ++index) {
    const Match& hit = expected[index];
    EXPECT_EQ(fault_in_cigar(job, hit, matcher.cigar(texts[hit.record], hit)), "");
  }
  return expected.size();
}

Text edited(Random& random, Text text, size_t edits, std::string_view alphabet = "ACGT") {
  for (; edits > 0; --edits) {
    const auto at = text.begin() + random.below(text.size());
    const Symbol letter = random.letters(1, alphabet).front();
    const unsigned kind = random.below(3);
    if (kind == 0) *at = letter;
    if (kind == 1) text.insert(at, letter);
    if (kind == 2 && text.size() > 1) text.erase(at);
  }
  return text;
}

/// Copies of the site on both strands, each with up to this many edits, and a little between them.
Text sown(Random& random, const Text& site, size_t size, size_t edits) {
  Text text;
  while (text.size() < size) {
    Text copy = edited(random, site, random.below(edits + 1));
    if (random.below(2) == 0) {
      std::ranges::reverse(copy);
      for (Symbol& base : copy) base = Relation::dna().complement(base);
    }
    const Text between = random.letters(random.below(12), "ACGTACGTacgtN");
    text.insert(text.end(), copy.begin(), copy.end());
    if (text.size() < size) text.insert(text.end(), between.begin(), between.end());
  }
  return text;
}

Options random_limits(Random& random) {
  Options options{.strands = static_cast<Strands>(random.below(3)), .threads = 1 + random.below(2)};
  const unsigned kind = random.below(4);
  if (kind != 0) options.max_edits = 1 + random.below(4);
  if (kind < 2) options.max_indels = 1 + random.below(2);
  if (kind != 3) options.max_mismatches = random.below(3);
  options.all_ends = random.below(3) == 0;
  options.block_size = random.below(3) == 0 ? 0 : 1 + random.below(60);
  return options;
}

TEST(Edits, EveryTinyText) {
  std::vector<Text> words{{}};
  for (size_t next = 0; words[next].size() < 5; ++next) {
    for (const Symbol symbol : {0, 1}) words.emplace_back(Text(words[next])).push_back(symbol);
  }
  const std::array<std::vector<Relation::Pair>, 2> relations{
      {{{0, 0}, {1, 1}}, {{0, 0}, {0, 1}, {1, 0}}}};
  for (unsigned bits = 0; bits < 48 && !HasFailure(); ++bits) {
    SCOPED_TRACE(bits);
    Case job{pairs_rule(relations[bits / 3 % 2]),
             words,
             {},
             {.exact_prefix = bits / 6 % 2, .exact_suffix = bits / 12 % 2, .all_ends = bits >= 24}};
    job.options.max_edits = 2;
    if (bits % 3 == 1) job.options.max_indels = 1;
    for (const Text& word : words) {
      if (word.size() == 3 + bits % 2)
        job.patterns.push_back(pattern_of(word, bits % 3 == 2 ? std::optional(0U) : std::nullopt));
    }
    EXPECT_GT(check_edits(job), 0U);
  }
}

TEST(Edits, EveryOptionInRunsAndRepeats) {
  size_t hits = 0;
  for (unsigned seed = 0; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Text unit = random.letters(std::array{1, 2, 3, 30}[random.below(4)], "ACGT");
    Text site(6 + random.below(16));
    for (size_t at = 0; at < site.size(); ++at) site[at] = unit[at % unit.size()];
    Case job{dna_rule(random.below(3) == 0),
             {sown(random, site, 100, 3),
              {},
              edited(random, site, 2),
              text_of("AC"),
              sown(random, site, 1, 2)},
             {pattern_of(site), pattern_of(edited(random, site, 1, "ACGTNR"), random.below(3))},
             random_limits(random)};
    if (random.below(3) == 0) job.options.exact_prefix = random.below(5);
    if (random.below(3) == 0) job.options.exact_suffix = random.below(5);
    job.options.circular = random.below(3) == 0;
    if (random.below(4) == 0) job.options.best = 1 + random.below(5);
    hits += check_edits(job, 1 + random.below(50));
  }
  EXPECT_GT(hits, 2000U);
}

TEST(Edits, EachVectorTargetOverManyTracks) {
  Random random(1);
  const Text site = random.letters(18, "ACGT");
  Case job{dna_rule(),
           {sown(random, site, 2500, 4)},
           {pattern_of(site)},
           {.strands = Strands::both, .engine = Engine::bitslice, .max_edits = 3}};
  // Copies of it, set apart by gaps, fill several tiles.
  job.records[0].insert(job.records[0].begin(), 40, '-');
  job.records[0].resize(5003, '-');
  const std::vector<Match> in_unit = oracle_hits(job);
  ASSERT_GT(in_unit.size(), 50U);
  std::string text;
  std::vector<Match> expected;
  for (; text.size() < 300'000; text += stored(job, job.records[0])) {
    for (const Match& hit : in_unit) expected.emplace_back(hit).position += text.size();
  }
  job.options.block_size = text.size();
  const std::string_view usual = detail::vector_target().name;
  for (const auto& target : detail::vector_targets()) {
    detail::use_vector_target(target.name);
    EXPECT_EQ(
        difference(Matcher(job.rule.relation, job.patterns, job.options).find(text), expected), "")
        << target.name;
  }
  detail::use_vector_target(usual);
}

TEST(Edits, GuidesAtGatheredSites) {
  const std::string_view usual = detail::vector_target().name;
  for (unsigned seed = 0; seed < 12 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    detail::use_vector_target(
        detail::vector_targets()[seed % detail::vector_targets().size()].name);
    const bool leading = seed % 2 == 1;
    const Text guide = random.letters(12 + random.below(17), "ACGT");
    Text site = guide;
    site.insert(leading ? site.begin() : site.end(), {'T', 'G', 'G', 'A'});
    Case job{dna_rule(),
             {sown(random, site, 300, 3), site},
             {},
             {.max_mismatches = 2,
              .strands = Strands::both,
              .max_indels = 1 + seed % 3,
              .all_ends = seed % 4 == 0}};
    (leading ? job.options.pam5 : job.options.pam) = "NGGA";
    job.patterns.assign(1, pattern_of(guide));
    const std::vector<Match> expected = oracle_hits(job);
    EXPECT_GT(expected.size(), 2U);
    // The others match nothing, and make the batch worth gathering for.
    job.patterns.resize(400, pattern_of(Text(guide.size(), 'C'), 0));
    job.options.engine = Engine::bitslice;
    EXPECT_EQ(Matcher(job.rule.relation, job.patterns, job.options)
                  .plan(Task::search, 300)
                  .parts.at(0)
                  .details,
              "banded edit distance at gathered sites");
    EXPECT_EQ(difference(library_hits(job), expected), "");
  }
  detail::use_vector_target(usual);
}

TEST(Edits, PatternsLongerThanTheRowsThatAreSwept) {
  for (unsigned seed = 0; seed < 8 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Text site = random.letters(70 + random.below(60), "ACGT");
    Case job{dna_rule(),
             {sown(random, site, 400, 5), {site.begin() + 2, site.end() - 1}},
             {pattern_of(site)},
             {.strands = Strands::both, .max_edits = 5, .all_ends = seed % 2 == 0}};
    if (seed % 4 == 0) job.options.max_indels = 3;
    job.options.block_size = seed % 3 == 0 ? 37 : 0;
    EXPECT_GT(check_edits(job), 1U);
  }
}

TEST(Edits, ManyEditsAndTheirCigars) {
  for (const auto& [length, edits] : {std::pair(300, 40U), std::pair(1500, 600U)}) {
    Random random(edits);
    const Text site = random.letters(length, "ACGT");
    Case job{dna_rule(),
             {sown(random, edited(random, site, edits / 2), site.size() + 99, 9)},
             {pattern_of(site)},
             {.strands = Strands::both, .engine = Engine::naive, .max_edits = edits}};
    // Few mismatches make for alignments that plain edit distance would not choose.
    if (edits < 100) job.options.max_mismatches = 2;
    const std::vector<Match> plain = library_hits(job);
    ASSERT_FALSE(plain.empty());
    job.options.engine = Engine::bitslice;
    EXPECT_EQ(difference(library_hits(job), plain), "");
    const Matcher matcher(job.rule.relation, job.patterns, job.options);
    EXPECT_EQ(fault_in_cigar(job, plain[0], matcher.cigar(stored(job, job.records[0]), plain[0])),
              "");
  }
}

TEST(Edits, NumbersOfEveryWidth) {
  for (const SymbolType type : {SymbolType{1, true}, SymbolType{2, true}, SymbolType{4, false}}) {
    Random random(type.bytes);
    const Symbol low = type.is_signed ? -12 : 4'000'000'000;
    Case job{within_rule(3), {random.numbers(500, low, low + 24)}, {}, {.max_edits = 4}, type};
    for (int count = 0; count < 3; ++count)
      job.patterns.push_back(random.near(job.records[0], 12, 2));
    EXPECT_GT(check_edits(job), 3U);
  }
}

TEST(Edits, AFloodInLittleMemory) {
  const Case job{dna_rule(),
                 {Text(1200, 'A'), Text(50, 'T')},
                 {"AAAAAAA", "AAACAAAA"},
                 {.strands = Strands::both, .threads = 2, .memory_limit = 400'000, .max_edits = 2}};
  EXPECT_GT(check_edits(job), 2000U);
}

TEST(Edits, FilesInRangesOfAFewBytes) {
  for (unsigned seed = 0; seed < 16 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Text site = random.letters(11, "ACGT");
    Case job{dna_rule(),
             {sown(random, site, 150, 3), {}, site, sown(random, site, 40, 3)},
             {pattern_of(site)},
             random_limits(random)};
    job.options.circular = seed % 2 == 0;
    std::string fasta;
    for (const Text& record : job.records) fasta += ">r\n" + stored(job, record) + '\n';
    ScratchFolder folder;
    const auto found =
        Matcher(job.rule.relation, job.patterns, job.options).find_in_files({folder.save(fasta)});
    EXPECT_EQ(difference({found.begin(), found.end()}, oracle_hits(job)), "");
  }
}

TEST(Edits, AStreamReportsExactlyTheStartsAskedFor) {
  Random random(5);
  const Text site = random.letters(7, "AC");
  for (const bool circular : {false, true}) {
    const Case job{
        dna_rule(),
        {sown(random, site, 50, 2)},
        {pattern_of(site)},
        {.strands = Strands::both, .circular = circular, .max_edits = 2, .all_ends = true}};
    const Matcher matcher(job.rule.relation, job.patterns, job.options);
    const std::string text = stored(job, job.records[0]);
    std::vector<Match> hits;
    for (size_t from = 0; from < text.size(); ++from) {
      Stream stream = matcher.stream([&](const Match& hit) { hits.push_back(hit); });
      const size_t first = circular ? 0 : from - std::min(from, matcher.margin());
      stream.begin_record({}, from, from + 1);
      stream.skip(first);
      stream.feed(text.substr(
          first, circular ? text.size() : from - first + matcher.longest() + matcher.margin()));
      stream.finish();
    }
    EXPECT_EQ(difference(hits, oracle_hits(job)), "");
  }
}

TEST(Edits, AreReportedAsDocumented) {
  const Matcher matcher(Relation::dna(), "GATTTACA", {.max_mismatches = 1, .max_indels = 1});
  const std::string text = "CCGATTACACCGATTTTACTCC";
  const std::vector<Match> hits = matcher.find(text);
  ASSERT_EQ(hits.size(), 3U);
  EXPECT_EQ(hits[0], (Match{.position = 2, .length = 7, .indels = 1}));
  EXPECT_EQ(matcher.cigar(text, hits[0]), "2=1I5=");
  EXPECT_EQ(matcher.count(text).hits(0, 1), 1U);
  EXPECT_THROW((void)matcher.cigar("CCGATTAC", hits[0]), Error);
  EXPECT_THROW((void)matcher.cigar("CCGCCCCCACC", hits[0]), Error);
  EXPECT_EQ(matcher.mismatches("GATTACAA"), std::vector<std::uint32_t>{3});

  const Matcher plain(Relation::dna(), "GATTACA", {.max_mismatches = 1});
  EXPECT_EQ(plain.find("GATCACA").at(0).length, 7U);
  EXPECT_EQ(plain.cigar("GATCACA", plain.find("GATCACA").at(0)), "3=1X3=");
}

TEST(Edits, AnOracleAloneWillDo) {
  const Edge edge = [](Symbol pattern, Symbol text) { return pattern % 5 == text % 5; };
  Random random(2);
  const Case job{{Relation::oracles({.edge = edge}), edge},
                 {random.numbers(200, 0, 99)},
                 {pattern_of({1, 2, 3, 4, 5})},
                 {.max_edits = 2}};
  EXPECT_EQ(difference(library_hits(job), oracle_hits(job)), "");
}

}  // namespace
}  // namespace gpmatch::test
