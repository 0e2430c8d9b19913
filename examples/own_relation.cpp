// A relation of one's own: MIDI notes match in any octave.
#include <gpmatch/gpmatch.hpp>

#include <iostream>

int main() {
  const auto same_note = gpmatch::Relation::oracles({
      .edge = [](gpmatch::Symbol pattern,
                 gpmatch::Symbol text) { return (pattern - text) % 12 == 0; },
      .text_alphabet = std::pair(0, 127),  // Knowing this lets the fast engines run.
  });
  const std::vector<std::uint8_t> tune{60, 64, 67};
  const std::vector<std::uint8_t> piece{50, 72, 52, 79, 50, 48, 63, 55};
  for (const auto& hit : gpmatch::Matcher(same_note, tune, {.max_mismatches = 1}).find(piece)) {
    std::cout << "a tune at " << hit.position << " with " << hit.mismatches << " wrong notes\n";
  }
}
