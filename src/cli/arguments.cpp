// The options, and the help that describes them.
#include "cli/arguments.hpp"

#include "cli/messages.hpp"
#include "cli/values.hpp"

#include <CLI/CLI.hpp>

namespace gpmatch::cli {
namespace {

constexpr const char* search_examples = R"(Examples:
  gpmatch search -k 2 -p GTGYCAGCMGCCGCGGTAA genome.fa.gz
  gpmatch search -k 3 -f guides.csv --pam NGG --count genome.fa
  gpmatch search -k 3 --indels 1 -f guides.csv --pam NGG genome.fa
  gpmatch search --rule protein -p 'C-x(2,4)-C-x(12)-H-x(3,5)-H' proteins.fa
  gpmatch search --within 40 -k 5 -f pulse.txt signal.npy

Positions count from 1 and include both ends. Exit status: 0 finished, with or without
hits; 2 bad usage or bad input; 1 anything else.)";

constexpr const char* amplicons_examples = R"(Examples:
  gpmatch amplicons --forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT genome.fa.gz
  gpmatch amplicons -f scheme.primer.bed -k 2 --exact-suffix 3 --cross --count genome.fa)";

constexpr const char* grep_examples = R"(Examples:
  gpmatch grep --edits 2 -p AGATCGGAAGAGCACACGTC -o adapters.fq.gz reads.fq.gz
  gpmatch grep -v -k 1 -f vectors.fa contigs.fa

The exit status is 0 even if no record is kept.)";

constexpr const char* mismatches_examples = R"(Examples:
  gpmatch mismatches -f repeat.fa -o counts.npy genome.fa
  gpmatch mismatches -f repeat.fa --bedgraph --plot dips.svg -o track.bedgraph genome.fa)";

constexpr const char* bench_examples = R"(Examples:
  gpmatch bench
  gpmatch bench --task mismatches -f repeat.fa --json genome.fa)";

/// Declares the options of one command.
class Declarer {
 public:
  Declarer(CLI::App& app, Arguments& arguments) : app_(app), args_(arguments) {}

  void inputs(bool primers) {
    app_.add_option("TEXT", args_.texts,
                    "Files to read, plain or compressed; none or - is standard input")
        ->type_name("");
    group_ = "Patterns and texts";
    if (primers) {
      text("--forward", "SEQ", "A forward primer, 5' to 3'", args_.forward);
      text("--reverse", "SEQ", "Its reverse primer, 5' to 3'", args_.reverse);
    } else {
      repeatable("-p,--pattern", "PATTERN", "A pattern; may be repeated");
    }
    repeatable("-f,--pattern-file", "FILE",
               primers ? "A table of name, forward and reverse, or primers named _LEFT and _RIGHT, "
                         "or _F and _R; may be repeated"
                       : "Patterns as FASTA, a list or a table; may be repeated");
    repeatable("--column", "NAME|N",
               "The column of a table with the patterns, or with a text's numbers; may be repeated "
               "for patterns");
    text("--name-column", "NAME|N", "The column that names the patterns", args_.table.name_column);
    value("--format", "FORMAT",
          "fasta, fastq, genbank, embl, 2bit, bytes, words, ints or npy (default: by content)",
          [this](auto o, auto t) {
            args_.format = static_cast<io::Format>(one_of(
                o, t,
                {"fasta", "fastq", "bytes", "words", "ints", "npy", "genbank", "embl", "2bit"}));
          });

    group_ = "Relation (at most one)";
    value("--rule", "RULE", "dna, dna-overlap, protein or exact (default: dna for sequences)",
          [this](auto o, auto t) {
            args_.rule =
                static_cast<RuleName>(one_of(o, t, {"dna", "dna-overlap", "protein", "exact"}));
          });
    text("--wildcard", "C", "With exact: C matches everything, in pattern and text",
         args_.wildcard);
    flag("-i,--ignore-case", "With exact: ignore case", args_.ignore_case);
    value("--within", "D", "Numbers match if they differ by at most D",
          [this](auto o, auto t) { args_.within = whole_number(o, t, 0, INT64_MAX); });
    text("--matrix", "FILE", "Letters match if they score enough in this NCBI-style matrix",
         args_.matrix);
    value("--min-score", "S", "The least score that matches (default: 1)",
          [this](auto o, auto t) { args_.min_score = real_number(o, t); });
    text("--relation", "FILE", "Lines of a pattern symbol, then what it matches", args_.relation);

    group_ = "Alignments";
    if (!primers) {
      value("--strand", "WHICH", "both, forward or reverse (default: search both, else forward)",
            [this](auto o, auto t) {
              args_.strands = static_cast<Strands>(one_of(o, t, {"forward", "reverse", "both"}));
            });
    }
    flag("--circular", "Alignments wrap round the end of each record", args_.options.circular);
  }

