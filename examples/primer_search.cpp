// A degenerate primer, on both strands, with up to one mismatch.
#include <gpmatch/gpmatch.hpp>

#include <iostream>

int main() {
  const gpmatch::Matcher primer(gpmatch::Relation::dna(), "GTGYCAGC",
                                {.max_mismatches = 1, .strands = gpmatch::Strands::both});
  for (const gpmatch::Match& hit : primer.find("TTGTGCCAGCTTGCTGTCACAA")) {
    const char strand = hit.strand == gpmatch::Strand::forward ? '+' : '-';
    std::cout << hit.position << ' ' << strand << ' ' << hit.mismatches << '\n';
  }
}
