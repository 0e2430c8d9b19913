// gpmatch search.
#include "cli/commands.hpp"
#include "cli/feed.hpp"
#include "cli/output/edit_rows.hpp"
#include "cli/output/hit_rows.hpp"
#include "cli/output/output_file.hpp"
#include "cli/output/rows.hpp"

#include <algorithm>
#include <atomic>

namespace gpmatch::cli {
namespace {

void warn_of_large_k(const Setup& setup) {
  const Options& options = setup.options;
  if (options.max_edits || options.best > 0 || options.exact_prefix > 0 ||
      options.exact_suffix > 0 || !options.pam.empty() || !options.pam5.empty())
    return;
  const bool dna = setup.relation.has_strands();
  for (size_t index = 0; index < setup.patterns.size(); ++index) {
    const Pattern& pattern = setup.patterns[index];
    const auto can_fail = std::ranges::count_if(
        pattern.symbols, [&](Symbol s) { return !dna || (s != 'N' && s != 'n'); });
    if (pattern.max_mismatches.value_or(0) < can_fail || !pattern.is_fixed() ||
        pattern.pam_length + pattern.pam5_length > 0)
      continue;
    return warn(fmt::format("k = {} is so large that every alignment of pattern '{:.60}' is a hit",
                            pattern.max_mismatches.value_or(0), setup.names[index]));
  }
}

/// With --with-file, each text has its own rows.
void write_counts(Setup& setup, const Matcher& matcher, OutputFile& output) {
  struct Heading {
    size_t file;
    size_t hits;
  };
  struct Counted {
    std::uint32_t pattern;
    std::uint32_t edits;
  };
  const bool by_file = setup.arguments().with_file;
  std::vector<Tally> tallies(by_file ? setup.texts().size() : 1);
  std::uint32_t most = 0;
  for (const Pattern& pattern : setup.patterns)
    most = std::max(most, pattern.max_mismatches.value_or(0));
  most = setup.options.max_edits.value_or(most + setup.options.max_indels.value_or(0));
  // Columns past the pattern's length are all 0, so an absurd k does not get them all.
  most = std::min(most, static_cast<std::uint32_t>(std::max<size_t>(matcher.longest(), 1000)));
  const auto pack = [by_file](const Slice& slice, std::string& bytes) {
    const Heading heading{by_file ? slice.file : 0, slice.matches.size()};
    append_raw(bytes, std::span(&heading, 1));
    bytes.resize(bytes.size() + heading.hits * sizeof(Counted));
    char* out = bytes.data() + bytes.size() - heading.hits * sizeof(Counted);
    for (const Match& hit : slice.matches) {
      const Counted counted{hit.pattern, hit.edits()};
      out = std::copy_n(reinterpret_cast<const char*>(&counted), sizeof counted, out);
    }
  };
  const auto add = [&](std::string_view bytes) {
    while (!bytes.empty()) {
      const auto heading = take_raw<Heading>(bytes);
      Tally& tally = tallies[heading.file];
      std::uint32_t worst = most;
      for (size_t index = 0; index < heading.hits; ++index) {
        const auto hit = take_raw<Counted>(bytes);
        tally.add({.pattern = hit.pattern, .mismatches = hit.edits});
        worst = std::max(worst, hit.edits);
      }
      most = worst;
    }
    return true;
  };
  run_over_texts(setup, matcher, {.format = pack, .write = add, .ordered = false});
  std::string row = "pattern\thits";
  for (std::uint32_t k = 0; k <= most; ++k)
    row += fmt::format("\t{}{}", setup.shows_edits() ? "ed" : "mm", k);
  output.write(row += setup.header_end());
  for (size_t file = 0; file < tallies.size(); ++file) {
    for (size_t index = 0; index < setup.patterns.size(); ++index) {
      row = field(setup.names[index]);
      append_number(row, tallies[file].hits(index), '\t');
      for (std::uint32_t k = 0; k <= most; ++k)
        append_number(row, tallies[file].hits(index, k), '\t');
      row.pop_back();
      output.write(row += setup.row_end(file));
    }
  }
}

bool wraps_round(const Slice& slice) {
  return std::ranges::any_of(
      slice.matches, [&](const Match& hit) { return hit.position + hit.length > slice.wraps_at; });
}

void write_hits(Setup& setup, const Matcher& matcher, OutputFile& output) {
  const HitRows rows(setup, matcher);
  std::optional<EditRows> edit_rows;
  if (setup.shows_edits() && !setup.arguments().bed)
    edit_rows.emplace(setup, matcher, output.is_terminal());
  if (prints_header(setup.arguments())) output.write(rows.header());
  const bool watch_wrapping = setup.arguments().bed && setup.options.circular;
  std::atomic<bool> wrapped = false;
  const Sink sink{[&](const Slice& slice, std::string& bytes) {
                    edit_rows ? edit_rows->append(slice, bytes) : rows.append(slice, bytes);
                    if (watch_wrapping && wraps_round(slice)) wrapped = true;
                  },
                  [&](std::string_view bytes) {
                    output.write(bytes);
                    return true;
                  }};
  run_over_texts(setup, matcher, sink);
  if (wrapped)
    warn(
        "a hit wraps round its record, so its BED row ends past the record's end, and tools such "
        "as bedtools skip it");
}

}  // namespace

void run_search(const Arguments& arguments) {
  const Options& options = arguments.options;
  if (arguments.shard && (arguments.count || options.best > 0 || options.best_per_record)) {
    refuse(
        "--shard cannot go with {}, whose rows depend on the whole text, so the parts would not "
        "join up",
        arguments.count    ? "--count"
        : options.best > 0 ? "--best"
                           : "--best-per-record");
  }
  if (arguments.output && arguments.output->ends_with(".npy"))
    refuse("only 'mismatches' writes NumPy arrays; give the table another name");
  Setup setup(arguments);
  OutputFile output(arguments.output);
  const Matcher matcher(setup.relation, setup.patterns, setup.options);
  warn_of_large_k(setup);
  (arguments.count ? write_counts : write_hits)(setup, matcher, output);
  output.commit();
}

}  // namespace gpmatch::cli
