// plain_loop TEXT.npy PATTERN.npy DISTANCE OUT: threshold counting on int16 arrays, as anyone would
// write it. Prints the seconds of the loop alone. Values must differ by less than 2^15.
#include "bench/whole_text.hpp"

#include <fstream>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const auto text = whole_text<std::int16_t>(argv[1]);
  const auto pattern = whole_text<std::int16_t>(argv[2]);
  const auto distance = static_cast<std::int16_t>(std::stoi(argv[3]));
  std::vector<std::uint32_t> counts(text.size() - pattern.size() + 1);
  const auto start = std::chrono::steady_clock::now();
  for (size_t i = 0; i < counts.size(); ++i) {
    std::uint32_t count = 0;
    for (size_t j = 0; j < pattern.size(); ++j) {
      const auto difference = static_cast<std::int16_t>(text[i + j] - pattern[j]);
      count += static_cast<std::int16_t>(std::abs(difference)) > distance ? 1 : 0;
    }
    counts[i] = count;
  }
  std::cout << seconds_since(start) << '\n';
  std::ofstream(argv[4], std::ios::binary)
      .write(reinterpret_cast<const char*>(counts.data()),
             static_cast<std::streamsize>(4 * counts.size()));
}
