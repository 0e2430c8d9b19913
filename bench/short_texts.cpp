// short_texts READS PATTERN find|each N: searches the first N reads in memory, at k = 3, with a
// call for each or one for all. Prints the seconds for one read, and then the number of hits.
#include <gpmatch/gpmatch.hpp>

#include "bench/whole_text.hpp"

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const size_t most = std::stoul(argv[4]);
  std::vector<std::string> reads;
  for (gpmatch::io::TextReader reader(argv[1]); reads.size() < most && reader.next_record();) {
    std::string& read = reads.emplace_back();
    for (gpmatch::Symbols piece; !(piece = reader.read()).empty();)
      read.append(static_cast<const char*>(piece.data()), piece.size());
  }
  const gpmatch::Matcher matcher(
      gpmatch::Relation::dna(), std::string_view(argv[2]),
      {.max_mismatches = 3, .strands = gpmatch::Strands::both, .threads = 1});
  size_t hits = 0;
  const auto start = std::chrono::steady_clock::now();
  if (std::string_view(argv[3]) == "each") {
    hits = matcher.find_in_each(reads).size();
  } else {
    for (const std::string& read : reads) hits += matcher.find(read).size();
  }
  std::cout << seconds_since(start) / static_cast<double>(reads.size()) << '\n' << hits << '\n';
}
