// gpmatch grep.
#include "cli/commands.hpp"
#include "cli/feed.hpp"
#include "cli/messages.hpp"
#include "cli/output/output_file.hpp"

namespace gpmatch::cli {

void run_grep(const Arguments& arguments) {
  const std::string path = arguments.output.value_or("");
  for (const std::string_view ending : {".zst", ".xz", ".bz2"}) {
    if (path.ends_with(ending)) refuse("{}: only bgzip can be written; end the name in .gz", path);
  }
  const GrepOptions options{.invert = arguments.invert,
                            .bgzip = path.ends_with(".gz") || path.ends_with(".bgz")};
  Setup setup(arguments);
  OutputFile output(arguments.output);
  const Matcher matcher(setup.relation, setup.patterns, setup.options);
  const auto write = [&](std::string_view bytes) {
    output.write(bytes);
    return true;
  };
  run_over_texts(
      setup, [&](std::uint64_t length) { return matcher.plan(Task::search, length); },
      [&](const ShowProgress& show) { return matcher.grep(setup.files(), write, options, show); });
  output.commit();
}

}  // namespace gpmatch::cli
