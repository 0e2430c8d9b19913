// The forms in which the mismatches of every alignment are written.
#pragma once

#include "cli/output/output_file.hpp"
#include "cli/setup.hpp"

namespace gpmatch::cli {

class CountWriter {
 public:
  /// The writer that the arguments ask for. It has written its header.
  static std::unique_ptr<CountWriter> make(const Setup& setup, OutputFile& output);
  virtual ~CountWriter() = default;

  /// As the two halves of a `Sink`.
  virtual void format(const Slice& slice, std::string& bytes) const = 0;
  virtual void write(std::string_view bytes) { output_.write(bytes); }
  virtual void finish() {}

 protected:
  explicit CountWriter(OutputFile& output) : output_(output) {}

  OutputFile& output_;
};

}  // namespace gpmatch::cli
