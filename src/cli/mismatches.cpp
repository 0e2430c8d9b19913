// gpmatch mismatches.
#include "cli/commands.hpp"
#include "cli/feed.hpp"
#include "cli/output/count_writers.hpp"
#include "cli/output/plot.hpp"

namespace gpmatch::cli {

void run_mismatches(const Arguments& arguments) {
  Setup setup(arguments);
  OutputFile output(arguments.output);
  const auto writer = CountWriter::make(setup, output);
  std::optional<OutputFile> plot_file;
  if (arguments.plot) plot_file.emplace(arguments.plot);
  Plot plot;

  const Matcher matcher(setup.relation, setup.patterns, setup.options);
  const Sink sink{[&](const Slice& slice, std::string& bytes) {
                    writer->format(slice, bytes);
                    if (plot_file) plot.add(slice);
                  },
                  [&](std::string_view bytes) {
                    writer->write(bytes);
                    return true;
                  }};
  run_over_texts(setup, matcher, sink, plot_file.has_value());
  writer->finish();
  if (plot_file) {
    plot_file->write(plot.svg(setup.names));
    plot_file->commit();
  }
  output.commit();
}

}  // namespace gpmatch::cli
