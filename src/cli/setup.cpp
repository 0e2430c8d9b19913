#include "cli/setup.hpp"

#include "cli/messages.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

namespace gpmatch::cli {
namespace {

using io::Format;

std::optional<struct stat> status_of(const std::string& path, int standard_descriptor) {
  struct stat status {};
  const int result =
      path == "-" ? fstat(standard_descriptor, &status) : stat(path.c_str(), &status);
  return result == 0 ? std::optional(status) : std::nullopt;
}

Relation::Case case_of(const Arguments& arguments) {
  return arguments.ignore_case ? Relation::Case::ignored : Relation::Case::sensitive;
}

void explain_reading(std::string_view fact) {
  say(fmt::format("read {}", fact));
}

}  // namespace

Setup::Setup(const Arguments& arguments)
    : options(arguments.options),
      args_(arguments),
      texts_(arguments.texts),
      vocabulary_(case_of(arguments)) {
  if (texts_.empty()) texts_.emplace_back("-");
  if (options.threads == 0) options.threads = machine().threads;
  check_combinations();
  check_files();
  look_at_texts();
  make_relation();
  read_patterns();
  finish_options();
}

bool Setup::sequences() const {
  return kind_of(spelling_.format) == kind_of(Format::fasta);
}

bool Setup::other_relation() const {
  return args_.within || args_.matrix || args_.relation;
}

void Setup::check_combinations() const {
  if (args_.patterns.empty()) refuse("there are no patterns; give -p PATTERN or -f FILE");
  const std::array relations{args_.rule.has_value(), args_.within.has_value(),
                             args_.matrix.has_value(), args_.relation.has_value()};
  if (std::ranges::count(relations, true) > 1)
    refuse("give at most one of --rule, --within, --matrix and --relation");
  if (args_.wildcard && (sequence_rule() || other_relation()))
    refuse("--wildcard goes only with --rule exact");
  if (args_.ignore_case && (args_.within || args_.relation))
    refuse("-i does not go with --within or --relation");
  if (args_.min_score && !args_.matrix) refuse("--min-score needs --matrix");
  if (options.all_ends && !shows_edits()) refuse("--all-ends needs --edits or --indels");
  if (args_.fasta && (args_.bed || args_.count))
    refuse("give only one of --fasta, --bed and --count");
  if (args_.bed && args_.count) refuse("give only one of --bed and --count");
}

void Setup::check_files() {
  std::vector<std::string> inputs = texts_;
  for (const PatternSource& source : args_.patterns) {
    if (source.is_file) inputs.push_back(source.value);
  }
  for (const auto& file : {args_.matrix, args_.relation}) {
    if (file) inputs.push_back(*file);
  }
  if (std::ranges::count(inputs, "-") > 1)
    refuse("standard input can be read only once; name a file for the text or the patterns");

  std::vector outputs{status_of(args_.output.value_or("-"), STDOUT_FILENO)};
  if (args_.plot) outputs.push_back(status_of(*args_.plot, STDOUT_FILENO));
  std::error_code ignored;
  if (args_.plot &&
      std::filesystem::absolute(*args_.plot, ignored).lexically_normal() ==
          std::filesystem::absolute(args_.output.value_or("-"), ignored).lexically_normal()) {
    refuse("the plot and the table cannot go to the same file");
  }
  bool sized = true;
  for (size_t index = 0; index < inputs.size(); ++index) {
    const std::string& path = inputs[index];
    const auto status = status_of(path, STDIN_FILENO);
    if (!status || (path != "-" && access(path.c_str(), R_OK) != 0))
      refuse("{}: cannot open it: {}", path, std::generic_category().message(errno));
    if (S_ISDIR(status->st_mode)) refuse("{}: it is a directory; name the files in it", path);
    const bool regular = S_ISREG(status->st_mode);
    for (const auto& output : outputs) {
      if (regular && output && output->st_dev == status->st_dev &&
          output->st_ino == status->st_ino) {
        refuse("{}: it is both an input and the output; write to another file", path);
      }
    }
    if (index >= texts_.size()) continue;
    if (args_.shard && (!regular || path == "-"))
      refuse(
          "--shard cannot cut a pipe or standard input, whose length is not known in advance; name "
          "a file");
    sized = sized && regular;
    total_bytes += status->st_size;
  }
  if (!sized) total_bytes = 0;
}

void Setup::look_at_texts() {
  const bool exact = args_.rule == RuleName::exact || other_relation() || args_.wildcard;
  const bool needs_sequences =
      sequence_rule() || (!exact && (args_.pam || args_.pam5 ||
                                     args_.strands.value_or(Strands::forward) != Strands::forward));
  read_options_ = {
      .format = args_.format,
      .unrecognised = needs_sequences ? std::nullopt
                                      : std::optional(args_.within ? Format::ints : Format::bytes),
      .alphabet = args_.rule == RuleName::protein ? io::Alphabet::protein
                  : exact                         ? io::Alphabet::any
                                                  : io::Alphabet::dna,
      .vocabulary = &vocabulary_,
      .background = options.threads > 1 && args_.plot,
      .on_warning = warn,
      .on_explain = args_.explain ? explain_reading : nullptr,
      .column =
          args_.table.columns.empty() ? std::nullopt : std::optional(args_.table.columns.front())};
  const std::optional<Format> format = files_.emplace(texts_, read_options_).format();
  // With only blank texts, any pattern that could be meant is accepted.
  const bool any_letter = !format && !needs_sequences && !exact &&
                          std::ranges::any_of(args_.patterns, [](const PatternSource& source) {
                            try {
                              if (!source.is_file) io::parse_pattern(source.value, Relation::dna());
                              return false;
                            } catch (const Error&) {
                              return true;
                            }
                          });
  spelling_ = {format.value_or(args_.within                             ? Format::ints
                               : any_letter || (exact && !args_.matrix) ? Format::bytes
                                                                        : Format::fasta),
               read_options_.alphabet, &vocabulary_, warn, read_options_.on_explain};
  check_columns();
}

void Setup::check_columns() const {
  const io::TableOptions& table = args_.table;
  const bool has_file = std::ranges::any_of(args_.patterns, &PatternSource::is_file);
  if (kind_of(spelling_.format) == kind_of(Format::ints)) {
    if (table.columns.size() > 1) refuse("numbers come from one column; give --column once");
    if (table.name_column)
      refuse("--name-column is for tables of sequences; a file of numbers is one pattern");
  } else if (!has_file && (table.name_column || !table.columns.empty())) {
    refuse(
        "there is no table to take a column from; give patterns with -f, or --format ints for a "
        "text of numbers");
  }
}

void Setup::make_relation() {
  const Format format = spelling_.format;
  const bool letters = sequences() || format == Format::bytes;
  const std::string& text = texts_[files_->first()];
  if ((sequence_rule() || args_.matrix) && !letters)
    refuse("{}: it holds {}, but this rule is for letters", text, kind_of(format));
  if (args_.within && (sequences() || format == Format::words))
    refuse("{}: it holds {}, but --within is for numbers", text, kind_of(format));
  if (args_.ignore_case && kind_of(format) == kind_of(Format::ints))
    refuse("{}: it holds numbers, which have no case for -i to ignore", text);

  const Relation::Case letter_case = letters ? case_of(args_) : Relation::Case::sensitive;
  if (args_.within) {
    relation = Relation::within(*args_.within);
  } else if (args_.matrix) {
    relation = Relation::scores(io::read_matrix(*args_.matrix), args_.min_score.value_or(1));
  } else if (args_.relation) {
    relation = io::read_relation(*args_.relation, spelling_);
  } else if (args_.wildcard) {
    const Pattern one = letters ? Pattern(*args_.wildcard)
                                : io::parse_pattern(*args_.wildcard, relation, spelling_);
    if (one.symbols.size() != 1 || !one.is_fixed())
      refuse("--wildcard: '{}' is not one symbol", *args_.wildcard);
    relation = Relation::wildcard(one.symbols.front(), letter_case);
  } else {
    const RuleName rule = args_.rule.value_or(sequences() ? RuleName::dna : RuleName::exact);
    relation = rule == RuleName::dna           ? Relation::dna()
               : rule == RuleName::dna_overlap ? Relation::dna_overlap()
               : rule == RuleName::protein     ? Relation::protein()
                                               : Relation::equality(letter_case);
  }
  if (sequence_rule()) spelling_.format = Format::fasta;  // Even raw bytes are a sequence then.
}

std::vector<io::NamedPattern> Setup::read_primers(const std::string& path) {
  io::PrimerPanel panel = io::read_primers(path, relation, spelling_, args_.table);
  const auto earlier = static_cast<std::uint32_t>(patterns.size());
  for (const PrimerPair pair : panel.pairs)
    pairs.push_back({earlier + pair.forward, earlier + pair.reverse});
  std::ranges::move(panel.pair_names, std::back_inserter(pair_names));
  return std::move(panel.primers);
}

void Setup::read_patterns() {
  if (args_.forward && args_.reverse) {
    pairs.push_back({0, 1});
    pair_names.push_back(*args_.forward + '/' + *args_.reverse);
  }
  for (const PatternSource& source : args_.patterns) {
    if (!source.is_file) {
      names.push_back(source.value);
      patterns.push_back(io::parse_pattern(source.value, relation, spelling_));
      continue;
    }
    for (io::NamedPattern& each :
         args_.command == Command::amplicons
             ? read_primers(source.value)
             : io::read_patterns(source.value, relation, spelling_, args_.table)) {
      names.push_back(std::move(each.name));
      patterns.push_back(std::move(each.pattern));
    }
  }
  for (Pattern& pattern : patterns) {
    if (!pattern.max_mismatches) pattern.max_mismatches = args_.max_mismatches;
  }
}

void Setup::finish_options() {
  if (!relation.has_strands() && args_.strands.value_or(Strands::forward) != Strands::forward) {
    refuse("{}: only the DNA rules have a reverse strand",
           args_.command == Command::amplicons ? "amplicons" : "--strand");
  }
  options.strands = args_.strands.value_or(
      relation.has_strands() && args_.task == Task::search ? Strands::both : Strands::forward);
  options.on_warning = warn;
  if (args_.explain) options.on_explain = say;
  if (args_.pam) options.pam = pam_letters("--pam", *args_.pam);
  if (args_.pam5) options.pam5 = pam_letters("--pam5", *args_.pam5);
}

std::string Setup::pam_letters(std::string_view option, const std::string& typed) const {
  if (!sequences()) {
    refuse("{} is for sequences; put it in the pattern and use --exact-{}", option,
           option == "--pam" ? "suffix" : "prefix");
  }
  if (typed.find_first_of(",;|/") != std::string::npos) {
    refuse(
        "{} takes one PAM; write several in IUPAC codes, as NRG for NGG and NAG, or search once "
        "for each",
        option);
  }
  const Pattern parsed = io::parse_pattern(typed, relation, spelling_);
  if (!parsed.is_fixed()) refuse("{} takes plain letters; put an anchor in the pattern", option);
  std::string letters;
  for (const Symbol symbol : parsed.symbols) {
    if (symbol > UINT8_MAX) refuse("{} takes plain letters; write [AG] as R", option);
    letters += static_cast<char>(symbol);
  }
  return letters;
}

std::string Setup::row_end(size_t file) const {
  return args_.with_file ? '\t' + escaped(texts_[file]) + '\n' : "\n";
}

io::TextReader Setup::open_text(size_t index) {
  io::TextReader reader = files_->open(index);
  // Among sequences, a file of blank lines has no record; it is not a text of line feeds.
  while (!reader.format() && sequences() && reader.next_record()) {
  }
  return reader;
}

}  // namespace gpmatch::cli
