#include <gpmatch/amplicons.hpp>

#include "plan/plan_cache.hpp"
#include "support/fail.hpp"

namespace gpmatch {
namespace {

Options for_primers(Options options, const std::vector<Pattern>& primers) {
  if (options.best > 0 || options.best_per_record)
    detail::fail("every product is reported, so the best hits cannot be asked for");
  for (size_t index = 0; index < primers.size(); ++index) {
    if (primers[index].start_tie != Tie::none || primers[index].end_tie != Tie::none)
      detail::fail("primer {} has an anchor; take it out", index + 1);
  }
  options.strands = Strands::both;
  return options;
}

template <class Result, class Hit>
std::vector<Result> products_of(const detail::PairRule& rule, std::span<const Hit> hits) {
  return detail::guarded([&] {
    std::vector<Result> products;
    products.reserve(hits.size() / 2);
    for (; !hits.empty(); hits = hits.subspan(2)) {
      if constexpr (std::same_as<Hit, FileMatch>) {
        products.push_back({rule.product(hits[0], hits[1]), hits[0].file, hits[0].record_name});
      } else {
        products.push_back(rule.product(hits[0], hits[1]));
      }
    }
    return products;
  });
}

}  // namespace

AmpliconFinder::AmpliconFinder(const Relation& relation, const std::vector<Pattern>& primers,
                               const std::vector<PrimerPair>& pairs, const Options& options,
                               const AmpliconOptions& products)
    : matcher_(relation, primers, for_primers(options, primers), detail::guarded([&] {
                 return std::make_shared<const detail::PairRule>(primers.size(), pairs, products);
               })) {}

std::vector<Product> AmpliconFinder::paired(std::span<const Match> hits) const {
  return products_of<Product>(*matcher_.plans_->pairs(), hits);
}

std::vector<Product> AmpliconFinder::find(Symbols text) const {
  return paired(matcher_.find(text));
}

std::vector<FileProduct> AmpliconFinder::find_in_files(
    const std::vector<std::string>& paths) const {
  return products_of<FileProduct, FileMatch>(*matcher_.plans_->pairs(),
                                             matcher_.find_in_files(paths));
}

std::vector<FileProduct> AmpliconFinder::find_in_files(TextFiles& files) const {
  return products_of<FileProduct, FileMatch>(*matcher_.plans_->pairs(),
                                             matcher_.find_in_files(files));
}

ScanProgress AmpliconFinder::scan(
    TextFiles& files, ProductSink sink,
    const std::function<void(const ScanProgress&)>& on_progress) const {
  if (!sink.format) detail::fail("a sink needs a format function");
  const auto format = [&](Slice slice, std::string& bytes) {
    const std::vector<Product> products = paired(slice.matches);
    slice.matches = {};
    sink.format(slice, products, bytes);
  };
  return matcher_.scan(Task::search, files, {format, std::move(sink.write)}, on_progress);
}

}  // namespace gpmatch
