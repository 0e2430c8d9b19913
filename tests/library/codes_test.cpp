#include "codes/polynomials.hpp"
#include "tests/library/oracle.hpp"

#include <gpmatch/codes.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace gpmatch::test {
namespace {

using codes::SetSystem;

SetSystem random_system(std::uint32_t universe, size_t sets, size_t size) {
  Random random(universe);
  SetSystem system{universe, {}};
  while (system.sets.size() < sets) {
    std::set<std::uint32_t> set;
    while (set.size() < size) set.insert(random.below(universe));
    system.sets.emplace_back(set.begin(), set.end());
  }
  return system;
}

SetSystem interval_system(std::uint32_t sets, std::uint32_t size, std::uint32_t step) {
  SetSystem system{(sets - 1) * step + size, {sets, std::vector<std::uint32_t>(size)}};
  for (std::uint32_t set = 0; set < sets; ++set)
    std::iota(system.sets[set].begin(), system.sets[set].end(), set * step);
  return system;
}

int discrepancy(const SetSystem& system, const std::vector<std::int8_t>& colours) {
  int worst = 0;
  for (const auto& set : system.sets) {
    int sum = 0;
    for (const std::uint32_t element : set) sum += colours[element];
    worst = std::max(worst, std::abs(sum));
  }
  return worst;
}

TEST(Colouring, MeetsItsBoundAndBeatsChance) {
  for (const SetSystem& system : {random_system(200000, 200, 1024), random_system(2048, 200, 1024),
                                  interval_system(200, 1024, 2)}) {
    const int found = discrepancy(system, codes::colour(system));
    EXPECT_LE(found, std::sqrt(2 * 1024 * std::log(3 * 200.0)));
    Random random(1);
    std::vector<std::int8_t> chance(system.universe);
    for (auto& colour : chance) colour = static_cast<std::int8_t>(random.below(2) == 0 ? 1 : -1);
    EXPECT_LT(2 * found, discrepancy(system, chance));
  }
}

TEST(Colouring, KeepsItsDigitsOnLargeSets) {
  for (const std::uint32_t size : {1024, 200000}) {
    const SetSystem disjoint = interval_system(2, size, size);
    EXPECT_EQ(discrepancy(disjoint, codes::colour(disjoint)), 0);
  }
}

TEST(Partition, ReportsItsTrueLargestIntersection) {
  const SetSystem system = random_system(20000, 100, 256);
  const codes::Partition partition = codes::partition(system, 5);
  std::uint32_t largest = 0;
  for (const auto& set : system.sets) {
    std::vector<std::uint32_t> sizes(32);
    for (const std::uint32_t element : set)
      largest = std::max(largest, ++sizes.at(partition.part[element]));
  }
  EXPECT_EQ(partition.largest_intersection, largest);
  EXPECT_LE(largest, 256U / 32 + 3);
}

TEST(Polynomials, AreTheIrreducibleOnes) {
  const std::vector<size_t> counts{2, 1, 2, 3, 6, 9, 18, 30, 56, 99};
  for (std::uint32_t degree = 1; degree <= counts.size(); ++degree) {
    EXPECT_EQ(detail::count_irreducible(degree), counts[degree - 1]);
    EXPECT_EQ(detail::irreducible_polynomials(degree).size(), counts[degree - 1]);
  }
  EXPECT_EQ(detail::irreducible_polynomials(4),
            (std::vector<std::uint32_t>{0b10011, 0b11001, 0b11111}));
}

TEST(Polynomials, BeatTheIdentityCodeFromAKnownSize) {
  for (const auto& [size, universe] : std::map<std::uint32_t, std::uint32_t>{{2, 193}, {8, 2305}}) {
    EXPECT_FALSE(detail::polynomial_code_size(universe - 1, 0, size, 0.5));
    EXPECT_TRUE(detail::polynomial_code_size(universe, 0, size, 0.5));
  }
}

void check_definition(const SetSystem& system, const codes::SuperimposedCode& code,
                      double epsilon) {
  std::vector<std::vector<std::uint64_t>> words;
  for (std::uint32_t element = 0; element < system.universe; ++element) {
    words.push_back(code.codeword(element));
    ASSERT_EQ(std::ranges::adjacent_find(words.back(), std::greater_equal()), words.back().end());
    ASSERT_EQ(words.back().size(), code.weight());
    ASSERT_LT(words.back().back(), code.length());
  }
  for (const auto& set : system.sets) {
    std::vector<char> covered(code.length());
    for (const std::uint32_t element : set) {
      for (const std::uint64_t bit : words[element]) covered[bit] = 1;
    }
    for (std::uint32_t element = 0; element < system.universe; ++element) {
      if (std::ranges::binary_search(set, element)) continue;
      const auto kept = std::ranges::count_if(words[element],
                                              [&](std::uint64_t bit) { return covered[bit] == 0; });
      ASSERT_GE(static_cast<double>(kept), (1 - epsilon) * code.weight());
    }
  }
}

TEST(SuperimposedCode, MeetsItsDefinition) {
  const SetSystem small = random_system(40, 10, 8);
  const codes::SuperimposedCode identity(small, 0.5);
  EXPECT_EQ(identity.degree(), 0U);
  check_definition(small, identity, 0.5);

  for (const double epsilon : {0.5, 0.25}) {
    const SetSystem system = random_system(60000, 30, 32);
    const codes::SuperimposedCode code(system, epsilon);
    EXPECT_GT(code.degree(), 0U);
    EXPECT_GE(code.levels(), 3U);
    EXPECT_LT(code.length(), system.universe);
    check_definition(system, code, epsilon);
  }
}

TEST(SuperimposedCode, RefusesABadSystem) {
  EXPECT_THROW(codes::colour({3, {{0, 3}}}), Error);
  EXPECT_THROW(codes::colour({3, {{1, 1}}}), Error);
  EXPECT_THROW(codes::SuperimposedCode({3, {{1}}}, 0), Error);
}

}  // namespace
}  // namespace gpmatch::test
