// Answers for each record: grep, and its best hits.
#include "tests/library/oracle.hpp"
#include "tests/library/scratch_files.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace gpmatch::test {
namespace {

Case reads_and_barcodes(Random& random) {
  Case job{dna_rule(),
           {},
           {pattern_of(random.letters(6, "ACGT")), pattern_of(random.letters(7, "ACGT"))},
           {.max_mismatches = 1,
            .strands = Strands::both,
            .threads = 1 + random.below(3),
            .circular = random.below(4) == 0}};
  while (job.records.size() < 12)
    job.records.push_back(random.letters(random.below(5) == 0 ? 0 : random.below(90), "ACGT"));
  job.options.engine = random.below(4) == 0 ? Engine::fft : Engine::automatic;
  if (job.options.engine == Engine::automatic && random.below(3) == 0) job.options.max_indels = 1;
  job.options.block_size = random.below(4) == 0 ? 0 : 1 + random.below(300);
  return job;
}

/// Wrapped in any way, with qualities that look like headers.
std::string written(const Text& letters, size_t number, bool fastq, Random& random) {
  const std::string end = random.below(4) == 0 ? "\r\n" : "\n";
  const size_t width = random.below(2) == 0 ? 100 : 5 + random.below(30);
  const auto wrapped = [&](const Text& text) {
    std::string lines;
    for (size_t at = 0; at < text.size(); ++at)
      (lines += at > 0 && at % width == 0 ? end : "") += static_cast<char>(text[at]);
    return lines + end;
  };
  const std::string start =
      (fastq ? "@r" : ">r") + std::to_string(number) + " a\tb" + end + wrapped(letters);
  return fastq ? start + '+' + end + wrapped(random.letters(letters.size(), "@+IA>")) : start;
}

std::string grepped(const Case& job, const std::vector<std::string>& paths, GrepOptions options) {
  TextFiles files(paths);
  std::string kept;
  Matcher(job.rule.relation, job.patterns, job.options)
      .grep(
          files, [&](std::string_view bytes) { return !(kept += bytes).empty(); }, options);
  return kept;
}

TEST(Grep, GivesBackEachRecordOnOneSideOrTheOther) {
  std::array<size_t, 2> sizes{};
  for (unsigned seed = 0; seed < 80 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Case job = reads_and_barcodes(random);
    const std::vector<Match> hits = oracle_hits(job);
    std::array<std::string, 2> files;
    std::array<std::string, 2> sides;
    for (size_t record = 0; record < job.records.size(); ++record) {
      const std::string bytes = written(job.records[record], record, seed % 2 == 0, random);
      files[record / 7] += bytes;
      sides[std::ranges::count(hits, record, &Match::record) > 0 ? 0 : 1] += bytes;
    }
    ScratchFolder folder;
    const std::vector paths{folder.save(seed % 3 == 0 ? bgzipped(files[0], 50) : files[0]),
                            folder.save("\n"),
                            folder.save(seed % 3 == 1 ? gzipped(files[1]) : files[1])};
    for (const bool invert : {false, true}) {
      EXPECT_EQ(grepped(job, paths, {.invert = invert}), sides[invert]);
      sizes[invert] += sides[invert].size();
    }
  }
  EXPECT_GT(std::min(sizes[0], sizes[1]), 10'000U);
}

TEST(BestPerRecord, KeepsAllThatTie) {
  size_t dropped = 0;
  for (unsigned seed = 0; seed < 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Case job = reads_and_barcodes(random);
    job.options.max_mismatches = 2;
    job.options.block_size %= 30;
    dropped += oracle_hits(job).size();
    job.options.best_per_record = true;
    const std::vector<Match> expected = oracle_hits(job);
    dropped -= expected.size();
    EXPECT_EQ(difference(library_hits(job), expected), "");
    std::vector<std::string> texts;
    for (const Text& record : job.records) texts.emplace_back(record.begin(), record.end());
    const Matcher matcher(job.rule.relation, job.patterns, job.options);
    EXPECT_EQ(difference(matcher.find_in_each(texts), expected), "");
    EXPECT_EQ(std::ssize(matcher.find(texts[0])), std::ranges::count(expected, 0U, &Match::record));
  }
  EXPECT_GT(dropped, 1000U);
}

}  // namespace
}  // namespace gpmatch::test
