#include "cli/output/count_writers.hpp"

#include "cli/feed.hpp"
#include "cli/output/rows.hpp"

#include <cstring>

namespace gpmatch::cli {
namespace {

class TableWriter final : public CountWriter {
 public:
  TableWriter(const Setup& setup, OutputFile& output)
      : CountWriter(output), setup_(setup), names_(fields(setup.names)) {
    if (prints_header(setup.arguments()))
      output.write(fmt::format("record\tpattern\tstrand\tstart\tmismatches{}", setup.header_end()));
  }

  void format(const Slice& slice, std::string& bytes) const override {
    const std::string record = field(slice.name);
    const std::string row_end = setup_.row_end(slice.file);
    for_each_count(slice, [&](const Counts& counts, size_t at) {
      (((bytes += record) += names_[counts.pattern]) += sign_of(counts.strand)) += '\t';
      append_number(bytes, slice.position + at + 1, '\t');
      append_number(bytes, counts.values[at], row_end.front());
      if (row_end.size() > 1) bytes.append(row_end, 1);
    });
  }

 private:
  const Setup& setup_;
  std::vector<std::string> names_;
};

class NpyWriter final : public CountWriter {
 public:
  explicit NpyWriter(OutputFile& output) : CountWriter(output) {
    output.reserve_ahead();
    output.write(header());
  }

  void format(const Slice& slice, std::string& bytes) const override {
    if (slice.counts.size() == 1) return append_raw(bytes, slice.counts.front().values);
    for_each_count(slice, [&](const Counts& counts, size_t at) {
      append_raw(bytes, counts.values.subspan(at, 1));
    });
  }

  void write(std::string_view bytes) override {
    values_ += bytes.size() / sizeof(std::uint32_t);
    output_.write(bytes);
  }

  void finish() override { output_.rewrite_start(header()); }

 private:
  /// Always 128 bytes, so that the length can be filled in at the end.
  [[nodiscard]] std::string header() const {
    using namespace std::string_literals;
    return "\x93NUMPY\x01\x00\x76\x00"s +
           fmt::format("{:<117}\n",
                       fmt::format("{{'descr': '<u4', 'fortran_order': False, 'shape': ({},), }}",
                                   values_));
  }

  std::uint64_t values_ = 0;
};

/// A line for each run of equal counts. Runs cross slices, so each slice's first and last run are
/// passed on as numbers, to be joined in order, and only the lines between are made in parallel.
class BedgraphWriter final : public CountWriter {
 public:
  BedgraphWriter(const Setup& setup, OutputFile& output) : CountWriter(output) {
    std::string title = escaped(setup.names.front().substr(0, 60));
    std::erase(title, '"');
    output.write(
        fmt::format("track type=bedGraph name=\"{}\" description=\"mismatches\"\n", title));
  }

  void format(const Slice& slice, std::string& bytes) const override {
    const auto values = slice.counts.front().values;
    const std::string record = field(slice.name);
    const size_t start = bytes.size();
    bytes.append(sizeof(Piece), '\0') += record;
    Piece piece{.name_size = record.size()};
    for (size_t begin = 0, end = 0; begin < values.size(); begin = end) {
      while (end < values.size() && values[end] == values[begin]) ++end;
      const Run run{slice.file, slice.record, slice.position + begin, slice.position + end,
                    values[begin]};
      if (begin == 0) {
        piece.first = run;
      } else if (end == values.size()) {
        piece.last = run;
      } else {
        append_line(bytes, record, run);
      }
    }
    piece.lines_size = bytes.size() - start - sizeof piece - record.size();
    std::memcpy(&bytes[start], &piece, sizeof piece);
  }

  void write(std::string_view bytes) override {
    for (Piece piece; !bytes.empty();
         bytes.remove_prefix(sizeof piece + piece.name_size + piece.lines_size)) {
      std::memcpy(&piece, bytes.data(), sizeof piece);
      if (open_.end > 0 && open_.file == piece.first.file && open_.record == piece.first.record &&
          open_.value == piece.first.value) {
        open_.end = piece.first.end;
      } else {
        finish();
        open_ = piece.first;
        open_name_ = bytes.substr(sizeof piece, piece.name_size);
      }
      if (piece.last.end == 0) continue;
      finish();
      output_.write(bytes.substr(sizeof piece + piece.name_size, piece.lines_size));
      open_ = piece.last;
    }
  }

  void finish() override {
    std::string line;
    if (open_.end > 0) append_line(line, open_name_, open_);
    output_.write(line);
    open_ = {};
  }

 private:
  /// There is no run if `end` is 0.
  struct Run {
    size_t file = 0;
    std::uint64_t record = 0;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    std::uint64_t value = 0;
  };

  /// Followed by the record's name and the lines.
  struct Piece {
    Run first{};
    Run last{};
    size_t name_size = 0;
    size_t lines_size = 0;
  };

  static void append_line(std::string& out, std::string_view record, const Run& run) {
    out += record;
    append_number(out, run.begin, '\t');
    append_number(out, run.end, '\t');
    append_number(out, run.value, '\n');
  }

  Run open_;
  std::string open_name_;
};

}  // namespace

std::unique_ptr<CountWriter> CountWriter::make(const Setup& setup, OutputFile& output) {
  const Arguments& arguments = setup.arguments();
  const bool npy = arguments.output && arguments.output->ends_with(".npy");
  if (arguments.shard && (npy || arguments.bedgraph || arguments.plot)) {
    refuse(
        "--shard cannot go with .npy, --bedgraph or --plot, whose parts would not join up; shard "
        "the table");
  }
  if (arguments.with_file && (npy || arguments.bedgraph))
    refuse("--with-file adds a column to the table, and .npy and --bedgraph have no room for one");
  if (npy && arguments.bedgraph)
    refuse("--bedgraph writes text; give the file another name than .npy");
  if (npy && !output.can_rewrite())
    refuse("{}: a NumPy array can only be written to a regular file", *arguments.output);
  if (arguments.bedgraph && (setup.patterns.size() > 1 || setup.options.strands == Strands::both)) {
    refuse(
        "--bedgraph holds one value for each position; make a track for each pattern and strand");
  }
  if (npy) return std::make_unique<NpyWriter>(output);
  if (arguments.bedgraph) return std::make_unique<BedgraphWriter>(setup, output);
  return std::make_unique<TableWriter>(setup, output);
}

}  // namespace gpmatch::cli
