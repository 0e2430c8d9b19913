// The products of primer pairs.
#include "tests/library/oracle.hpp"
#include "tests/library/scratch_files.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

namespace gpmatch::test {
namespace {

auto fields_of(const Product& p) {
  return std::tuple(p.record, p.position, p.length, p.pair, p.strand, p.primers.forward,
                    p.primers.reverse, p.forward_mismatches, p.reverse_mismatches);
}

std::string lines_of(std::span<const Product> products) {
  std::string lines;
  for (const Product& p : products) {
    lines += fmt::format("{} {}+{} pair {} ({} {}) strand {} edits {} {}\n", p.record, p.position,
                         p.length, p.pair, p.primers.forward, p.primers.reverse,
                         static_cast<int>(p.strand), p.forward_mismatches, p.reverse_mismatches);
  }
  return lines;
}

/// Every two of the oracle's hits that the definition lets go together.
std::vector<Product> oracle_products(const Case& job, const std::vector<PrimerPair>& pairs,
                                     AmpliconOptions options) {
  const std::vector<Match> hits = oracle_hits(job);
  std::vector<Product> products;
  for (const Match& left : hits) {
    for (Match right : hits) {
      if (left.record != right.record || left.strand != Strand::forward ||
          right.strand != Strand::reverse)
        continue;
      if (job.options.circular && right.position < left.position)
        right.position += job.records[left.record].size();
      const auto length = static_cast<std::uint32_t>(right.position + right.length - left.position);
      if (right.position < left.position || length < left.length || length < options.min_length ||
          length > options.max_length)
        continue;
      const auto [low, high] = std::minmax(left.pattern, right.pattern);
      const auto listed = std::ranges::find(
          pairs, std::minmax(low, high),
          [](const PrimerPair& pair) { return std::minmax(pair.forward, pair.reverse); });
      if (listed == pairs.end() && !options.cross) continue;
      const PrimerPair primers = listed == pairs.end() ? PrimerPair{low, high} : *listed;
      const bool plus = left.pattern == primers.forward;
      products.push_back({left.record, left.position, length,
                          listed == pairs.end() ? pairs.size() + low * job.patterns.size() + high
                                                : listed - pairs.begin(),
                          primers, plus ? Strand::forward : Strand::reverse,
                          (plus ? left : right).edits(), (plus ? right : left).edits()});
    }
  }
  std::ranges::stable_sort(products, {}, [](const Product& p) {
    return std::tuple(p.record, p.position, p.length, p.pair, p.strand);
  });
  return products;
}

/// In memory and from a file. Returns the number of products.
size_t check_products(const Case& job, const std::vector<PrimerPair>& pairs,
                      AmpliconOptions options) {
  const std::vector<Product> expected = oracle_products(job, pairs, options);
  const AmpliconFinder finder(job.rule.relation, job.patterns, pairs, job.options, options);
  std::vector<Product> in_memory;
  std::vector<std::string> texts;
  std::string fasta;
  for (size_t record = 0; record < job.records.size(); ++record) {
    const std::string& text =
        texts.emplace_back(job.records[record].begin(), job.records[record].end());
    fasta += ">r\n" + text + '\n';
    for (const Product& product : finder.find(text))
      in_memory.emplace_back(product).record = record;
  }
  ScratchFolder folder;
  const std::string path = folder.save(fasta);
  TextFiles files({path});
  std::string lines;
  const auto format = [&](const Slice& slice, std::span<const Product> products,
                          std::string& bytes) {
    bytes += lines_of(products);
    for (const Product& product : products) {
      const Text& record = job.records[product.record];
      const size_t last = product.position + product.length - 1;
      EXPECT_EQ(slice.text.subview(last - slice.position, 1)[0], record[last % record.size()]);
    }
  };
  finder.scan(files, {format, [&](std::string_view bytes) { return !(lines += bytes).empty(); }});
  EXPECT_EQ(lines, lines_of(in_memory));
  EXPECT_EQ(lines, lines_of(finder.find_in_each(texts)));
  std::vector<Product> in_second_file;
  for (const FileProduct& product : finder.find_in_files({path, path})) {
    if (product.file == 1 && product.record_name == "r") in_second_file.push_back(product);
  }
  EXPECT_EQ(lines, lines_of(in_second_file));
  // With indels, products that differ only in their inner ends have no order of their own.
  const auto sorted = [&](std::vector<Product> products) {
    if (job.options.max_indels) std::ranges::sort(products, {}, fields_of);
    return lines_of(products);
  };
  EXPECT_EQ(sorted(in_memory), sorted(expected));
  return expected.size();
}

TEST(Amplicons, AreThePairsOfHitsUnderEveryOption) {
  size_t products = 0;
  for (unsigned seed = 0; seed < 100 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::string_view letters = seed % 2 == 0 ? "AT" : "AATTCG";
    Case job{dna_rule(),
             {random.letters(100 + random.below(60), letters),
              {},
              random.letters(3 + random.below(20), letters)},
             {},
             {.max_mismatches = random.below(2),
              .strands = Strands::both,
              .threads = 1 + random.below(2),
              .exact_suffix = random.below(3),
              .circular = random.below(3) == 0}};
    while (job.patterns.size() < 5)
      job.patterns.push_back(random.near(job.records[0], 4 + random.below(6), 0));
    if (random.below(4) == 0) job.options.max_indels = 1;
    if (random.below(3) == 0) job.options.memory_limit = 400'000;
    if (random.below(2) == 0) job.options.block_size = 1 + random.below(50);
    const std::uint32_t least = random.below(20);
    products += check_products(
        job, {{1, 0}, {2, 3}, {2, 1}, {4, 4}},
        {least, least + 1 + random.below(seed % 5 == 0 ? 400 : 30), random.below(3) == 0});
  }
  EXPECT_GT(products, 3000U);
}

TEST(Amplicons, AFloodInLittleMemory) {
  Random random(1);
  const Case job{dna_rule(),
                 {random.letters(600, "AT")},
                 {"AA", "ATT"},
                 {.strands = Strands::both, .threads = 2, .memory_limit = 400'000}};
  EXPECT_GT(check_products(job, {{0, 1}}, {.max_length = 200}), 4000U);
  for (const bool circular : {false, true}) {
    const Case with_indels{
        dna_rule(),
        {random.letters(150, "AT")},
        {"AAT", "ATTA"},
        {.strands = Strands::both, .memory_limit = 400'000, .circular = circular, .max_indels = 1}};
    EXPECT_GT(check_products(with_indels, {{0, 1}}, {.max_length = 120}), 2000U);
  }
}

TEST(Amplicons, RefuseWhatMakesNoSense) {
  const auto refuses = [](const std::vector<PrimerPair>& pairs, const Options& options,
                          AmpliconOptions products) {
    EXPECT_THROW(AmpliconFinder(Relation::dna(), {"ACGT", "GGCA"}, pairs, options, products),
                 Error);
  };
  refuses({}, {}, {});
  refuses({{0, 2}}, {}, {});
  refuses({{0, 1}, {1, 0}}, {}, {});
  refuses({{0, 1}}, {.best = 1}, {});
  refuses({{0, 1}}, {}, {.min_length = 0, .max_length = 0});
  refuses({{0, 1}}, {}, {.max_length = UINT32_MAX});
}

}  // namespace
}  // namespace gpmatch::test
