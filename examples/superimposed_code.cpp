// A short code in which no set hides more than half the bits of an element outside it.
#include <gpmatch/codes.hpp>

#include <iostream>

int main() {
  gpmatch::codes::SetSystem system{.universe = 100000, .sets = {}};
  for (std::uint32_t first = 0; first < 1000; ++first) {
    system.sets.push_back({first, first + 1000, 7 * first + 2000, 90 * first + 9000});
  }
  const gpmatch::codes::SuperimposedCode code(system, 0.5);
  std::cout << system.universe << " elements in " << code.length() << " bits, weight "
            << code.weight() << '\n';
}
