#include "cli/output/output_file.hpp"

#include "cli/messages.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <random>
#include <utility>

namespace gpmatch::cli {
namespace {

namespace fs = std::filesystem;

/// For the signal handler: the table and the plot.
std::array<std::atomic<const char*>, 2> partial_files{};

void swap_partial_file(const char* from, const char* to) {
  for (auto& slot : partial_files) {
    if (const char* expected = from; slot.compare_exchange_strong(expected, to)) return;
  }
}

void on_signal(int number) {
  for (const auto& slot : partial_files) {
    if (const char* path = slot) unlink(path);
  }
  constexpr std::string_view message =
      "\ngpmatch: interrupted by a signal; the output is incomplete\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, message.data(), message.size());
  std::signal(number, SIG_DFL);
  std::raise(number);
}

std::string last_error() {
  return std::generic_category().message(errno);
}

/// Where a chain of symbolic links ends, so that the rename replaces the file and not the link.
fs::path followed(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops)
    path = path.parent_path() / fs::read_symlink(path, error);
  return path;
}

}  // namespace

void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU}) {
    if (std::signal(number, on_signal) == SIG_IGN) std::signal(number, SIG_IGN);  // As under nohup.
  }
}

OutputFile::OutputFile(const std::optional<std::string>& path) {
  if (path && *path != "-" && *path != "/dev/stdout") {
    name_ = *path;
    struct stat existing {};
    const bool exists = stat(path->c_str(), &existing) == 0;
    if (path->empty() || (exists && !S_ISREG(existing.st_mode))) {
      descriptor_ = open(path->c_str(), O_WRONLY | O_CLOEXEC);
    } else {
      const fs::path target = followed(*path);
      target_ = target;
      partial_ =
          target.parent_path() / fmt::format(".gpmatch-{:08x}.partial", std::random_device()());
      swap_partial_file(nullptr, partial_.c_str());
      descriptor_ = open(partial_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (descriptor_ >= 0 && exists) fchmod(descriptor_, existing.st_mode & 0777);
    }
    if (descriptor_ < 0) {
      if (!partial_.empty()) swap_partial_file(partial_.c_str(), nullptr);
      refuse("{}: cannot write there: {}", name_, last_error());
    }
  }
  terminal_ = isatty(descriptor_) == 1;
}

OutputFile::~OutputFile() {
  // Output that has begun to appear goes on up to the error, however it was cut into pieces.
  if (appeared_ && partial_.empty()) {
    try {
      flush();
    } catch (...) {  // The error that is on its way matters more.
    }
  }
  if (descriptor_ > STDERR_FILENO) close(descriptor_);
  if (partial_.empty()) return;
  unlink(partial_.c_str());
  swap_partial_file(partial_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) {
  // The header waits for the first rows, so that a refused input leaves no output at all.
  constexpr size_t small = size_t{1} << 14;
  const bool first = !std::exchange(begun_, true);
  if (bytes.size() < small && (first || !terminal_)) {
    pending_ += bytes;
    if (pending_.size() >= small) flush();
    return;
  }
  flush();
  write_through(bytes);
}

void OutputFile::flush() {
  write_through(std::exchange(pending_, {}));
}

// If it fails, so may a write, which will say why.
void OutputFile::reserve() {
  constexpr off_t step = off_t{16} << 20;
  if (!reserves_ || written_ < std::max(step, reserved_)) return;
  reserved_ = written_ + step;
  reserves_ = fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, written_, step) == 0;
}

void OutputFile::write_through(std::string_view bytes) {
  reserve();
  written_ += std::ssize(bytes);
  if (terminal_) show_status("");
  appeared_ = appeared_ || !bytes.empty();
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno == EPIPE) throw PipeClosed();
    if (count < 0 && errno != EINTR) failed();
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OutputFile::rewrite_start(std::string_view bytes) {
  flush();
  if (pwrite(descriptor_, bytes.data(), bytes.size(), 0) != std::ssize(bytes)) failed();
}

void OutputFile::commit() {
  flush();
  if (partial_.empty()) return;
  if (reserved_ > written_ && ftruncate(descriptor_, written_) != 0) failed();
  // A network file system may report a full disk only on closing.
  if (close(std::exchange(descriptor_, -1)) != 0 || rename(partial_.c_str(), target_.c_str()) != 0)
    failed();
  swap_partial_file(partial_.c_str(), nullptr);
  partial_.clear();
}

void OutputFile::failed() const {
  throw Error(Error::Kind::system, fmt::format("{}: cannot write: {}", name_, last_error()));
}

}  // namespace gpmatch::cli
