// From the library's results to what `_results.py` makes arrays and tuples of.
#pragma once

#include "python/bindings/arguments.hpp"

namespace gpmatch::python {

/// Bytes that are not UTF-8, as a path may have, become surrogates.
nb::str str_of(std::string_view bytes);

/// In the layout of `_results.HIT`.
struct HitRow {
  std::uint64_t record;
  std::uint64_t position;
  std::uint32_t length;
  std::uint32_t pattern;
  char32_t strand;
  std::uint32_t mismatches;
  std::uint32_t indels;
  std::uint32_t edits;
};

/// In the layout of `_results.PRODUCT`.
struct ProductRow {
  std::uint64_t record;
  std::uint64_t position;
  std::uint64_t pair;
  std::uint32_t length;
  char32_t strand;
  PrimerPair primers;
  std::uint32_t forward_mismatches;
  std::uint32_t reverse_mismatches;
};

inline char32_t sign_of(Strand strand) {
  return strand == Strand::forward ? U'+' : U'-';
}

inline HitRow row_of(const Match& hit) {
  return {hit.record,          hit.position,   hit.length, hit.pattern,
          sign_of(hit.strand), hit.mismatches, hit.indels, hit.edits()};
}

inline ProductRow row_of(const Product& product) {
  return {product.record,
          product.position,
          product.pair,
          product.length,
          sign_of(product.strand),
          product.primers,
          product.forward_mismatches,
          product.reverse_mismatches};
}

/// The bytes of `make(item)` for each item.
template <class Item, class Make>
nb::bytearray packed(const std::vector<Item>& items, Make make) {
  using Row = std::invoke_result_t<Make, const Item&>;
  nb::bytearray bytes;
  bytes.resize(items.size() * sizeof(Row));
  auto* out = static_cast<Row*>(bytes.data());
  for (const Item& item : items) *out++ = make(item);
  return bytes;
}

template <class Item>
nb::bytearray rows_of(const std::vector<Item>& items) {
  return packed(items, [](const Item& item) { return row_of(item); });
}

/// The rows, and each one's file and record name.
template <class Item>
nb::tuple file_rows_of(const std::vector<Item>& items) {
  nb::list names;
  nb::str name;
  const std::string* last = nullptr;
  for (const Item& item : items) {
    if (last == nullptr || *last != item.record_name) name = str_of(item.record_name);
    last = &item.record_name;
    names.append(name);
  }
  return nb::make_tuple(rows_of(items),
                        packed(items, [](const Item& item) { return std::uint64_t{item.file}; }),
                        names);
}

/// The fields of `_plan.Plan`, in order.
nb::tuple fields_of(const Plan& plan);
/// The fields of `_patterns.Pattern`, in order. Symbols are a str if they may be and are ASCII.
nb::tuple fields_of(const Pattern& pattern, bool are_letters);

}  // namespace gpmatch::python
