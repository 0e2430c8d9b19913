// hyperscan_scan FASTA K PRIMER: prints the seconds of the scan alone, then each hit's start and
// strand.
#include "bench/whole_text.hpp"

#include <hs/hs.h>

#include <array>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::vector<char> text = whole_text<char>(argv[1]);
  const std::string primer = argv[3];
  const auto dna = gpmatch::Relation::dna();
  std::array<std::string, 2> expressions;
  for (const char code : primer) {
    std::array<std::string, 2> bases;
    for (const char base : {'A', 'C', 'G', 'T'}) {
      if (dna.matches(code, base)) bases[0] += base;
      if (dna.matches(dna.complement(code), base)) bases[1] += base;
    }
    expressions[0] += '[' + bases[0] + ']';
    expressions[1].insert(0, '[' + bases[1] + ']');
  }

  hs_expr_ext_t extension{};
  extension.hamming_distance = static_cast<unsigned>(std::stoul(argv[2]));
  extension.flags = extension.hamming_distance > 0 ? HS_EXT_FLAG_HAMMING_DISTANCE : 0;
  const std::array sources{expressions[0].c_str(), expressions[1].c_str()};
  const std::array<const hs_expr_ext_t*, 2> extensions{&extension, &extension};
  const std::array<unsigned, 2> ids{0, 1};
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  hs_scratch_t* scratch = nullptr;
  if (hs_compile_ext_multi(sources.data(), nullptr, ids.data(), extensions.data(), 2, HS_MODE_BLOCK,
                           nullptr, &database, &error) != HS_SUCCESS ||
      hs_alloc_scratch(database, &scratch) != HS_SUCCESS) {
    return 1;
  }

  using Ends = std::vector<std::pair<unsigned long long, unsigned>>;
  Ends ends;
  const auto keep = [](unsigned id, unsigned long long, unsigned long long end, unsigned,
                       void* all) {
    static_cast<Ends*>(all)->emplace_back(end, id);
    return 0;
  };
  const auto start = std::chrono::steady_clock::now();
  if (hs_scan(database, text.data(), static_cast<unsigned>(text.size()), 0, scratch, keep, &ends) !=
      HS_SUCCESS)
    return 1;
  std::cout << seconds_since(start) << '\n';
  for (const auto& [end, id] : ends)
    std::cout << end - primer.size() + 1 << ' ' << "+-"[id] << '\n';
}
