// One suite, run for every engine on every device that it can use.
#include "cpu/kernels.hpp"
#include "engines/engine.hpp"
#include "tests/library/devices.hpp"
#include "tests/library/oracle.hpp"

#include <gtest/gtest.h>

#include <bit>

namespace gpmatch::test {
namespace {

using Runner = std::pair<Engine, Device>;

class EngineSuite : public testing::TestWithParam<Runner> {
 protected:
  static bool approximate() {
    const Engine engine = GetParam().first;
    return engine != Engine::automatic &&
           detail::entry_of(engine).counts != detail::EngineEntry::Counts::exact;
  }

  static Case configured(Case job) {
    std::tie(job.options.engine, job.options.device) = GetParam();
    job.options.seed = 7;
    if (approximate()) job.options.epsilon = 0.5;
    if (job.options.threads == 0) job.options.threads = 1;
    return job;
  }

  static void check_search(const Case& job, size_t piece = SIZE_MAX) {
    EXPECT_EQ(difference(library_hits(configured(job), piece), oracle_hits(job)), "") << "search";
  }

  static void check(const Case& job, size_t piece = SIZE_MAX) {
    check_search(job, piece);
    if (GetParam().first == Engine::filter) return;
    EXPECT_EQ(difference(library_alignments(configured(job), piece), oracle_alignments(job),
                         approximate() ? 0.5 : 0),
              "")
        << "mismatches";
  }

