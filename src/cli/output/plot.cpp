#include "cli/output/plot.hpp"

#include "cli/messages.hpp"

#include <algorithm>

namespace gpmatch::cli {
namespace {

constexpr std::uint64_t own_panels = 100;
constexpr size_t most_bins = 1024;
constexpr double plot_left = 70;
constexpr double plot_width = 1024;
constexpr double plot_height = 130;
constexpr size_t panel_height = 195;
constexpr std::uint32_t no_value = UINT32_MAX;

/// The length of the UTF-8 character that `text` begins with, or 0 if XML would refuse it.
size_t character_size(std::string_view text) {
  const auto byte = [&](size_t at) {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U;
  };
  const size_t size = byte(0) < 0x80   ? 1
                      : byte(0) < 0xC2 ? 0
                      : byte(0) < 0xE0 ? 2
                      : byte(0) < 0xF0 ? 3
                      : byte(0) < 0xF5 ? 4
                                       : 0;
  unsigned code = byte(0) & (0xFFU >> (size + 1));
  for (size_t at = 1; at < size; ++at) {
    if (byte(at) >> 6 != 2) return 0;
    code = code << 6 | (byte(at) & 0x3F);
  }
  const bool valid = size < 3 || (size == 3 ? code >= 0x800 && code >> 11 != 0x1B && code < 0xFFFE
                                            : code >= 0x10000 && code < 0x110000);
  return valid ? size : 0;
}

std::string xml_text(std::string_view name) {
  constexpr size_t longest = 80;
  const std::string plain = escaped(name.substr(0, 4 * longest));
  std::string_view rest = plain;
  std::string out;
  for (size_t shown = 0; !rest.empty() && shown < longest; ++shown) {
    const size_t size = character_size(rest);
    const char c = rest.front();
    out += size == 0  ? "?"
           : c == '&' ? "&amp;"
           : c == '<' ? "&lt;"
           : c == '>' ? "&gt;"
                      : rest.substr(0, size);
    rest.remove_prefix(std::max<size_t>(size, 1));
  }
  return rest.empty() ? out : out + "...";
}

/// 1, 2 or 5 times a power of ten, for about `count` ticks.
std::uint64_t tick_step(std::uint64_t range, std::uint64_t count) {
  for (std::uint64_t power = 1;; power *= 10) {
    for (const std::uint64_t step : {power, 2 * power, 5 * power}) {
      if (step * count >= range) return step;
    }
  }
}

std::string grouped(std::uint64_t value) {
  return value < 1000 ? std::to_string(value)
                      : fmt::format("{},{:03}", grouped(value / 1000), value % 1000);
}

}  // namespace

void Plot::Panel::cover(std::uint64_t new_end) {
  end = std::max(end, new_end);
  for (; (end - 1) >> width_bits >= most_bins; ++width_bits) {
    least.resize(most_bins, no_value);
    for (size_t bin = 0; bin < most_bins / 2; ++bin)
      least[bin] = std::min(least[2 * bin], least[2 * bin + 1]);
    least.resize(most_bins / 2);
  }
  least.resize(((end - 1) >> width_bits) + 1, no_value);
}

void Plot::add(const Slice& slice) {
  const std::lock_guard lock(mutex_);
  const bool shared = slice.record >= own_panels;
  Panel& panel = panels_[std::min(slice.record, own_panels)];
  if (panel.end == 0) panel.name = slice.name;
  for (const Counts& counts : slice.counts) {
    if (counts.values.empty()) continue;
    const std::uint64_t first = shared ? slice.record - own_panels : slice.position;
    panel.cover(first + (shared ? 1 : counts.values.size()));
    for (size_t at = 0; at < counts.values.size(); ++at) {
      const std::uint64_t x = shared ? first : first + at;
      std::uint32_t& bin = panel.least[x >> panel.width_bits];
      bin = std::min(bin, counts.values[at]);
      panel.lowest = std::min(panel.lowest, std::pair(counts.values[at], x));
    }
  }
}

std::string Plot::draw(const Panel& panel, bool by_record, std::uint32_t top) {
  const auto x_of = [&](std::uint64_t at) {
    return plot_left + plot_width * static_cast<double>(std::min(at, panel.end)) /
                           static_cast<double>(panel.end);
  };
  const auto y_of = [&](std::uint64_t value) {
    return 25 + plot_height * (1 - static_cast<double>(value) / top);
  };
  const std::uint64_t origin = by_record ? own_panels : 0;
  std::string out = fmt::format(
      R"(<text x="{}" y="15"><tspan font-weight="bold">{}</tspan><tspan dx="12" fill="#555">fewest: {}, at {} {}</tspan></text>)"
      "\n",
      plot_left, by_record ? "The other records, one position each" : xml_text(panel.name),
      grouped(panel.lowest.first), by_record ? "record" : "position",
      grouped(origin + panel.lowest.second + 1));
  for (std::uint64_t value = 0; value <= top; value += tick_step(top, 4)) {
    out += fmt::format(
        R"(<path d="M{} {:.1f}h{}" stroke="#ddd"/><text x="{}" y="{:.1f}" text-anchor="end">{}</text>)"
        "\n",
        plot_left, y_of(value), plot_width, plot_left - 6, y_of(value) + 4, grouped(value));
  }
  for (std::uint64_t at = 0; at <= panel.end; at += tick_step(panel.end, 8)) {
    out += fmt::format(
        R"(<path d="M{0:.1f} {1}v4" stroke="#555"/><text x="{0:.1f}" y="{2}" text-anchor="middle">{3}</text>)"
        "\n",
        x_of(at), y_of(0), y_of(0) + 17, grouped(origin + at));
  }
  out += R"(<path fill="none" stroke="#1f5fa8" d=")";
  bool drawing = false;
  for (std::uint64_t bin = 0; bin < panel.least.size(); ++bin) {
    const std::uint32_t value = panel.least[bin];
    if (value != no_value)
      out +=
          fmt::format("{}{:.1f} {:.1f}H{:.1f}", drawing ? 'L' : 'M', x_of(bin << panel.width_bits),
                      y_of(value), x_of((bin + 1) << panel.width_bits));
    drawing = value != no_value;
  }
  return out + fmt::format(R"("/><circle cx="{:.1f}" cy="{:.1f}" r="3" fill="#c0392b"/>)"
                           "\n",
                           (x_of(panel.lowest.second) + x_of(panel.lowest.second + 1)) / 2,
                           y_of(panel.lowest.first));
}

std::string Plot::svg(const std::vector<std::string>& pattern_names) const {
  std::uint32_t top = 1;
  for (const auto& [record, panel] : panels_) {
    for (const std::uint32_t value : panel.least)
      top = std::max(top, value == no_value ? 0 : value);
  }
  top = static_cast<std::uint32_t>((top / tick_step(top, 4) + 1) * tick_step(top, 4));
  const std::string subject = pattern_names.size() == 1
                                  ? xml_text(pattern_names.front())
                                  : fmt::format("any of {} patterns", pattern_names.size());
  std::string out = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12">)"
      "\n"
      R"(<rect width="100%" height="100%" fill="white"/><text x="{2}" y="24" font-size="15">{3} {4}</text>)"
      "\n",
      plot_left + plot_width + 50, 45 + panel_height * panels_.size(), plot_left,
      panels_.empty() ? "No alignments of" : "Fewest mismatches by start position, for", subject);
  size_t y = 40;
  for (const auto& [record, panel] : panels_) {
    out += fmt::format("<g transform=\"translate(0 {})\">\n{}</g>\n", y,
                       draw(panel, record == own_panels, top));
    y += panel_height;
  }
  return out + "</svg>\n";
}

}  // namespace gpmatch::cli