  void hit_limits() {
    value("-k,--max-mismatches", "N", "At most N mismatches (default: 0)",
          [this](auto o, auto t) { args_.max_mismatches = small(o, t, 0); });
    value("--edits", "N", "At most N mismatches and indels together: edit distance",
          [this](auto o, auto t) { args_.options.max_edits = small(o, t, 0); });
    value("--indels", "N", "At most N inserted or deleted symbols; on top of -k, or within --edits",
          [this](auto o, auto t) { args_.options.max_indels = small(o, t, 0); });
    flag("--all-ends", "With indels: a row for every end, not only for the best nearby",
         args_.options.all_ends);
    value("--exact-prefix", "N", "The pattern's first N symbols must match",
          [this](auto o, auto t) { args_.options.exact_prefix = small(o, t, 0); });
    value("--exact-suffix", "N", "The pattern's last N symbols must match",
          [this](auto o, auto t) { args_.options.exact_suffix = small(o, t, 0); });
    text("--pam", "SEQ", "Append SEQ to every pattern; it must match", args_.pam);
    text("--pam5", "SEQ", "Put SEQ before every pattern; it must match", args_.pam5);
  }

  void best() {
    value("--best", "N", "Each pattern's N hits with the fewest edits",
          [this](auto o, auto t) { args_.options.best = small(o, t, 1); });
  }

  void running() {
    group_ = "Running";
    value("--engine", "NAME", "auto (default), or one that 'gpmatch info' lists",
          [this](auto o, auto t) {
            std::vector<Engine> all = engines();
            all.insert(all.begin(), Engine::automatic);
            std::vector<std::string_view> names(all.size());
            std::ranges::transform(all, names.begin(), [](Engine engine) { return name(engine); });
            args_.options.engine = all[one_of(o, t, names)];
          });
    value("--device", "WHERE", "auto (default), cpu or gpu", [this](auto o, auto t) {
      args_.options.device = static_cast<Device>(one_of(o, t, {"auto", "cpu", "gpu"}));
    });
    value("--epsilon", "E", "Let counts be as low as 1 - E times the true ones",
          [this](auto o, auto t) { args_.options.epsilon = probability(o, t); });
    value("--rng-seed", "N", "Fix the hash engines' random choices",
          [this](auto o, auto t) { args_.options.seed = whole_number(o, t, 0, UINT64_MAX); });
    value("--failure-probability", "P", "The hash engines' chance of error (default: 1e-6)",
          [this](auto o, auto t) { args_.options.failure_probability = probability(o, t); });
    value("-t,--threads", "N", "Threads (default: the cores that the process may use)",
          [this](auto o, auto t) { args_.options.threads = small(o, t, 1); });
    value("--memory", "SIZE", "The budget for working memory (default: up to 4G)",
          [this](auto o, auto t) { args_.options.memory_limit = byte_size(o, t); });
  }

  void explain() {
    flag("--explain", "Say how each file is read, and the plan, on standard error", args_.explain);
  }

  void shard() {
    value("--shard", "I/N", "Do part I of N; the parts' outputs join into the whole",
          [this](auto o, auto t) { args_.shard = shard_of(o, t); });
  }

