// The vector kernels. Each is written once, with Highway, and compiled for every target.
#pragma once

#include "backend/instances.hpp"
#include "cpu/edit_tables.hpp"
#include "cpu/filter_tables.hpp"

#include <array>
#include <span>
#include <string_view>
#include <vector>

namespace gpmatch::detail {

/// The widest vector of any target, in bytes.
inline constexpr size_t widest_vector = 64;
/// Kernels may read this many symbols past the last one that they need.
inline constexpr size_t text_slack = 1024;

/// A table from bytes to bytes, laid out for vector shuffles: only the rows of 16 that hold
/// something other than the commonest value are looked up. Case-blind tables fold two rows in one.
struct ByteMap {
  static ByteMap of(const std::array<u8, 256>& values);

  u8 row_mask = 0xF0;
  u8 elsewhere = 0;
  u32 row_count = 0;
  std::array<u8, 16> row_ids{};
  alignas(16) std::array<std::array<u8, 16>, 16> rows{};
};

/// The planes that a probe adds up, as byte offsets. See backend/plane_sums.hpp for their layout.
struct PlaneSum {
  const u8* planes;
  /// Any mismatch in these rejects an alignment.
  std::span<const u32> exact;
  /// A multiple of 4. The offset of an empty plane pads it, and follows it to a multiple of 16.
  std::span<const u32> counted;
  u32 limit;
  /// How many to add before looking whether any alignment is left: a multiple of 4. A test that
  /// often fails is mispredicted, and costs more than the planes that it saves.
  size_t untested = 0;
};

/// A vector of alignments in which some stayed within the limit.
struct Survivors {
  alignas(widest_vector) std::array<u8, widest_vector> alive;
  /// The counters, a plane for each bit. They began at `bias`.
  alignas(widest_vector) std::array<std::array<u8, widest_vector>, 32> counter;
  u32 bits;
  u32 bias;
};

/// One range of symbols that one pattern position matches, as stored values.
struct RangeTerm {
  u32 offset;
  u32 low;
  u32 span;
};

inline constexpr size_t terms_per_check = 16;
inline constexpr size_t vectors_per_range_sum = 8;

struct RangeSum {
  std::span<const RangeTerm> terms;
  /// After each `terms_per_check` terms: at most this many misses so far are not mismatches.
  std::span<const u32> excused;
  u32 limit;
};

/// A signal of 0s and 1s: whether each code from `offset` on has (code & mask) == value.
struct Indicator {
  size_t offset;
  u32 mask;
  u32 value;
};

/// Up to 8 indicators as one complex signal. The even ones are the digits of its real part.
template <class Real>
struct PackedSignal {
  /// One of these is null.
  const u8* narrow_codes;
  const u32* wide_codes;
  /// An even number.
  std::span<const Indicator> indicators;
  /// The number for each byte of indicators.
  const Real* numbers;
};

struct Digits {
  size_t depth;
  double base;
  double lowest;
  size_t hop;
};

/// The steps round a Fourier transform. Sizes count complex numbers, in multiples of 8.
template <class Real>
struct SpectrumKernels {
  /// The signal's numbers from `first` on, for a `size` that is a multiple of 64.
  void (*expand)(const PackedSignal<Real>& signal, size_t first, Real* out, size_t size);
  /// Multiplies by each factor and, unless it is null, by one `common` factor.
  void (*multiply)(Real* values, const Real* factors, const Real* common, size_t size);
  /// sum = conj(text) * pattern, plus the old sum unless `first`.
  void (*correlate)(Real* sum, const Real* text, const Real* pattern, size_t size, bool first);
  /// Rounds the conjugates, and writes the digits of each window `hop` after those of the last.
  /// Each is at least `lowest`, and less than that plus `base`. It uses up the values.
  void (*unpack)(Real* values, size_t size, const Digits& digits, i32* out);
};

/// A set of ASCII bytes: bit h of entry l is set if it holds the byte 16 h + l.
using AsciiSet = std::array<u8, 16>;

/// A record that a line kernel began. Its header follows that of the record before.
struct RecordMark {
  u32 first_letter;
  u32 header_size;
  u32 first_byte;
};

/// Bytes to parse, and room for what is in them. Kernels read and write up to a vector too far.
struct LineJob {
  const u8* begin;
  const u8* end;
  AsciiSet alphabet;
  u8* letters;
  u8* headers;
  std::span<RecordMark> marks;
};

struct LinesTaken {
  size_t bytes = 0;
  size_t lines = 0;
  size_t letters = 0;
  size_t header_bytes = 0;
  size_t records = 0;
  /// Also read by `take_fasta`, for where it begins.
  bool at_line_start = true;
};

struct Kernels {
  size_t vector_bytes;

  /// Bit p of each mapped text byte goes to plane p, for up to 8 planes of `length` bytes. With no
  /// map the bytes are taken as they are.
  void (*build_planes)(const u8* text, const ByteMap* map, size_t stripe, size_t length, u8* planes,
                       size_t stride, size_t plane_count);
  /// The first vector in [begin, end) with survivors, or `end`. Counts planes added in `steps`.
  size_t (*find_survivors)(const PlaneSum& sum, size_t begin, size_t end, Survivors& out,
                           size_t& steps);
  /// The sum at each of `starts` alignments.
  void (*count_planes)(const PlaneSum& sum, size_t stripe, size_t starts, u32* out);

