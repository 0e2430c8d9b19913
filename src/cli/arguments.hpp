#pragma once

#include <gpmatch/gpmatch.hpp>
#include <gpmatch/io.hpp>

#include <optional>
#include <string>
#include <vector>

namespace gpmatch::cli {

enum class Command { search, amplicons, grep, mismatches, info, bench };
enum class RuleName { dna, dna_overlap, protein, exact };

struct PatternSource {
  bool is_file;
  std::string value;
};

struct Shard {
  /// From 1.
  std::uint64_t index;
  std::uint64_t count;
};

/// The command line, with each value checked on its own.
struct Arguments {
  Command command = Command::info;
  Task task = Task::search;
  std::vector<std::string> texts;
  std::optional<io::Format> format;
  std::vector<PatternSource> patterns;
  io::TableOptions table;

  std::optional<RuleName> rule;
  std::optional<std::string> wildcard;
  bool ignore_case = false;
  std::optional<std::int64_t> within;
  std::optional<std::string> matrix;
  std::optional<double> min_score;
  std::optional<std::string> relation;

  /// All but the strands, k and the PAMs, which depend on the texts and the patterns.
  Options options;
  std::optional<std::uint32_t> max_mismatches;
  std::optional<Strands> strands;
  std::optional<std::string> pam;
  std::optional<std::string> pam5;

  bool explain = false;
  std::optional<Shard> shard;
  std::optional<std::string> output;
  std::optional<std::string> plot;
  bool with_file = false;
  bool no_matched = false;
  bool bed = false;
  bool count = false;
  bool bedgraph = false;

  std::optional<std::string> forward;
  std::optional<std::string> reverse;
  AmpliconOptions products;
  bool fasta = false;
  bool invert = false;

  bool json = false;
  unsigned repeats = 5;
  double time_limit = 0.5;
};

/// Nothing if help or the version was asked for; `reply` then holds it.
std::optional<Arguments> parse_arguments(int count, const char* const* values, std::string& reply);

}  // namespace gpmatch::cli
