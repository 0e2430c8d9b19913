#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/output/output_file.hpp"

namespace gpmatch::cli {
namespace {

std::string describe_installation() {
  const Machine cpu = machine();
  std::string out =
      fmt::format("version: {}\nvector target: {}\nvector targets:", version(), cpu.vector_target);
  for (const std::string& target : cpu.vector_targets) out += ' ' + target;
  out += fmt::format("\nthreads: {}\nengines:", cpu.threads);
  for (const Engine engine : engines()) out += fmt::format(" {}", name(engine));
  const Gpu device = gpu();
  out += fmt::format("\ngpu: {}{}\n", device.usable ? "" : "none: ", device.description);
  return device.usable ? out + fmt::format("gpu measured: {}\n", gpu_measurements()) : out;
}

void run(int count, const char* const* values) {
  std::string reply;
  if (const auto arguments = parse_arguments(count, values, reply)) {
    switch (arguments->command) {
      case Command::search:
        return run_search(*arguments);
      case Command::amplicons:
        return run_amplicons(*arguments);
      case Command::grep:
        return run_grep(*arguments);
      case Command::mismatches:
        return run_mismatches(*arguments);
      case Command::bench:
        return run_bench(*arguments);
      case Command::info:
        reply = describe_installation();
    }
  }
  OutputFile output(std::nullopt);
  output.write(reply);
  output.commit();
}

int failure(std::string_view message, int status) {
  say(fmt::format("gpmatch: {}", message));
  return status;
}

}  // namespace
}  // namespace gpmatch::cli

int main(int argc, char** argv) {
  using namespace gpmatch;
  cli::handle_signals();
  try {
    cli::run(argc, argv);
    return 0;
  } catch (const cli::PipeClosed&) {
    return 0;
  } catch (const Error& error) {
    return cli::failure(error.what(), error.kind() == Error::Kind::input ? 2 : 1);
  } catch (const std::bad_alloc&) {
    return cli::failure("out of memory; lower --memory or -t", 1);
  } catch (const std::exception& error) {
    return cli::failure(error.what(), 1);
  }
}