  void search_output() {
    app_.add_flag_callback(
            "--no-verify", [this] { args_.options.verify = false; },
            "Print a hash engine's candidates unchecked (k = 0)")
        ->group(group_);
    output("Write to FILE, which appears only when complete");
    with_file();
    flag("--best-per-record", "Only each record's hits with the fewest edits",
         args_.options.best_per_record);
    flag("--no-matched", "Leave out the matched text", args_.no_matched);
    flag("--bed", "BED6, with the edits as the score", args_.bed);
    flag("--count", "The number of hits of each pattern, by edits", args_.count);
  }

  void amplicons_output() {
    group_ = "Products";
    value("--min-length", "N", "The shortest product (default: 1)",
          [this](auto o, auto t) { args_.products.min_length = small(o, t, 0); });
    value("--max-length", "N", "The longest product (default: 5000)",
          [this](auto o, auto t) { args_.products.max_length = small(o, t, 0); });
    flag("--cross", "Also pair every primer with every other, and with itself",
         args_.products.cross);
    output("Write to FILE, which appears only when complete");
    with_file();
    flag("--bed", "BED6, with both primers' edits as the score", args_.bed);
    flag("--fasta", "The products, in the forward primer's direction", args_.fasta);
    flag("--count", "The number of products of each pair", args_.count);
  }

  void grep_output() {
    output("Write to FILE; a name ending in .gz gives bgzip");
    flag("-v,--invert-match", "Keep the records that have no hit", args_.invert);
  }

  void mismatches_output() {
    output("Write to FILE; a name ending in .npy gives a NumPy array");
    with_file();
    flag("--bedgraph", "A track for a genome browser", args_.bedgraph);
    text("--plot", "FILE.svg", "Also draw the fewest mismatches along each record", args_.plot);
  }

  void bench_output() {
    value("--task", "TASK", "For your own text: search (default) or mismatches",
          [this](auto o, auto t) {
            args_.task = static_cast<Task>(one_of(o, t, {"search", "mismatches"}));
          });
    value("--repeats", "N", "Timed runs of each engine (default: 5)",
          [this](auto o, auto t) { args_.repeats = small(o, t, 1); });
    value("--time-limit", "SECONDS", "Skip engines estimated to take longer (default: 0.5)",
          [this](auto o, auto t) { args_.time_limit = real_number(o, t); });
    output("Write to FILE");
    flag("--json", "JSON in place of the table", args_.json);
  }

 private:
  using Take = std::function<void(std::string_view option, std::string_view text)>;

  static std::uint32_t small(std::string_view option, std::string_view text, unsigned least) {
    return static_cast<std::uint32_t>(whole_number(option, text, least, UINT32_MAX));
  }

  void value(const std::string& names, const char* type, const char* help, const Take& take) {
    const std::string shown = names.substr(0, names.find(','));
    app_.add_option_function<std::string>(
            names, [shown, take](const std::string& given) { take(shown, given); }, help)
        ->type_name(type)
        ->group(group_);
  }

  void text(const char* names, const char* type, const char* help,
            std::optional<std::string>& target) {
    value(names, type, help, [&target](auto, auto given) { target = given; });
  }

  void flag(const char* names, const char* help, bool& target) {
    app_.add_flag(names, target, help)->group(group_);
  }

  void repeatable(const char* names, const char* type, const char* help) {
    app_.add_option(names, CLI::callback_t(), help)
        ->type_name(type)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->group(group_);
  }

  void with_file() {
    flag("--with-file", "Add a last column with the text's path", args_.with_file);
  }

  void output(const char* help) {
    group_ = "Output";
    text("-o,--output", "FILE", help, args_.output);
  }

  CLI::App& app_;
  Arguments& args_;
  std::string group_;
};

