// NumPy's .npy format: a magic string, a version, and a Python dictionary that describes the data.
#include "io/bytes/text.hpp"
#include "io/texts/integers.hpp"
#include "io/texts/parser.hpp"

#include <algorithm>
#include <charconv>

namespace gpmatch::detail {
namespace {

class NpyParser final : public WholeFileParser {
 public:
  explicit NpyParser(Input& input) : input_(input) {
    const std::string header = read_header();
    read_type(field(header, "descr", '\'', '\''));
    std::string_view shape = field(header, "shape", '(', ')');
    const auto [end, error] = std::from_chars(shape.data(), shape.data() + shape.size(), declared_);
    const std::string_view rest = trimmed(shape.substr(end - shape.data()));
    if (error != std::errc() || (rest != "," && rest != "L,")) {
      fail(
          "{}: header: the array's shape is {}, but it must have one dimension; save array.ravel()",
          input_.name(), in_quotes(shape));
    }
  }

  [[nodiscard]] SymbolType type() const override {
    return width_ == 8 ? numbers_.type() : SymbolType{static_cast<u8>(width_), signed_};
  }

  Symbols read() override {
    const std::string_view bytes = input_.peek(width_);
    if (taken_ == declared_) {
      if (!bytes.empty())
        input_.fail_at_byte(
            "there is data after the {} values that the header declares; save one array to a file",
            declared_);
      return {};
    }
    const size_t count = std::min<u64>(bytes.size() / width_, declared_ - taken_);
    if (count == 0)
      input_.fail_at_byte(
          "the file ends after {} of the {} values that its header declares; it is truncated, so "
          "save it again",
          taken_, declared_);
    piece_.assign(bytes.substr(0, count * width_));
    for (size_t at = 0; big_endian_ && at < piece_.size(); at += width_)
      std::reverse(&piece_[at], &piece_[at] + width_);
    if (width_ == 8) narrow(count);
    input_.consume(piece_.size());
    taken_ += count;
    return width_ == 8 ? numbers_.symbols() : Symbols(piece_.data(), count, type());
  }

  [[nodiscard]] u64 declared_length() const override { return declared_; }

 private:
  std::string read_header() {
    constexpr size_t longest = size_t{1} << 16;
    const std::string_view start = input_.peek(12);
    if (start.size() < 12 || !start.starts_with("\x93NUMPY") || start[6] < 1 || start[6] > 3) {
      input_.fail_at_byte("this is not a NumPy array; save it with numpy.save");
    }
    const size_t size_bytes = start[6] == 1 ? 2 : 4;
    u32 size = 0;
    std::memcpy(&size, &start[8], size_bytes);
    input_.consume(8 + size_bytes);
    if (size > longest || input_.peek(size).size() < size)
      input_.fail_at_byte("the NumPy header is damaged or truncated; save the array again");
    std::string header(input_.buffered().substr(0, size));
    input_.consume(size);
    std::ranges::replace(header, '"', '\'');
    return header;
  }

  /// The text between `open` and `close` in the value of `key`.
  [[nodiscard]] std::string_view field(std::string_view header, std::string_view key, char open,
                                       char close) const {
    header.remove_prefix(std::min(header.size(), header.find(fmt::format("'{}'", key))));
    header = trimmed(header.substr(std::min(header.size(), header.find(':') + 1)));
    const size_t end = header.find(close, 1);
    if (!header.starts_with(open) || end == std::string_view::npos) {
      fail("{}: header: it has no plain '{}'; save a 1-D integer array with numpy.save",
           input_.name(), key);
    }
    return header.substr(1, end - 1);
  }

  void read_type(std::string_view type) {
    if (type.size() != 3 || std::string_view("<>|=").find(type[0]) == std::string_view::npos ||
        (type[1] != 'i' && type[1] != 'u') ||
        std::string_view("1248").find(type[2]) == std::string_view::npos) {
      fail(
          "{}: header: the array's type is {}{}, not an integer type; convert it with "
          "astype('int32')",
          input_.name(), in_quotes(type),
          type.size() > 1 && type[1] == 'f' ? " (floating point)" : "");
    }
    big_endian_ = type[0] == '>';
    signed_ = type[1] == 'i';
    width_ = static_cast<size_t>(type[2] - '0');
  }

  void narrow(size_t count) {
    numbers_.clear();
    for (size_t index = 0; index < count; ++index) {
      i64 value = 0;
      std::memcpy(&value, &piece_[8 * index], 8);
      const bool wrapped = !signed_ && value < 0;
      if (const auto problem = numbers_.add(wrapped ? INT64_MAX : value); !problem.empty()) {
        input_.consume(8 * index);
        input_.fail_at_byte(
            "the value at index {}, {}, {}", taken_ + index,
            wrapped ? std::to_string(static_cast<u64>(value)) : std::to_string(value), problem);
      }
    }
  }

  Input& input_;
  size_t width_ = 1;
  bool signed_ = false;
  bool big_endian_ = false;
  u64 declared_ = 0;
  u64 taken_ = 0;
  std::string piece_;
  NarrowedNumbers numbers_;
};

}  // namespace

std::unique_ptr<Parser> npy_parser(Input& input) {
  return std::make_unique<NpyParser>(input);
}

}  // namespace gpmatch::detail
