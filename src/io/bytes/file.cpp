#include "io/bytes/file.hpp"

#include "support/fail.hpp"
#include "support/interrupt.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace gpmatch::detail {
namespace {

class FileSource final : public Source {
 public:
  FileSource(std::shared_ptr<File> file, std::optional<u64> offset)
      : file_(std::move(file)), offset_(offset) {}

  size_t read(char* out, size_t size) override {
    const size_t count = file_->read(out, size, offset_);
    if (offset_) *offset_ += count;
    return count;
  }

  // What lies past the size that the file had on opening is read as from a pipe.
  void claim(Chunk& chunk, size_t size) override {
    if (file_->size() && !offset_) offset_ = file_->skip_to_end();
    const size_t count =
        std::min<u64>(size, excess(file_->size().value_or(0), offset_.value_or(0)));
    if (count == 0) return Source::claim(chunk, size);
    chunk.loader = [this, offset = *offset_, count](Chunk& own) { load(own, offset, count); };
    *offset_ += count;
  }

 private:
  void load(Chunk& chunk, u64 offset, size_t size) const {
    for (size_t done = 0; done < size; done = chunk.bytes().size()) {
      const size_t count = file_->read(chunk.room(size - done), size - done, offset + done);
      if (count == 0) {
        fail("{}: byte {}: the file became shorter while it was being read", file_->name(),
             offset + done);
      }
      chunk.grow(count);
    }
  }

  std::shared_ptr<File> file_;
  std::optional<u64> offset_;
};

}  // namespace

File::File(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail("{}: cannot open it: {}", name_, errno_text(errno));
  struct stat status {};
  fstat(descriptor_, &status);
  if (S_ISDIR(status.st_mode)) {
    close(descriptor_);
    fail("{}: it is a directory; name the files in it", name_);
  }
  if (S_ISREG(status.st_mode)) size_ = status.st_size;
  // A larger pipe lets the writer run ahead. It is only a wish, and may be denied.
  if (S_ISFIFO(status.st_mode)) fcntl(descriptor_, F_SETPIPE_SZ, 1 << 20);
}

File::~File() {
  close(descriptor_);
}

size_t File::read(char* out, size_t size, std::optional<u64> offset) {
  if (!size_ && (abandoned_ != nullptr || InterruptScope::active())) wait_for_bytes();
  for (;;) {
    const ssize_t count = offset ? pread(descriptor_, out, size, static_cast<off_t>(*offset))
                                 : ::read(descriptor_, out, size);
    if (count >= 0) {
      bytes_read_ += count;
      return count;
    }
    if (errno != EINTR) failed(errno);
  }
}

u64 File::skip_to_end() {
  const off_t reached = lseek(descriptor_, 0, SEEK_CUR);
  if (reached < 0) failed(errno);
  lseek(descriptor_, 0, SEEK_END);
  return reached;
}

void File::wait_for_bytes() const {
  constexpr int milliseconds = 50;
  for (pollfd wanted{descriptor_, POLLIN, 0}; abandoned_ == nullptr || !*abandoned_;) {
    const int ready = poll(&wanted, 1, milliseconds);
    if (ready > 0 || (ready < 0 && errno != EINTR)) return;
    allow_interrupt();
  }
  failed(ECANCELED);
}

void File::failed(int code) const {
  throw Error(Error::Kind::system, fmt::format("{}: cannot read it: {}", name_, errno_text(code)));
}

std::unique_ptr<Source> file_source(std::shared_ptr<File> file, std::optional<u64> offset) {
  return std::make_unique<FileSource>(std::move(file), offset);
}

std::optional<u64> stored_size(const std::string& path) {
  struct stat status {};
  const int result = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
  return result == 0 && S_ISREG(status.st_mode) ? std::optional<u64>(status.st_size) : std::nullopt;
}

}  // namespace gpmatch::detail
