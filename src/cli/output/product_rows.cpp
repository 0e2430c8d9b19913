#include "cli/output/product_rows.hpp"

#include "cli/output/rows.hpp"

namespace gpmatch::cli {

ProductRows::ProductRows(const Setup& setup) : setup_(setup) {
  for (const std::string& name : setup.pair_names) pair_names_.push_back(escaped(name));
}

std::string ProductRows::header() const {
  if (setup_.arguments().bed || setup_.arguments().fasta) return {};
  return fmt::format(
      "record\tpair\tstrand\tstart\tend\tlength\tforward_mismatches\treverse_mismatches{}",
      setup_.header_end());
}

void ProductRows::append(const Slice& slice, std::span<const Product> products,
                         std::string& out) const {
  const std::string record = escaped(slice.name);
  const std::string row_end = setup_.row_end(slice.file);
  for (const Product& product : products) {
    if (setup_.arguments().fasta) {
      out += fmt::format(">{}:{}-{}({}) ", record, product.position + 1,
                         product.position + product.length, sign_of(product.strand));
      append_name(product.pair, product.primers, out);
      append_letters(slice, product, out += row_end);
      out += '\n';
    } else {
      (out += record) += '\t';
      setup_.arguments().bed ? append_bed_columns(product, out) : append_columns(product, out);
      out += row_end;
    }
  }
}

void ProductRows::append_name(std::uint64_t pair, PrimerPair primers, std::string& out) const {
  if (pair < pair_names_.size()) {
    out += pair_names_[pair];
  } else {
    append_escaped(out, setup_.names[primers.forward]);
    append_escaped(out += '/', setup_.names[primers.reverse]);
  }
}

void ProductRows::append_columns(const Product& product, std::string& out) const {
  append_name(product.pair, product.primers, out);
  std::array<char, 6 * number_room> text;
  char* end = std::ranges::copy(std::array{'\t', sign_of(product.strand), '\t'}, text.data()).out;
  for (const std::uint64_t number : std::array<std::uint64_t, 5>{
           product.position + 1, product.position + product.length, product.length,
           product.forward_mismatches, product.reverse_mismatches})
    end = put_number(end, number, '\t');
  out.append(text.data(), end - 1 - text.data());
}

void ProductRows::append_bed_columns(const Product& product, std::string& out) const {
  append_number(out, product.position, '\t');
  append_number(out, product.position + product.length, '\t');
  append_name(product.pair, product.primers, out);
  append_number(out += '\t', product.forward_mismatches + product.reverse_mismatches, '\t');
  out += sign_of(product.strand);
}

void ProductRows::append_letters(const Slice& slice, const Product& product,
                                 std::string& out) const {
  std::string letters(
      static_cast<const char*>(slice.text.data()) + (product.position - slice.position),
      product.length);
  if (product.strand == Strand::reverse) {
    std::ranges::reverse(letters);
    for (char& letter : letters)
      letter = static_cast<char>(setup_.relation.complement(static_cast<unsigned char>(letter)));
  }
  append_escaped(out, letters);
}

}  // namespace gpmatch::cli
