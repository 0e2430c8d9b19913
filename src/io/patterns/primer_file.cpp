// Files of primers: they are read as patterns, and paired by their names.
#include "io/bytes/text.hpp"
#include "io/patterns/headings.hpp"
#include "io/patterns/pattern_file.hpp"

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
};

/// As in amp_1_LEFT, amp_1_LEFT_alt2, amp_1_LEFT_0 and N1-F.
PrimerName name_with_suffix(std::string_view name) {
  using enum PrimerName::Role;
  for (size_t end = name.size(), mark = 0;
       end > 0 && (mark = name.find_last_of("_-", end - 1)) < end; end = mark) {
    const std::string word = in_lower_case(name.substr(mark + 1, end - mark - 1));
    const std::string pair(name.substr(0, mark));
    if (is_listed(word, " left f fwd forward ")) return {pair, forward};
    if (is_listed(word, " right r rev reverse ")) return {pair, reverse};
    if (is_listed(word, " probe p ")) return {pair, probe};
    if (word.find_first_not_of("0123456789", word.starts_with("alt") ? 3 : 0) != std::string::npos)
      break;
  }
  return {std::string(name)};
}

PrimerName name_with_heading(std::string_view name, size_t row_name_size) {
  using enum PrimerName::Role;
  const std::string_view heading = name.substr(row_name_size + 1);
  return {std::string(name.substr(0, row_name_size)),
          heading_has(heading, " probe ")                                 ? probe
          : heading_has(heading, " forward fwd fw left f l fp sense ")    ? forward
          : heading_has(heading, " reverse rev rv right r rp antisense ") ? reverse
                                                                          : unsaid};
}

/// The primers of one amplicon. Several on a side are alternatives.
struct PrimerGroup {
  std::string name;
  std::vector<u32> forward{};
  std::vector<u32> reverse{};
};

class PanelBuilder {
 public:
  explicit PanelBuilder(const Remarks& remarks) : remarks_(remarks) {}

  void add(NamedPattern primer, PatternOrigin origin) {
    using enum PrimerName::Role;
    const bool in_row = origin.row_name_size > 0;
    const PrimerName name = in_row ? name_with_heading(primer.name, origin.row_name_size)
                                   : name_with_suffix(primer.name);
    if (name.role == probe) return probes_.add(origin.line, primer.name);
    const auto index = to_u32(panel_.primers.size());
    PrimerGroup& group = in_row ? group_of_row(name.pair, origin.line) : group_named(name.pair);
    panel_.primers.push_back(std::move(primer));
    lines_.push_back(origin.line);
    if (name.role == unsaid && (!in_row || !(group.forward.empty() || group.reverse.empty())))
      refuse(index, "its name does not say which side it is on");
    const bool is_forward = name.role == unsaid ? group.forward.empty() : name.role == forward;
    (is_forward ? group.forward : group.reverse).push_back(index);
  }

  PrimerPanel finish() && {
    for (const PrimerGroup& group : groups_) add_pairs(group);
    if (groups_.empty())
      remarks_.refuse(probes_.first_line, "there are only probes, and no primers");
    if (probes_.count > 0) {
      remarks_.warn(probes_.first_line, "the probe {}{} makes no product, and is not searched",
                    in_quotes(probes_.first), probes_.others());
    }
    remarks_.explain("{} pair(s) of primers", panel_.pairs.size());
    return std::move(panel_);
  }

 private:
  PrimerGroup& group_of_row(const std::string& name, u64 line) {
    return !lines_.empty() && lines_.back() == line ? groups_.back()
                                                    : groups_.emplace_back(PrimerGroup{name});
  }

  PrimerGroup& group_named(const std::string& name) {
    const auto [known, is_new] = numbers_.try_emplace(name, groups_.size());
    if (is_new) groups_.push_back({name});
    return groups_[known->second];
  }

  void add_pairs(const PrimerGroup& group) {
    constexpr size_t most_alternatives = 1000;
    const auto& [name, forward, reverse] = group;
    if (forward.empty()) refuse(reverse.front(), "it has no forward mate");
    if (reverse.empty()) refuse(forward.front(), "it has no reverse mate");
    if (std::min(forward.size(), reverse.size()) > most_alternatives)
      refuse(forward.front(),
             fmt::format("it has over {} alternatives on each side", most_alternatives));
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

  [[noreturn]] void refuse(u32 primer, std::string_view cause) const {
    remarks_.refuse(lines_[primer],
                    "primer {}: {}; give a table of name, forward and reverse, or name each pair "
                    "NAME_F and NAME_R",
                    in_quotes(panel_.primers[primer].name), cause);
  }

  const Remarks& remarks_;
  PrimerPanel panel_;
  std::vector<u64> lines_;
  std::vector<PrimerGroup> groups_;
  std::map<std::string, size_t> numbers_;
  Occurrences probes_;
};

}  // namespace

PrimerPanel read_primers(const std::string& path, const Relation& relation,
                         const Spelling& spelling, const TableOptions& options) {
  return guarded([&] {
    PrimerList list = read_primer_list(path, relation, spelling, options);
    PanelBuilder panel(list.remarks);
    for (size_t index = 0; index < list.primers.size(); ++index)
      panel.add(std::move(list.primers[index]), list.origins[index]);
    return std::move(panel).finish();
  });
}

}  // namespace gpmatch::io
