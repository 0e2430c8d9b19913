#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ranges>
#include <string_view>
#include <type_traits>

namespace gpmatch {

/// The value of one symbol. Symbols compare by value, whatever type they are stored in.
using Symbol = std::int64_t;

/// An 8-, 16- or 32-bit integer type.
template <class T>
concept SymbolInteger = std::integral<T> && !std::same_as<T, bool> && sizeof(T) <= 4;

/// How the symbols of a text are stored. Plain `char` counts as unsigned, from 0 to 255.
struct SymbolType {
  std::uint8_t bytes = 1;
  bool is_signed = false;

  template <SymbolInteger T>
  static constexpr SymbolType of() {
    return {sizeof(T), std::is_signed_v<T> && !std::same_as<T, char>};
  }

  friend bool operator==(SymbolType, SymbolType) = default;
};

/// A view of a string, or of a contiguous range of 8-, 16- or 32-bit integers. It owns nothing.
class Symbols {
 public:
  Symbols() = default;
  Symbols(const void* data, std::size_t size, SymbolType type)
      : data_(data), size_(size), type_(type) {}

  /// A string up to its terminating zero.
  Symbols(const char* text) : Symbols(std::string_view(text)) {}

  template <std::ranges::contiguous_range Range>
  requires SymbolInteger<std::ranges::range_value_t<Range>> &&
      (!std::is_convertible_v<const Range&, const char*>)Symbols(const Range& range)
      : Symbols(std::ranges::data(range), std::ranges::size(range),
                SymbolType::of<std::ranges::range_value_t<Range>>()) {}

  [[nodiscard]] const void* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] SymbolType type() const { return type_; }

  [[nodiscard]] Symbol operator[](std::size_t index) const {
    switch (type_.bytes) {
      case 1:
        return load<std::uint8_t>(index);
      case 2:
        return load<std::uint16_t>(index);
      default:
        return load<std::uint32_t>(index);
    }
  }

  /// `count` symbols from `first` on. They must lie inside this view.
  [[nodiscard]] Symbols subview(std::size_t first, std::size_t count) const {
    return {static_cast<const char*>(data_) + first * type_.bytes, count, type_};
  }

 private:
  template <class Unsigned>
  [[nodiscard]] Symbol load(std::size_t index) const {
    Unsigned bits{};
    std::memcpy(&bits, static_cast<const char*>(data_) + index * sizeof bits, sizeof bits);
    return type_.is_signed ? Symbol{static_cast<std::make_signed_t<Unsigned>>(bits)} : Symbol{bits};
  }

  const void* data_ = nullptr;
  std::size_t size_ = 0;
  SymbolType type_;
};

}  // namespace gpmatch
