// libFuzzer targets for every parser. An Error is a right answer; anything else is a finding.
#include <gpmatch/files.hpp>
#include <gpmatch/matcher.hpp>

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>

namespace {

using namespace gpmatch;
using io::Format;

/// The first byte of an input chooses the options, and the rest is the file.
struct Sample {
  unsigned choice;
  std::string_view bytes;

  [[nodiscard]] io::Alphabet alphabet() const { return static_cast<io::Alphabet>(choice % 3); }
  [[nodiscard]] Format format() const { return static_cast<Format>(choice / 3 % 6); }
  [[nodiscard]] std::optional<std::string> column() const {
    return choice < 128 ? std::nullopt
                        : std::optional(std::array{"2", "a", "all"}[choice / 18 % 3]);
  }
  [[nodiscard]] Relation relation() const {
    return std::array{Relation::dna, Relation::protein,
                      +[] { return Relation::equality(); }}[choice % 3]();
  }
};

void ignore(std::string_view /*message*/) {}

std::string saved(std::string_view bytes, const char* ending = "") {
  static const std::string stem =
      std::filesystem::temp_directory_path() / ("gpmatch-fuzz-" + std::to_string(getpid()));
  std::ofstream(stem + ending, std::ios::binary) << bytes;
  return stem + ending;
}

void read_text(const Sample& sample, std::optional<Format> format) {
  io::Vocabulary vocabulary;
  io::TextReader reader(
      saved(sample.bytes),
      {.format = format,
       .unrecognised = sample.choice % 2 == 0 ? std::optional(Format::bytes) : std::nullopt,
       .alphabet = sample.alphabet(),
       .vocabulary = &vocabulary,
       .on_warning = ignore,
       .on_explain = ignore,
       .column = sample.column()});
  // A few bytes can decompress to gigabytes, which is no fault.
  for (size_t pieces = 0; pieces < 200 && reader.next_record(); ++pieces) {
    while (!reader.read().empty() && ++pieces < 200) {
    }
  }
}

/// All that a scan says of a file that is read in ranges of this many bytes.
std::string said_in_ranges(const Sample& sample, size_t range) {
  std::string said;
  const auto format = [](const Slice& slice, std::string& bytes) {
    for (const Match& hit : slice.matches)
      (bytes += slice.name) += std::to_string(hit.record) + ' ' + std::to_string(hit.position);
  };
  const auto note = [&](std::string_view text) { return (said += text).size() < (1U << 22); };
  try {
    TextFiles files({saved(sample.bytes)}, {.alphabet = sample.alphabet(), .on_warning = note});
    Matcher(Relation::dna(), "NC", {.engine = Engine::naive, .threads = 1, .block_size = range})
        .scan(Task::search, files, {format, note});
  } catch (const Error& error) {
    note(error.what());
  }
  return said;
}

/// The records that grep keeps, or nothing if it refuses.
std::string kept_in_ranges(const Sample& sample, size_t range) try {
  std::string kept;
  TextFiles files({saved(sample.bytes)}, {.alphabet = sample.alphabet()});
  Matcher(Relation::dna(), "NC", {.engine = Engine::naive, .threads = 1, .block_size = range})
      .grep(files, [&](std::string_view bytes) { return !(kept += bytes).empty(); },
            {.invert = sample.choice % 2 == 0});
  return kept;
} catch (const Error&) {
  return {};
}

void compare_ranges(const Sample& sample) {
  // What a damaged stream yields before its error does depend on the size of a read.
  if (!sample.bytes.starts_with('>') && !sample.bytes.starts_with('@') &&
      !sample.bytes.starts_with("C'A\x1A"))
    return;
  for (const auto said : {said_in_ranges, kept_in_ranges}) {
    if (said(sample, 1 + sample.choice / 3) != said(sample, 0)) std::abort();
  }
}

/// The FASTA file, its .fai and its .gzi, divided by '|'.
void read_indexed(const Sample& sample) {
  std::string_view rest = sample.bytes;
  for (const char* ending : {"", ".fai", ".gzi"}) {
    const std::string_view part = rest.substr(0, rest.find('|'));
    saved(part, ending);
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
  }
  const auto index = io::IndexedFasta::open(saved(sample.bytes.substr(0, sample.bytes.find('|'))));
  for (size_t record = 0; index && record < index->records(); ++record)
    index->read(record, sample.choice % 8, UINT64_MAX, [](Symbols) {});
}

void fuzz(std::string_view target, const Sample& sample) {
  static const std::map<std::string_view, std::optional<Format>> texts{
      {"detect", std::nullopt},     {"fasta", Format::fasta}, {"fastq", Format::fastq},
      {"words", Format::words},     {"ints", Format::ints},   {"npy", Format::npy},
      {"genbank", Format::genbank}, {"embl", Format::embl},   {"2bit", Format::twobit}};
  io::Vocabulary vocabulary;
  const io::Spelling spelling{sample.format(), sample.alphabet(), &vocabulary, ignore, ignore};
  if (const auto text = texts.find(target); text != texts.end()) {
    read_text(sample, text->second);
  } else if (target == "ranges") {
    compare_ranges(sample);
  } else if (target == "pattern") {
    io::parse_pattern(sample.bytes, sample.relation(), spelling);
  } else if (target == "patterns") {
    io::TableOptions table;
    if (sample.column()) table.columns = {*sample.column()};
    io::read_patterns(saved(sample.bytes), sample.relation(), spelling, table);
  } else if (target == "primers") {
    io::read_primers(saved(sample.bytes), sample.relation(), spelling);
  } else if (target == "relation") {
    (void)io::read_relation(saved(sample.bytes), spelling).matches('a', 'b');
  } else if (target == "matrix") {
    Relation::scores(io::read_matrix(saved(sample.bytes)));
  } else if (target == "index") {
    read_indexed(sample);
  } else {
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  static const char* const target = std::getenv("GPMATCH_FUZZ_TARGET");
  try {
    if (size > 0)
      fuzz(target == nullptr ? "detect" : target,
           {data[0], {reinterpret_cast<const char*>(data) + 1, size - 1}});
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
