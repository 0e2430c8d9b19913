#include "io/patterns/decorations.hpp"

#include "io/bytes/text.hpp"

#include <algorithm>

namespace gpmatch::detail {
namespace {

using Spellings = std::initializer_list<std::string_view>;
constexpr size_t none = std::string_view::npos;

constexpr std::string_view iupac_letters = "ACGTUNRYSWKMBDHVIacgtunryswkmbdhvi";
const Spellings dashes{"-", "\u2013", "\u2014", "\u2010", "\u2011", "\u2212"};
const Spellings primes{"'", "\u2019", "\u2018", "\u2032", "\u02B9", "\u00B4", "`"};
const Spellings quotes{"\"",     "'",      "\u201C", "\u201D", "\u201E",
                       "\u2018", "\u2019", "\u00AB", "\u00BB"};
const Spellings zero_widths{"\u200B", "\u200C", "\u200D", "\u2060", "\u00AD", "\uFEFF"};
const Spellings wide_blanks{"\u00A0", "\u2002", "\u2003", "\u2009", "\u202F", "\u3000"};

/// A dye, a quencher or another group that is joined to an oligo.
bool is_attachment(std::string_view name) {
  if (name.size() > 20) return false;
  std::string letters = in_lower_case(name);
  std::erase_if(letters, [](char c) { return is_digit(c) || is_in(c, "-_. "); });
  return is_listed(
      letters,
      " fam fitc hex vic tet joe rox ned tamra tam cy cyanine texasred txrd yakyel atto"
      " quasar bhq bbq mgb nfq mgbnfq mgbeq iabkfq iabrqsp ibfq zen tao qsy dabcyl"
      " eclipse biotin btn bio btnteg phos pho po phosphate dig amc amine amino ");
}

/// The base that one of IDT's modifications is made from, as the T of /iBiodT/, or 0.
char base_in_modification(std::string_view code) {
  const std::string_view stem = code.substr(1, code.size() - 2);
  if (!is_in(code.back(), "ACGTUI") || stem.starts_with("Inv")) return 0;
  const bool sugar = std::ranges::any_of(Spellings{"d", "r", "deoxy", "2F", "MC6"},
                                         [&](auto end) { return stem.ends_with(end); });
  return sugar ? code.back() : '\0';
}

char residue_named(std::string_view code) {
  constexpr std::string_view codes =
      "alaasxcysaspglupheglyhisilexlelysleumetasnpylproglnargserthrsecvaltrpxaatyrglx";
  const std::string lower = in_lower_case(code);
  for (size_t letter = 0; letter < 26; ++letter) {
    if (codes.substr(3 * letter, 3) == lower) return static_cast<char>('A' + letter);
  }
  return 0;
}

class Undresser {
 public:
  explicit Undresser(std::string_view typed)
      : result_{.text = std::string(typed)},
        text_(result_.text),
        typed_(typed),
        end_(typed.size()) {
    for (size_t at = 0; at < end_; ++at) {
      if (static_cast<u8>(text_[at]) < 0x80) continue;
      erase(at, match(at, zero_widths));
      const size_t blank = match(at, wide_blanks);
      text_.replace(at, blank, blank, ' ');
    }
    trim();
  }

  BarePattern plain() && { return std::move(result_); }

  BarePattern peptide() && {
    take_quotes();
    take_termini();
    if (inner().ends_with('.')) erase(--end_, 1);
    take_residue_names();
    return std::move(result_);
  }