/// -p and -f, in the order in which they were typed.
std::vector<PatternSource> pattern_sources(const CLI::App& command) {
  std::vector<PatternSource> sources;
  std::array<size_t, 2> taken{};
  for (const CLI::Option* option : command.parse_order()) {
    const bool is_file = option->check_sname("f");
    if (is_file || option->check_sname("p"))
      sources.push_back({is_file, option->results().at(taken[is_file ? 1 : 0]++)});
  }
  return sources;
}

/// They come first among the patterns.
void add_typed_primers(Arguments& arguments) {
  if (arguments.forward && arguments.reverse) {
    arguments.patterns.insert(arguments.patterns.begin(),
                              {{false, *arguments.forward}, {false, *arguments.reverse}});
  } else if (arguments.forward || arguments.reverse) {
    refuse("the primer has no mate; give both --forward and --reverse");
  } else if (arguments.patterns.empty()) {
    refuse("there are no primers; give --forward and --reverse, or -f FILE");
  }
  arguments.strands = Strands::both;
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* values, std::string& reply) {
  Arguments arguments;
  CLI::App app(
      "Generalised pattern matching: any rule for which symbols match, with mismatches and indels.",
      "gpmatch");
  app.get_formatter()->column_width(29);
  app.set_version_flag("--version", fmt::format("gpmatch {}", version()));
  app.require_subcommand(0, 1);
  const std::array commands{
      app.add_subcommand("search", "Find the hits")->footer(search_examples),
      app.add_subcommand("amplicons", "Find the products of primer pairs")
          ->footer(amplicons_examples),
      app.add_subcommand("grep", "Keep the FASTA or FASTQ records that have a hit")
          ->footer(grep_examples),
      app.add_subcommand("mismatches", "Count the mismatches of every alignment")
          ->footer(mismatches_examples),
      app.add_subcommand("info", "Show the version, the vector target, the engines and the GPU"),
      app.add_subcommand("bench", "Time engines and devices side by side")->footer(bench_examples)};
  app.footer(
      "Example:\n  gpmatch search -k 2 -p GTGYCAGCMGCCGCGGTAA genome.fa.gz\n\n'gpmatch COMMAND "
      "--help' lists a command's options.");

  Declarer search(*commands[0], arguments);
  Declarer amplicons(*commands[1], arguments);
  Declarer grep(*commands[2], arguments);
  Declarer mismatches(*commands[3], arguments);
  Declarer bench(*commands[5], arguments);
  for (Declarer* each : {&search, &amplicons, &grep, &mismatches, &bench}) {
    each->inputs(each == &amplicons);
    if (each != &mismatches) each->hit_limits();
    if (each == &search || each == &bench) each->best();
    each->running();
    if (each != &bench) each->explain();
    if (each == &search || each == &mismatches) each->shard();
  }
  search.search_output();
  amplicons.amplicons_output();
  grep.grep_output();
  mismatches.mismatches_output();
  bench.bench_output();

  try {
    app.parse(count, values);
  } catch (const CLI::CallForHelp&) {
    reply = app.help();
    return std::nullopt;
  } catch (const CLI::CallForVersion& error) {
    reply = fmt::format("{}\n", error.what());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    refuse("{}; see 'gpmatch {}--help'", error.what(),
           chosen.empty() ? "" : chosen.front()->get_name() + " ");
  }
  const auto* chosen =
      std::ranges::find_if(commands, [](const CLI::App* command) { return command->parsed(); });
  if (chosen == commands.end())
    refuse(
        "give a command: search, amplicons, grep, mismatches, info or bench; see 'gpmatch --help'");
  arguments.command = static_cast<Command>(chosen - commands.begin());
  if (arguments.command == Command::mismatches) arguments.task = Task::mismatches;
  arguments.patterns = pattern_sources(**chosen);
  if (const CLI::Option* columns = (*chosen)->get_option_no_throw("--column"))
    arguments.table.columns = columns->results();
  if (arguments.command == Command::amplicons) add_typed_primers(arguments);
  arguments.table.may_guess_k = !arguments.max_mismatches;
  return arguments;
}

}  // namespace gpmatch::cli