  /// Turns a plane of 8 stripes into columns. Byte b of column c is its byte b * track_size + c. It
  /// reads and writes as if `columns` were a multiple of `vector_bytes`.
  void (*cut_into_tracks)(const u8* plane, size_t track_size, size_t columns, u8* out);
  /// Appends the ends that are within the limit. Returns false if that makes more than `most`.
  bool (*sweep_edits)(const EditSweep& sweep, size_t most, std::vector<EditEnd>& out);
  /// Appends the tracks that are within the limit.
  void (*banded_edits)(const BandedEdits& job, std::vector<BandedFit>& out);

  /// Counts the terms missed at `vectors_per_range_sum` vectors of alignments. Returns false if all
  /// passed the limit, and `misses` is then unfinished. Counts the terms read in `steps`.
  bool (*count_ranges)(const void* text, size_t symbol_bytes, const RangeSum& sum, u32* misses,
                       size_t& steps);

  /// Bits 0, 1 and 2 of each mapped text byte, as strings of bits. Returns whether a bit 2 was set.
  bool (*split_bits)(const u8* text, const ByteMap* map, size_t size, u8* low, u8* high, u8* third);
  /// Clears the bits of `open` for which the code `offset` further on is not in the set `codes`.
  void (*apply_gate)(CodeBits text, size_t offset, u32 codes, u64* open, size_t words);
  /// Lists the set bits. It and the next two write up to `list_overrun` items too many.
  size_t (*list_bits)(const u64* bits, size_t words, u32 first, u32* out);
  /// Lists the positions in [begin, begin + lookups_per_call) whose key is in the table.
  size_t (*find_keys)(const KeyTable& table, CodeBits text, size_t begin, u32* out);
  /// Lists those of `starts[i] + offset` whose key is in the table.
  size_t (*find_keys_at)(const KeyTable& table, CodeBits text, std::span<const u32> starts,
                         u32 offset, u32* out);
  /// Moves up the positions that fit their bucket's shared context, and returns how many.
  size_t (*sift_positions)(const KeyTable& table, CodeBits text, std::span<u32> positions);
  /// Appends the entries whose context fits, for some leading positions whose key is in the table.
  /// Returns how many it took. Counts the entries read in `steps`. A `source` is here an entry.
  size_t (*scan_buckets)(const KeyTable& table, CodeBits text, std::span<const u32> positions,
                         std::vector<Candidate>& out, size_t& steps);

  /// The keys at the `lookups_per_call` positions from `begin` on.
  void (*keys_from)(CodeBits text, u32 key_length, size_t begin, u32* keys);
  /// The keys at `starts[i] + offset`.
  void (*keys_at)(CodeBits text, u32 key_length, std::span<const u32> starts, u32 offset,
                  u32* keys);
  /// Puts `sites[i] + offset` in the bucket of `keys[i]`. It stops after a batch that fills a
  /// bucket, and returns how many it took.
  size_t (*collect_sites)(const SiteBuckets& buckets, const u32* keys, std::span<const u32> sites,
                          u32 offset);
  void (*gather_words)(CodeBits text, std::span<const u32> starts, SiteWords* words);
  /// The keys `offset` symbols into `lookups_per_call` sites.
  void (*keys_in)(const SiteWords* sites, u32 key_length, u32 offset, u32* keys);
  void (*weave_bits)(CodeBits text, size_t symbols, u8* out);
  /// The planes of up to a vector's bits of sites, a vector each.
  void (*build_site_planes)(const SiteTable& table, SiteText text, std::span<const u32> sites,
                            u8* planes);
  /// Appends the sites that are within some leading entries' limits. Returns how many it took.
  size_t (*compare_sites)(const SiteTable& table, const u8* planes, const u32* sites,
                          std::span<const u32> entries, std::vector<Candidate>& out);
  /// Writes the candidates that are hits, unless an earlier piece finds them, and returns how many.
  /// Appends to `doubtful` those that the codes of one word cannot settle. `hits` needs room for
  /// `list_overrun` more than there are candidates.
  size_t (*check_packed)(const PackedCheck& check, std::span<const Candidate> candidates, Hit* hits,
                         std::vector<Candidate>& doubtful);

  /// Maps bytes, up to a vector too many, and returns the OR of the `size` results.
  u8 (*map_text)(const u8* text, const ByteMap& map, size_t size, u8* out);
  /// A bit for each of up to 32 channels that some code is in. See `Layer`.
  u32 (*channels_among)(const u32* codes, size_t count, bool partition);
  SpectrumKernels<float> floats;
  SpectrumKernels<double> doubles;

  /// Takes lines of letters, and headers while there are marks, up to the first unusual byte.
  void (*take_fasta)(const LineJob& job, LinesTaken& taken);
  /// Takes whole records of four lines, up to the first that is unusual.
  void (*take_fastq)(const LineJob& job, LinesTaken& taken);
  /// Unpacks 2bit's bases for as many whole vectors as fit in `size` letters, and returns how many.
  size_t (*unpack_bases)(const u8* packed, size_t size, u8* letters);
};

struct VectorTarget {
  std::string_view name;
  const Kernels* kernels;
};

/// The targets that this processor can run, best first.
const std::vector<VectorTarget>& vector_targets();
/// The best target, unless GPMATCH_TARGET or `use_vector_target` names another.
const VectorTarget& vector_target();
/// For tests and benchmarks. It holds for what is prepared afterwards.
void use_vector_target(std::string_view name);

inline const Kernels& kernels() {
  return *vector_target().kernels;
}

}  // namespace gpmatch::detail
