// gpmatch amplicons.
#include "cli/commands.hpp"
#include "cli/feed.hpp"
#include "cli/output/output_file.hpp"
#include "cli/output/rows.hpp"

#include <atomic>
#include <map>

namespace gpmatch::cli {
namespace {

std::string name_of_pair(const Setup& setup, std::uint64_t pair, PrimerPair primers) {
  return escaped(pair < setup.pair_names.size()
                     ? setup.pair_names[pair]
                     : setup.names[primers.forward] + '/' + setup.names[primers.reverse]);
}

void append_product_letters(const Setup& setup, const Slice& slice, const Product& product,
                            std::string& out) {
  std::string letters(
      static_cast<const char*>(slice.text.data()) + (product.position - slice.position),
      product.length);
  if (product.strand == Strand::reverse) {
    std::ranges::reverse(letters);
    for (char& letter : letters)
      letter = static_cast<char>(setup.relation.complement(static_cast<unsigned char>(letter)));
  }
  append_escaped(out, letters);
}

void append_product(const Setup& setup, const Slice& slice, const Product& product,
                    std::string& out) {
  const std::string record = escaped(slice.name);
  const std::string pair = name_of_pair(setup, product.pair, product.primers);
  const std::uint64_t end = product.position + product.length;
  const char sign = sign_of(product.strand);
  const auto to = std::back_inserter(out);
  if (setup.arguments().fasta) {
    fmt::format_to(to, ">{}:{}-{}({}) {}{}", record, product.position + 1, end, sign, pair,
                   setup.row_end(slice.file));
    append_product_letters(setup, slice, product, out);
    out += '\n';
  } else if (setup.arguments().bed) {
    fmt::format_to(to, "{}\t{}\t{}\t{}\t{}\t{}{}", record, product.position, end, pair,
                   product.forward_mismatches + product.reverse_mismatches, sign,
                   setup.row_end(slice.file));
  } else {
    fmt::format_to(to, "{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}{}", record, pair, sign, product.position + 1,
                   end, product.length, product.forward_mismatches, product.reverse_mismatches,
                   setup.row_end(slice.file));
  }
}

void scan_products(Setup& setup, const AmpliconFinder& finder, const ProductSink& sink) {
  run_over_texts(
      setup, [&](std::uint64_t length) { return finder.plan(length); },
      [&](const ShowProgress& show) { return finder.scan(setup.files(), sink, show); });
}

void write_products(Setup& setup, const AmpliconFinder& finder, OutputFile& output) {
  const bool bed = setup.arguments().bed;
  if (!bed && !setup.arguments().fasta) {
    output.write(fmt::format(
        "record\tpair\tstrand\tstart\tend\tlength\tforward_mismatches\treverse_mismatches{}",
        setup.header_end()));
  }
  std::atomic<bool> wrapped = false;
  const auto format = [&](const Slice& slice, std::span<const Product> products,
                          std::string& bytes) {
    for (const Product& product : products) {
      append_product(setup, slice, product, bytes);
      if (bed && product.position + product.length > slice.wraps_at) wrapped = true;
    }
  };
  scan_products(setup, finder, {format, [&](std::string_view bytes) {
                                  output.write(bytes);
                                  return true;
                                }});
  if (wrapped) warn("a product wraps round its record, so its BED row ends past the record's end");
}

/// Pairs that only --cross makes get a row only if they have products.
void write_product_counts(Setup& setup, const AmpliconFinder& finder, OutputFile& output) {
  struct Counted {
    size_t file;
    std::uint64_t pair;
    PrimerPair primers;
  };
  const bool by_file = setup.arguments().with_file;
  const size_t listed = setup.pairs.size();
  std::vector<std::uint64_t> counts((by_file ? setup.texts().size() : 1) * listed);
  std::vector<std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint64_t>> crossed(
      counts.size() / listed);
  const auto pack = [&](const Slice& slice, std::span<const Product> products, std::string& bytes) {
    for (const Product& product : products) {
      const Counted counted{by_file ? slice.file : 0, product.pair, product.primers};
      append_raw(bytes, std::span(&counted, 1));
    }
  };
  const auto add = [&](std::string_view bytes) {
    while (!bytes.empty()) {
      const auto [file, pair, primers] = take_raw<Counted>(bytes);
      ++(pair < listed ? counts[file * listed + pair]
                       : crossed[file][{primers.forward, primers.reverse}]);
    }
    return true;
  };
  scan_products(setup, finder, {pack, add});
  output.write(fmt::format("pair\tproducts{}", setup.header_end()));
  for (size_t file = 0; file < crossed.size(); ++file) {
    const auto write_row = [&](std::uint64_t pair, PrimerPair primers, std::uint64_t count) {
      output.write(
          fmt::format("{}\t{}{}", name_of_pair(setup, pair, primers), count, setup.row_end(file)));
    };
    for (size_t pair = 0; pair < listed; ++pair) write_row(pair, {}, counts[file * listed + pair]);
    for (const auto& [primers, count] : crossed[file])
      write_row(listed, {primers.first, primers.second}, count);
  }
}

}  // namespace

void run_amplicons(const Arguments& arguments) {
  Setup setup(arguments);
  OutputFile output(arguments.output);
  const AmpliconFinder finder(setup.relation, setup.patterns, setup.pairs, setup.options,
                              arguments.products);
  (arguments.count ? write_product_counts : write_products)(setup, finder, output);
  output.commit();
}

}  // namespace gpmatch::cli
