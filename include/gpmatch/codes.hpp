// Data-dependent superimposed codes, and the two steps that they are built from.
// All three are deterministic and run on the CPU.
#pragma once

#include <gpmatch/error.hpp>
#include <gpmatch/export.hpp>

#include <cstdint>
#include <vector>

namespace gpmatch::codes {

/// z sets of at most k elements each. Elements are distinct in a set, and below `universe`.
struct SetSystem {
  std::uint32_t universe = 0;
  std::vector<std::vector<std::uint32_t>> sets;
};

/// A colour, +1 or -1, for each element. No set's sum is further than sqrt(2 k ln 3z) from 0.
GPMATCH_API std::vector<std::int8_t> colour(const SetSystem& system);

struct Partition {
  /// For each element, its part, below 2^levels.
  std::vector<std::uint32_t> part;
  std::uint32_t levels = 0;
  /// The most elements that any set has in any one part.
  std::uint32_t largest_intersection = 0;
};

/// Halves the universe `levels` times, at most 31, by colouring every part.
GPMATCH_API Partition partition(const SetSystem& system, std::uint32_t levels);

/// Gives each element `weight()` bits out of `length()`. An element outside a set keeps at least
/// (1 - epsilon) weight() bits that no element of that set has.
class GPMATCH_API SuperimposedCode {
 public:
  SuperimposedCode(const SetSystem& system, double epsilon);

  [[nodiscard]] std::uint64_t length() const;
  [[nodiscard]] std::uint32_t weight() const;
  /// The `index`-th bit of an element, for `index` below `weight()`. It lies in the `index`-th of
  /// `weight()` equal stretches of the code.
  [[nodiscard]] std::uint64_t bit(std::uint32_t element, std::uint32_t index) const;
  /// All the bits of an element, ascending.
  [[nodiscard]] std::vector<std::uint64_t> codeword(std::uint32_t element) const;

  /// The degree of the polynomials, or 0 if one bit for each element was the shorter code.
  [[nodiscard]] std::uint32_t degree() const { return degree_; }
  /// How often the universe was halved.
  [[nodiscard]] std::uint32_t levels() const { return partition_.levels; }

 private:
  std::uint32_t universe_;
  std::uint32_t degree_ = 0;
  Partition partition_;
  std::vector<std::uint32_t> polynomials_;
};

}  // namespace gpmatch::codes