  BarePattern oligo(bool among_sites) && {
    take_quotes();
    if (take_end_label("3", true))
      complain(0, "it is written from 3' to 5'; write it from 5' to 3'");
    take_end_label("5", true);
    take_end_label("3", false);
    while (take_attachment(true) || take_attachment(false)) {
    }
    take_modifications();
    take_notes();
    take_cut_marks(among_sites);
    take_sugars();
    take_bonds();
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::string_view inner() const {
    return std::string_view(text_).substr(begin_, end_ - begin_);
  }
  [[nodiscard]] char at(size_t place) const { return place < end_ ? text_[place] : '\0'; }

  /// The length of the spelling that is at a place, or 0.
  [[nodiscard]] size_t match(size_t place, Spellings spellings) const {
    for (const std::string_view each : spellings) {
      if (std::string_view(text_).substr(place, end_ - place).starts_with(each)) return each.size();
    }
    return 0;
  }

  void erase(size_t place, size_t size) { text_.replace(place, size, size, taken_out); }
  void drop(size_t place, size_t size) {
    if (result_.dropped.empty()) result_.dropped = typed_.substr(place, size);
    erase(place, size);
  }
  void complain(size_t place, std::string cause) {
    if (!result_.problem.empty()) return;
    result_.problem = std::move(cause);
    result_.problem_at = place;
  }

  void trim() {
    const auto empty = [&](size_t place) {
      return is_blank(text_[place]) || text_[place] == taken_out;
    };
    for (; begin_ < end_ && empty(begin_); ++begin_) erase(begin_, 1);
    for (; begin_ < end_ && empty(end_ - 1); --end_) erase(end_ - 1, 1);
  }

  /// Takes spellings off one end, each after the last, if all are there.
  bool take(bool front, std::initializer_list<Spellings> parts) {
    std::string_view rest = inner();
    for (const Spellings part : parts) {
      const auto* const found = std::ranges::find_if(
          part, [&](auto each) { return front ? rest.starts_with(each) : rest.ends_with(each); });
      if (found == part.end()) return false;
      rest = trimmed(rest.substr(front ? found->size() : 0, rest.size() - found->size()));
    }
    const size_t size = inner().size() - rest.size();
    erase(front ? begin_ : end_ - size, size);
    trim();
    return true;
  }

  void take_quotes() {
    const auto closes = [&](auto quote) { return inner().ends_with(quote); };
    if (std::ranges::any_of(quotes, closes) && take(true, {quotes})) take(false, {quotes});
  }

  bool take_end_label(std::string_view digit, bool front) {
    if (!(front ? take(true, {{digit}, primes}) : take(false, {primes, {digit}}))) return false;
    take(front, {dashes});
    return true;
  }

  /// IDT's /5Phos/, and [BHQ1], (ZEN) or -ZEN- inside.
  void take_modifications() {
    for (size_t place = begin_; place < end_; ++place) {
      const size_t kind = std::string_view("/[(-").find(text_[place]);
      const size_t size =
          kind == none ? none : inner().substr(place + 1 - begin_, 24).find("/])-"[kind]);
      if (size == none || size < 3) continue;
      const std::string name = text_.substr(place + 1, size);
      if (is_attachment(name) && name.find_first_not_of(iupac_letters) != none) {
        drop(place, size + 2);
      } else if (kind == 0 && is_in(name.front(), "53i") && !is_in(' ', name)) {
        const char base = base_in_modification(name);
        if (base == 0 && name.front() == 'i' && !is_attachment(name.substr(1))) {
          return complain(place, fmt::format("the modification {} may stand in for a base; write "
                                             "that base, or leave it out if it is none",
                                             in_quotes(text_.substr(place, size + 2))));
        }
        drop(place, size + 2);
        if (base != 0) text_[place] = base;
      }
    }
    if (result_.dropped.empty()) return;
    trim();
    take(true, {dashes});
    take(false, {dashes});
  }

  /// FAM-, -MGB-NFQ, [Btn] or (VIC) at one end.
  bool take_attachment(bool front) {
    const std::string_view all = inner();
    for (size_t size = std::min<size_t>(20, excess(all.size(), 2)); size >= 2; --size) {
      const size_t place = front ? begin_ : end_ - size;
      const std::string_view name = all.substr(place - begin_, size);
      const std::string_view rest = all.substr(front ? size : 0, all.size() - size);
      const bool bracketed = is_in(name.front(), "[(") && is_in(name.back(), "])");
      const bool dashed = std::ranges::any_of(dashes, [&](auto dash) {
        return front ? trimmed(rest).starts_with(dash) : trimmed(rest).ends_with(dash);
      });
      const bool apart = is_blank(front ? rest.front() : rest.back()) &&
                         trimmed(name).find_first_not_of(iupac_letters) != none;
      if (!(bracketed ? is_attachment(name.substr(1, size - 2))
                      : (dashed || apart) && is_attachment(name)))
        continue;
      drop(place, size);
      trim();
      take(front, {dashes});
      return true;
    }
    return false;
  }

  /// The -1 of a 10x barcode, and a length such as (20) or (20 nt).
  void take_notes() {
    const std::string_view all = inner();
    const size_t dash = all.find_last_not_of("0123456789");
    if (dash != none && dash > 0 && dash + 1 < all.size() && all[dash] == '-')
      drop(begin_ + dash, all.size() - dash);
    if (const size_t open = all.rfind('('); open != none && open > 1 && all.ends_with(')')) {
      const std::string length =
          std::to_string(std::ranges::count_if(all.substr(0, open), is_letter));
      const std::string_view note = all.substr(open + 1, all.size() - open - 2);
      const std::string_view unit = trimmed(note.substr(std::min(note.size(), length.size())));
      if (note.starts_with(length) &&
          (unit.empty() ? is_blank(all[open - 1]) : is_listed(unit, " nt bp mer -mer bases ")))
        drop(begin_ + open, all.size() - open);
    }
    trim();
  }

  void take_cut_marks(bool among_sites) {
    for (size_t place = begin_; place < end_; ++place) {
      const bool inside = place > begin_ && place + 1 < end_;
      const char before = place > begin_ ? text_[place - 1] : '\0';
      if (const size_t arrow = match(place, {"\u2193", "\u2191", "\u25BC", "\u25B2"})) {
        drop(place, arrow);
      } else if (is_in(text_[place], "[({")) {
        const size_t close = std::min(text_.find_first_of("])}", place), end_);
        const std::string_view within = inner().substr(place + 1 - begin_, close - place - 1);
        if (at(close) == ')' && is_in('/', within) &&
            within.find_first_not_of("0123456789/-") == none)
          drop(place, close + 1 - place);
        place = close;
      } else if ((text_[place] == '^' && (inside || (among_sites && !inner().ends_with('$')))) ||
                 (is_in(text_[place], "/_") && among_sites) ||
                 (text_[place] == '_' && is_letter(before) && is_in('^', typed_))) {
        drop(place, 1);
      }
    }
    trim();
  }

  /// The r, d and m of rA, dT and mG are IUPAC codes too.
  void take_sugars() {
    std::vector<size_t> marks;
    bool sure = false;
    bool other_codes = false;
    for (size_t place = begin_; place < end_; ++place) {
      const char c = text_[place];
      if (!is_in(c, "rdm") || !is_in(at(place + 1), "ACGTUNI") ||
          (place > 0 && is_lower(text_[place - 1]))) {
        other_codes = other_codes || is_in(c, "rdmyswkbhv");
        continue;
      }
      sure = sure || is_in(at(place + 1), "UI") || is_in(at(place + 2), "*+") ||
             (!marks.empty() && marks.back() + 2 == place);
      marks.push_back(place);
    }
    if (marks.empty() || (other_codes && !sure)) return;
    if (sure) {
      if (result_.dropped.empty()) result_.dropped = typed_.substr(marks.front(), 1);
      for (const size_t place : marks) erase(place, 1);
      return;
    }
    const auto not_m =
        std::ranges::find_if(marks, [&](size_t place) { return text_[place] != 'm'; });
    if (not_m == marks.end()) {
      result_.doubt =
          "'m' is read as the IUPAC code for A or C; leave it out if it marks 2'-O-methyl";
      return;
    }
    complain(
        *not_m,
        fmt::format(
            "'{0}{1}' could be one base with its sugar or two IUPAC codes; write '{1}' or '{2}{1}'",
            text_[*not_m], text_[*not_m + 1], text_[*not_m] == 'r' ? 'R' : 'D'));
  }

  /// The * of a phosphorothioate, the + of a locked base, and dashes between codons.
  void take_bonds() {
    size_t run = 0;
    bool codons = true;
    for (const char c : inner()) {
      run = is_letter(c) ? run + 1 : 0;
      codons = codons && run <= 3;
    }
    // One + between long stretches is how a pair of indexes is written.
    const size_t plus = inner().find('+');
    const bool pair = plus == inner().rfind('+') && plus >= 6 && plus + 6 < inner().size() &&
                      result_.dropped.empty();
    for (size_t place = begin_; place < end_; ++place) {
      const bool before_base =
          is_letter(at(place + 1)) || at(place + 1) == '+' || at(place + 1) == taken_out;
      const bool before_modification = place + 1 == end_ && typed_.substr(end_).starts_with('/');
      if ((text_[place] == '*' && (before_base || before_modification) && place > 0) ||
          (text_[place] == '+' && before_base && !pair)) {
        drop(place, 1);
      } else if (text_[place] == '-' && codons && before_base && place > begin_) {
        erase(place, 1);
      }
    }
  }

  /// H- and -OH are residues too, unless what lies between is written without dashes or in names.
  void take_termini() {
    const auto take_one = [&](bool front, Spellings groups) {
      for (const std::string_view group : groups) {
        if (!(front ? inner().starts_with(group) : inner().ends_with(group))) continue;
        drop(front ? begin_ : end_ - group.size(), group.size());
        return trim();
      }
    };
    take_one(true, {"Ac-", "H2N-", "NH2-", "Biotin-", "biotin-", "FITC-"});
    take_one(false, {"-NH2", "-CONH2", "-COOH", "-amide"});
    const std::string_view all = inner();
    if ((!all.ends_with("-OH") && result_.dropped.empty()) || all.size() < 5) return;
    take_one(false, {"-OH"});
    if (is_letter(all[2]) && is_letter(all[3])) take_one(true, {"H-"});
  }

  void take_residue_names() {
    std::vector<size_t> places;
    size_t titled = 0;
    size_t unknown = none;
    bool divided = true;
    for (size_t place = begin_; place < end_;) {
      if (is_blank(text_[place]) || text_[place] == '-') {
        ++place;
        continue;
      }
      const std::string_view name = inner().substr(place - begin_, 3);
      const bool known = residue_named(name) != 0;
      if (known && is_upper(name[0]) && is_lower(name[1]) && is_lower(name[2])) ++titled;
      if (!known) unknown = std::min(unknown, place);
      places.push_back(place);
      place += 3;
      divided = divided && !is_letter(at(place));
    }
    if (unknown != none && 2 * titled >= places.size()) {
      complain(
          unknown,
          fmt::format("{} is not the name of an amino acid; write the pattern in one-letter codes",
                      in_quotes(inner().substr(unknown - begin_, 3))));
    }
    if (unknown != none || (titled < places.size() && !(divided && places.size() > 1))) return;
    for (const size_t place : places) {
      text_[place] = residue_named(text_.substr(place, 3));
      erase(place + 1, 2);
    }
  }

  BarePattern result_;
  std::string& text_;
  std::string_view typed_;
  /// All outside these is taken out.
  size_t begin_ = 0;
  size_t end_;
};

}  // namespace

BarePattern without_decorations(std::string_view typed, io::Alphabet alphabet, bool among_sites) {
  if (std::ranges::all_of(typed, is_upper)) return {.text = std::string(typed)};
  if (alphabet == io::Alphabet::dna) return Undresser(typed).oligo(among_sites);
  return alphabet == io::Alphabet::protein ? Undresser(typed).peptide() : Undresser(typed).plain();
}

}  // namespace gpmatch::detail
