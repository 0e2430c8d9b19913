#pragma once

#include <sys/types.h>

#include <optional>
#include <string>

namespace gpmatch::cli {

/// Thrown when the reader of a pipe has gone. It is no fault, and ends the program quietly.
struct PipeClosed {};

/// Standard output, or a file that appears under its name only once it is complete.
class OutputFile {
 public:
  explicit OutputFile(const std::optional<std::string>& path);
  /// Removes the file unless it was committed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  /// Replaces the first bytes. Only a file that `can_rewrite` allows it.
  void rewrite_start(std::string_view bytes);
  [[nodiscard]] bool can_rewrite() const { return !partial_.empty(); }
  [[nodiscard]] bool is_terminal() const { return terminal_; }
  /// For a large file: takes disk space in long steps, which makes writing it cheaper.
  void reserve_ahead() { reserves_ = true; }
  void commit();

 private:
  void flush();
  void reserve();
  void write_through(std::string_view bytes);
  [[noreturn]] void failed() const;

  std::string name_ = "standard output";
  std::string target_;
  std::string partial_;
  int descriptor_ = 1;
  bool terminal_ = false;
  bool begun_ = false;
  bool appeared_ = false;
  bool reserves_ = false;
  off_t written_ = 0;
  off_t reserved_ = 0;
  std::string pending_;
};

/// Makes a signal remove partial files and say so, and makes a failed write an error to report.
void handle_signals();

}  // namespace gpmatch::cli
