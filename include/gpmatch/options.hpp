#pragma once

#include <gpmatch/export.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gpmatch {

/// The algorithm. A named one runs or refuses with a reason; it never hands the job to another.
enum class Engine {
  automatic,
  naive,
  bitslice,
  filter,
  fft,
  sparse,
  intervals,
  hash_d,
  hash_s,
  code_d,
  code_s,
};

/// Where `bitslice` and convolutions run. `automatic` falls back to the CPU; `gpu` fails with the
/// reason.
enum class Device { automatic, cpu, gpu };

enum class Strands { forward, reverse, both };

/// Every engine but `automatic`.
GPMATCH_API std::vector<Engine> engines();
/// The spelling that the program uses, such as "hash-d" or "auto".
GPMATCH_API std::string_view name(Engine engine);
GPMATCH_API std::string_view name(Device device);

/// How to match. Set members by name: `{.max_mismatches = 2, .strands = Strands::both}`.
struct Options {
  std::uint32_t max_mismatches = 0;
  Strands strands = Strands::forward;
  /// Lets `mismatches` return any whole number in [(1 - epsilon) h, h] for a true count h.
  std::optional<double> epsilon{};
  Engine engine = Engine::automatic;
  Device device = Device::automatic;
  /// 0 is every core that the process may use.
  unsigned threads = 0;
  /// The budget for working memory, in bytes. 0 is 4 GiB, or half the machine's if that is less.
  std::size_t memory_limit = 0;
  /// Fixes the random choices of the hash engines.
  std::optional<std::uint64_t> seed{};
  /// The chance that a hash engine breaks its promise anywhere in a text.
  double failure_probability = 1e-6;
  /// If false, a named hash engine reports its candidates unchecked. Needs no mismatches allowed.
  bool verify = true;
  /// In a hit, this many symbols at the pattern's start and at its end must match.
  std::uint32_t exact_prefix = 0;
  std::uint32_t exact_suffix = 0;
  /// Letters appended to every pattern, after the exact suffix. In a hit they must match.
  std::string pam{};
  /// Alignments wrap round a record's end, as often as the pattern's length needs.
  bool circular = false;
  /// If not 0, only each pattern's `best` hits with the fewest edits, then indels, earlier ones
  /// first among equals. A `max_mismatches` of 0 here then means no limit; a pattern's own still
  /// holds.
  std::size_t best = 0;
  /// Alignments in one block of work. 0 lets the planner choose. It never changes an exact answer.
  std::size_t block_size = 0;
  /// Told, in one line and from any thread, when a job leaves the GPU for the CPU, and when the
  /// patterns seem to have their PAM already. Also told the warnings of `Matcher::find_in_files`,
  /// if that is given paths.
  std::function<void(std::string_view)> on_warning{};
  /// As `pam`, but put before every pattern, and before the exact prefix.
  std::string pam5{};
  /// Told, in one line and from any thread, when the text or the clock changes the plan.
  std::function<void(std::string_view)> on_explain{};
  /// Which GPU, as CUDA numbers them. A thread's current device is left as it was.
  unsigned gpu_number = 0;
  /// The most mismatches and indels together. An indel is a symbol, of the pattern or of the text,
  /// that is left unpaired. A `max_mismatches` of 0 here then means no limit of its own; a
  /// pattern's own still holds. `Matcher::mismatches` takes no notice of this and the next two.
  std::optional<std::uint32_t> max_edits{};
  /// The most indels. Without `max_edits`, they come on top of the mismatches.
  std::optional<std::uint32_t> max_indels{};
  /// Reports the best alignment at every end, and not only at those with no better end nearby.
  bool all_ends = false;
  /// Only each record's hits with the fewest edits, and then the fewest indels, of any pattern. A
  /// Sink may be asked to format hits whose bytes are later dropped.
  bool best_per_record = false;
  /// Called on the calling thread, about ten times a second while a call runs. It ends the call by
  /// throwing, and the Matcher stays usable. It must not use the Matcher itself.
  std::function<void()> check_interrupt{};
};

}  // namespace gpmatch
