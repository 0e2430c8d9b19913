// gpmatch amplicons.
#include "cli/commands.hpp"
#include "cli/feed.hpp"
#include "cli/output/output_file.hpp"
#include "cli/output/product_rows.hpp"
#include "cli/output/rows.hpp"

#include <atomic>
#include <map>

namespace gpmatch::cli {
namespace {

void scan_products(Setup& setup, const AmpliconFinder& finder, const ProductSink& sink) {
  run_over_texts(
      setup, [&](std::uint64_t length) { return finder.plan(length); },
      [&](const ShowProgress& show) { return finder.scan(setup.files(), sink, show); });
}

void write_products(Setup& setup, const AmpliconFinder& finder, OutputFile& output) {
  const ProductRows rows(setup);
  output.write(rows.header());
  const bool watch_wrapping = setup.arguments().bed && setup.options.circular;
  std::atomic<bool> wrapped = false;
  const auto format = [&](const Slice& slice, std::span<const Product> products,
                          std::string& bytes) {
    rows.append(slice, products, bytes);
    const auto wraps = [&](const Product& each) {
      return each.position + each.length > slice.wraps_at;
    };
    if (watch_wrapping && std::ranges::any_of(products, wraps)) wrapped = true;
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
  const ProductRows rows(setup);
  output.write(fmt::format("pair\tproducts{}", setup.header_end()));
  for (size_t file = 0; file < crossed.size(); ++file) {
    const auto write_row = [&](std::uint64_t pair, PrimerPair primers, std::uint64_t count) {
      std::string name;
      rows.append_name(pair, primers, name);
      output.write(fmt::format("{}\t{}{}", name, count, setup.row_end(file)));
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