  /// A random job with a bit of everything.
  static Case dna_batch(Random& random, size_t length) {
    const Text text = random.letters(length, random.below(2) == 0 ? "ACGT" : "ACGTACGTACGTacgtuNR");
    Case job{dna_rule(random.below(3) == 0),
             {text, {}, random.letters(random.below(40), "ACGT-"), text_of("ACGT")},
             {"ACGT"}};
    for (size_t count = 1 + random.below(5); count > 0; --count) {
      Pattern pattern = random.near(text, 1 + random.below(40), random.below(4));
      pattern.symbols[random.below(pattern.symbols.size())] = random.letters(1, "NYWBI").front();
      if (random.below(2) == 0) pattern.max_mismatches = random.below(6);
      job.patterns.push_back(pattern);
    }
    job.patterns.push_back(job.patterns.back());
    job.options = {.max_mismatches = random.below(4),
                   .strands = static_cast<Strands>(random.below(3)),
                   .threads = 1 + random.below(3)};
    job.options.block_size = random.below(2) == 0 ? 0 : 20 + random.below(300);
    return job;
  }
};

std::vector<Text> all_words(size_t longest) {
  std::vector<Text> words{{}};
  for (size_t next = 0; words[next].size() < longest; ++next) {
    for (Symbol symbol = 0; symbol < 3; ++symbol) {
      words.push_back(words[next]);
      words.back().push_back(symbol);
    }
  }
  return {words.begin() + 1, words.end()};
}

TEST_P(EngineSuite, AllRelationsOnThreeSymbols) {
  // The texts are every word of up to three symbols, and one that holds every word of four.
  std::vector<Text> texts = all_words(3);
  texts.emplace_back();
  for (const char digit : std::string_view("0000100020011001200210022010102011101120121012202021102"
                                           "12022102221111211221212222000")) {
    texts.back().push_back(digit - '0');
  }
  // On the GPU the other engines only repeat their rounds from the CPU, on the back end of fft.
  const auto [engine, device] = GetParam();
  const unsigned step =
      device == Device::cpu || engine == Engine::fft || engine == Engine::bitslice ? 1 : 23;
  for (unsigned edges = 0; edges < 512 && !HasFailure(); edges += step) {
    SCOPED_TRACE(edges);
    std::vector<Relation::Pair> pairs;
    for (Symbol edge = 0; edge < 9; ++edge) {
      if ((edges >> edge & 1) != 0) pairs.push_back({edge / 3, edge % 3});
    }
    Case job{pairs_rule(pairs), texts, {}, {.failure_probability = 0.5}};
    for (const Text& word : all_words(3))
      job.patterns.push_back(pattern_of(word, (edges + job.patterns.size()) % 4));
    check(job);
  }
}

TEST_P(EngineSuite, RandomDnaBatches) {
  for (unsigned seed = 0; seed < 20 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    check(dna_batch(random, 50 + random.below(600)), 1 + random.below(200));
  }
}

TEST_P(EngineSuite, SearchOptions) {
  for (unsigned seed = 0; seed < 48 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(100 + seed);
    Case job = dna_batch(random, 50 + random.below(500));
    job.options.circular = (seed & 1) != 0;
    job.options.best = (seed & 2) != 0 ? 1 + random.below(5) : 0;
    job.options.exact_prefix = (seed & 4) != 0 ? 1 + random.below(6) : 0;
    job.options.exact_suffix = (seed & 8) != 0 ? 1 + random.below(15) : 0;
    job.options.pam = seed % 3 == 0 ? "NRG" : "";
    job.options.pam5 = seed % 5 == 2 ? "YV" : "";
    job.patterns[0].pam_length = seed % 7 == 3 ? 2 : 0;
    job.patterns[0].pam5_length = seed % 7 == 5 ? 1 : 0;
    seed < 4 ? check(job) : check_search(job);
  }
}

TEST_P(EngineSuite, PatternLongerThanACircularRecord) {
  const Case job{dna_rule(),
                 {text_of("ACG"), text_of("A")},
                 {"CGACGACG", "AAAAA"},
                 {.strands = Strands::both, .circular = true}};
  EXPECT_EQ(library_hits(configured(job)),
            (std::vector<Match>{{1, 0, 0, Strand::forward, 0}, {0, 1, 0, Strand::forward, 1}}));
  check(job);
}

TEST_P(EngineSuite, RandomRelationsOnEveryType) {
  for (const SymbolType type :
       {SymbolType{1, false}, {1, true}, {2, false}, {2, true}, {4, false}, {4, true}}) {
    Random random(type.bytes * 2U + (type.is_signed ? 1 : 0));
    const Symbol low = type.is_signed ? -(Symbol{1} << (8 * type.bytes - 1)) : 0;
    const Symbol high = low + (Symbol{1} << (8 * type.bytes)) - 1;
    Text alphabet = random.numbers(24, low, high);
    alphabet.insert(alphabet.end(),
                    {low, low + 1, high - 1, high, 0, 1, std::max<Symbol>(low, -1)});
    const auto any = [&] { return alphabet[random.below(alphabet.size())]; };
    std::vector<Relation::Pair> pairs(80);
    for (auto& pair : pairs) pair = {any(), any()};
    Text text(300);
    std::ranges::generate(text, any);
    for (const Rule& rule :
         {pairs_rule(pairs), equality_rule(), within_rule(0), within_rule(1),
          within_rule((high - low) / 3), within_rule(high - low - 1), within_rule(INT64_MAX)}) {
      // The last pattern has values that the text's type cannot hold.
      check({rule,
             {text},
             {random.near(text, 25, 3), random.near(text, 2, 0),
              pattern_of({INT32_MIN, UINT32_MAX, -1, 256}, 3)},
             {.max_mismatches = 12},
             type});
      ASSERT_FALSE(HasFailure()) << int{type.bytes} << " bytes, signed " << type.is_signed;
    }
  }
}

TEST_P(EngineSuite, LengthsRoundEveryBoundary) {
  Random random(1);
  for (const size_t boundary : {16, 32, 64, 128, 256, 512, 1024, 16384, 32768, 131072}) {
    for (const size_t starts : {boundary - 1, boundary, boundary + 1}) {
      if (approximate() && starts > 20000) continue;  // Their blocks are those of fft.
      SCOPED_TRACE(starts);
      const Text text = random.letters(starts + 5, "ab");
      check({equality_rule(),
             {text},
             {pattern_of({text.end() - 6, text.end()})},
             {.max_mismatches = 1}});
      if (starts > 1025) continue;
      const Text longer = random.letters(starts + 70, "abc");
      check({equality_rule(), {longer}, {random.near(longer, starts, 4)}, {.max_mismatches = 4}});
    }
  }
}

TEST_P(EngineSuite, EveryLimitRoundTheTrueCount) {
  Random random(2);
  const Text text = random.letters(700, "ACGT");
  Case job{dna_rule(), {text}, {}};
  for (const std::uint32_t count : {1, 2, 4, 8, 16, 32, 64, 128, 256}) {
    Text pattern(text.begin() + 100, text.begin() + 600);
    for (size_t at = 0; at < count; ++at)
      pattern[at * 500 / count] = pattern[at * 500 / count] == 'A' ? Symbol{'C'} : Symbol{'A'};
    for (const std::uint32_t limit : {count - 1, count, count + 1})
      job.patterns.push_back(pattern_of(pattern, limit));
  }
  ASSERT_EQ(oracle_hits(job).size(), 18U);
  check_search(job);
}

TEST_P(EngineSuite, CountsPast255And65535) {
  for (const std::uint32_t length : {300, 66000}) {
    Text text(length + 40, 'a');
    std::fill_n(text.begin(), 20, 'b');
    check({equality_rule(),
           {text},
           {pattern_of(Text(length, 'b'))},
           {.max_mismatches = length - 10, .failure_probability = 0.5}});
  }
}

TEST_P(EngineSuite, ExtremeLengthsAndLimits) {
  const Text text = text_of("abcabcabd");
  for (const std::uint32_t limit : {0U, 1U, 9U, UINT32_MAX}) {
    for (const char* pattern : {"a", "abcabcabd", "abcabcabda", "zz"}) {
      check({equality_rule(), {text, {}}, {pattern}, {.max_mismatches = limit}});
    }
  }
  check({equality_rule(), {}, {"a"}});
  check(
      {{Relation::wildcard('?'), [](Symbol p, Symbol t) { return p == '?' || t == '?' || p == t; }},
       {text_of("ab?dab")},
       {"??", "b?d", "abc"}});
}

TEST_P(EngineSuite, StreamCutAtEveryPosition) {
  Random random(3);
  const Text text = random.letters(40, "ACGT");
  for (size_t cut = 1; cut <= text.size() && !HasFailure(); ++cut) {
    check({dna_rule(),
           {text, text},
           {random.near(text, 7, 1), "AC"},
           {.max_mismatches = 1, .strands = Strands::both, .block_size = 41 - cut}},
          cut);
  }
}

TEST_P(EngineSuite, MismatchesPlacedInEveryWay) {
  // Among enough other patterns that the filter cuts them into pieces, with and without a gate.
  for (const std::string pam : {"", "NGG"}) {
    Random random(4);
    Case job{dna_rule(), {}, {}, {.max_mismatches = 3, .strands = Strands::both, .pam = pam}};
    const Text guide = random.letters(14, "ACGT");
    for (unsigned places = 0; places < 1U << guide.size(); ++places) {
      if (std::popcount(places) != 3) continue;
      Text& record = job.records.emplace_back(guide);
      for (size_t at = 0; at < guide.size(); ++at) {
        while ((places >> at & 1) != 0 && record[at] == guide[at])
          record[at] = random.letters(1, "ACGTN").front();
      }
      record.insert(record.end(), {'T', 'G', 'G'});
    }
    job.patterns.push_back(pattern_of(guide));
    for (int other = 0; other < 20; ++other)
      job.patterns.push_back(pattern_of(random.letters(14, "ACGT")));
    ASSERT_GE(oracle_hits(job).size(), 364U);
    check_search(job);
  }
}

TEST_P(EngineSuite, EveryVectorTarget) {
  const std::string_view usual = detail::vector_target().name;
  for (const auto& target : detail::vector_targets()) {
    SCOPED_TRACE(target.name);
    detail::use_vector_target(target.name);
    Random random(5);
    Case batch = dna_batch(random, 3000);
    batch.options.block_size = 0;
    check(batch);
    batch.options.pam = "GG";
    check_search(batch);
    for (const SymbolType type : {SymbolType{1, false}, {2, true}, {4, true}}) {
      const Text text = random.numbers(900, 0, 255);
      check({within_rule(50),
             {text},
             {random.near(text, 300, 150)},
             {.max_mismatches = 100, .failure_probability = 0.5},
             type});
    }
    if (GetParam().second == Device::gpu) break;
  }
  detail::use_vector_target(usual);
}

TEST_P(EngineSuite, AFloodInLittleMemory) {
  Random random(6);
  Case job{equality_rule(),
           {random.letters(6000, "ab")},
           {"abab", "bb", "a"},
           {.max_mismatches = 2, .threads = 3, .memory_limit = 200000}};
  check(job);
}

std::vector<Runner> runners_on(Device device) {
  std::vector<Runner> runners;
  if (device == Device::gpu && !has_gpu()) return runners;
  runners.emplace_back(Engine::automatic, device);
  for (const auto& entry : detail::engine_table()) {
    if (device == Device::cpu || entry.uses_backend) runners.emplace_back(entry.engine, device);
  }
  return runners;
}

std::string runner_name(const testing::TestParamInfo<Runner>& info) {
  std::string label(name(info.param.first));
  std::ranges::replace(label, '-', '_');
  return label;
}

INSTANTIATE_TEST_SUITE_P(Cpu, EngineSuite, testing::ValuesIn(runners_on(Device::cpu)), runner_name);
INSTANTIATE_TEST_SUITE_P(Gpu, EngineSuite, testing::ValuesIn(runners_on(Device::gpu)), runner_name);

}  // namespace
}  // namespace gpmatch::test
