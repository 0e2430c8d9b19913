// A strict stand-in for the CUDA runtime and cuFFT, so that the GPU module's source runs on the
// host. It is built on FFTW and the real headers, and is never installed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gpmatch::test::stand_in {

/// Makes the library use the module that is linked to the stand-in, and forget earlier self-tests.
void install();

struct Settings {
  std::size_t memory = std::size_t{1} << 30;
  /// What cudaMemGetInfo claims beyond the truth, as when another process takes memory later.
  std::size_t phantom_memory = 0;
  /// The number of the one call that fails, from 0, and whether all later ones do too.
  std::size_t failing_call = SIZE_MAX;
  bool stays_broken = false;
  /// Added to every value of a transform, in single and in double precision.
  double float_error = 0;
  double double_error = 0;
  /// If false, a broken rule ends the process, so that no test can overlook it.
  bool expects_violations = false;
};

struct Counters {
  std::size_t calls = 0;
  std::size_t bytes_up = 0;
  std::size_t bytes_down = 0;
  std::size_t kernel_launches = 0;
  std::size_t transform_calls = 0;
  std::size_t transformed_points = 0;
  std::size_t double_transforms = 0;
  std::size_t plans_made = 0;
  std::vector<std::string> violations;
};

/// Also zeroes the counters.
void configure(const Settings& settings);
Counters counters();
/// Allocations, streams, events and plans that have not been released.
std::size_t live_resources();

}  // namespace gpmatch::test::stand_in
