// Files of primers: they are read as patterns, and paired by their names.
#include "io/bytes/text.hpp"
#include "io/patterns/headings.hpp"
#include "support/fail.hpp"

#include <gpmatch/io.hpp>

#include <algorithm>
#include <map>

namespace gpmatch::io {

using namespace detail;

namespace {

/// What a primer's name says about it.
struct PrimerName {
  enum class Role { forward, reverse, probe, unsaid };

  std::string pair;
  Role role = Role::unsaid;
  /// Whether it is a table's NAME:HEADING, so that its mate is in its own row.
  bool in_row = false;
};

/// As in amp_1_LEFT, amp_1_LEFT_alt2, amp_1_LEFT_0 and N1-F.
std::optional<PrimerName> name_with_suffix(std::string_view name) {
  using enum PrimerName::Role;
  for (size_t end = name.size(), mark = 0;
       end > 0 && (mark = name.find_last_of("_-", end - 1)) < end; end = mark) {
    const std::string word = in_lower_case(name.substr(mark + 1, end - mark - 1));
    const std::string pair(name.substr(0, mark));
    if (is_listed(word, " left f fwd forward ")) return PrimerName{pair, forward};
    if (is_listed(word, " right r rev reverse ")) return PrimerName{pair, reverse};
    if (is_listed(word, " probe p ")) return PrimerName{pair, probe};
    if (word.find_first_not_of("0123456789", word.starts_with("alt") ? 3 : 0) != std::string::npos)
      break;
  }
  return std::nullopt;
}

PrimerName understood(std::string_view name) {
  using enum PrimerName::Role;
  const size_t colon = name.rfind(':');
  const std::string_view heading = name.substr(colon + 1);
  const bool is_row = colon != std::string_view::npos && heading_of(heading) == Heading::member;
  if (const auto suffixed = is_row ? std::nullopt : name_with_suffix(name)) return *suffixed;
  if (colon == std::string_view::npos) return {std::string(name)};
  return {std::string(name.substr(0, colon)),
          heading_has(heading, " probe ")                                 ? probe
          : heading_has(heading, " forward fwd fw left f l fp sense ")    ? forward
          : heading_has(heading, " reverse rev rv right r rp antisense ") ? reverse
                                                                          : unsaid,
          true};
}

/// The primers of one amplicon. Several on a side are alternatives.
struct PrimerGroup {
  std::string name;
  std::vector<u32> forward{};
  std::vector<u32> reverse{};
};

class PanelBuilder {
 public:
  PanelBuilder(const std::string& path, const Spelling& spelling)
      : path_(path), spelling_(spelling) {}

  void add(NamedPattern primer) {
    using enum PrimerName::Role;
    const PrimerName name = understood(primer.name);
    if (name.role == probe) return probes_.push_back(std::move(primer.name));
    if (name.role == unsaid && !name.in_row)
      refuse(primer.name, "its name does not say which side it is on");
    PrimerGroup& group = group_for(name);
    const bool is_forward = name.role == unsaid ? group.forward.empty() : name.role == forward;
    (is_forward ? group.forward : group.reverse).push_back(to_u32(panel_.primers.size()));
    panel_.primers.push_back(std::move(primer));
  }

  PrimerPanel finish() && {
    for (const auto& [name, forward, reverse] : groups_) {
      if (forward.empty()) refuse(panel_.primers[reverse[0]].name, "it has no forward mate");
      if (reverse.empty()) refuse(panel_.primers[forward[0]].name, "it has no reverse mate");
      for (const u32 left : forward) {
        for (const u32 right : reverse) {
          panel_.pairs.push_back({left, right});
          panel_.pair_names.push_back(forward.size() + reverse.size() == 2
                                          ? name
                                          : panel_.primers[left].name + '/' +
                                                panel_.primers[right].name);
        }
      }
    }
    if (groups_.empty()) fail("{}: there are only probes in it, and no primers", path_);
    if (!probes_.empty() && spelling_.on_warning) {
      spelling_.on_warning(
          fmt::format("{}: {} probe(s), such as {}, make no product and are not searched", path_,
                      probes_.size(), in_quotes(probes_.front())));
    }
    return std::move(panel_);
  }

 private:
  PrimerGroup& group_for(const PrimerName& name) {
    const auto [known, is_new] = numbers_.try_emplace(name.pair, groups_.size());
    const auto is_whole = [](const PrimerGroup& group) {
      return !group.forward.empty() && !group.reverse.empty();
    };
    if (is_new || (name.in_row && is_whole(groups_[known->second]))) {
      known->second = groups_.size();
      groups_.push_back({name.pair});
    }
    return groups_[known->second];
  }

  [[noreturn]] void refuse(std::string_view primer, std::string_view cause) const {
    fail(
        "{}: primer {}: {}; give a table of name, forward and reverse, or name each pair NAME_F "
        "and NAME_R",
        path_, in_quotes(primer), cause);
  }

  const std::string& path_;
  const Spelling& spelling_;
  PrimerPanel panel_;
  std::vector<PrimerGroup> groups_;
  std::map<std::string, size_t> numbers_;
  std::vector<std::string> probes_;
};

/// Two columns of sequences with no headings are in doubt as patterns, but not as primers.
std::vector<NamedPattern> read_named_primers(const std::string& path, const Relation& relation,
                                             const Spelling& spelling, TableOptions options) {
  try {
    return read_patterns(path, relation, spelling, options);
  } catch (const Error& error) {
    if (!options.columns.empty() || path == "-" ||
        std::string_view(error.what()).find("columns 2 and 3 could") == std::string_view::npos)
      throw;
  }
  options.columns = {"2", "3"};
  return read_patterns(path, relation, spelling, options);
}

}  // namespace

PrimerPanel read_primers(const std::string& path, const Relation& relation,
                         const Spelling& spelling, const TableOptions& options) {
  return guarded([&] {
    PanelBuilder panel(path, spelling);
    for (NamedPattern& primer : read_named_primers(path, relation, spelling, options))
      panel.add(std::move(primer));
    return std::move(panel).finish();
  });
}

}  // namespace gpmatch::io
