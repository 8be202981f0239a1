#include "cli/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "cli/console.hpp"
#include "cli/source_lines.hpp"

namespace fortvec::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int kPlotColumns = 64;
constexpr int kPlotRows = 14;

bool is_terminal(std::FILE* stream) {
  const char* kind = std::getenv("TERM");
  return isatty(fileno(stream)) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

// UTF-8 continuation bytes take no room.
size_t width_of(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string axis_label(double value) {
  return value >= 1000 ? grouped(std::llround(value)) : fmt::format("{:.4g}", value);
}

}  // namespace

Palette::Palette(std::FILE* stream) {
  const char* refusal = std::getenv("NO_COLOR");
  enabled_ = is_terminal(stream) && (refusal == nullptr || *refusal == '\0');
}

std::string Palette::paint(Style style, std::string_view text) const {
  return enabled_ ? fmt::format("\033[{}m{}\033[0m", static_cast<int>(style), text) : std::string(text);
}

std::string table(const std::vector<Row>& rows, std::string_view alignment, const Palette& palette) {
  std::vector<size_t> widths(alignment.size());
  for (const Row& row : rows) {
    for (size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], width_of(printable(row[column])));
    }
  }
  std::string text;
  for (const Row& row : rows) {
    std::string line;
    for (size_t column = 0; column < row.size(); ++column) {
      const std::string cell = printable(row[column]);
      const std::string padding(widths[column] - width_of(cell), ' ');
      line += "  " + (alignment[column] == '>' ? padding + cell : cell + padding);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += (text.empty() ? palette.paint(Palette::Style::Bold, line) : line) + "\n";
  }
  return text;
}

std::string grouped(int64_t count) {
  std::string digits = std::to_string(count);
  for (int at = static_cast<int>(digits.size()) - 3; at > (count < 0 ? 1 : 0); at -= 3)
    digits.insert(at, ",");
  return digits;
}

std::string duration(double seconds) {
  constexpr std::string_view kUnits[] = {"s", "ms", "us", "ns"};
  if (seconds <= 0) return "0";
  size_t unit = 0;
  for (; seconds < 1 && unit + 1 < std::size(kUnits); ++unit) seconds *= 1000;
  return fmt::format("{:.{}f} {}", seconds, seconds < 10 ? 2 : static_cast<int>(seconds < 100), kUnits[unit]);
}

std::string loop_name(const std::string& file, uint32_t line, const std::string& unit) {
  return fmt::format("{}:{} in {}", base_name(file), line, unit);
}

std::string plot(const std::vector<double>& x, const std::vector<Series>& series, const Palette& palette) {
  double top = 0;
  for (const Series& one : series) top = std::max(top, *std::max_element(one.y.begin(), one.y.end()));
  if (x.size() < 2 || top <= 0) return "";
  std::vector<Row> cells(kPlotRows, Row(kPlotColumns, " "));
  for (const Series& one : series) {
    for (size_t at = 0; at < x.size(); ++at) {
      const auto column = std::lround((x[at] - x.front()) / (x.back() - x.front()) * (kPlotColumns - 1));
      cells[std::lround((1 - one.y[at] / top) * (kPlotRows - 1))][column] =
          palette.paint(one.style, {&one.mark, 1});
    }
  }
  const std::string highest = axis_label(top);
  const size_t margin = highest.size() + 2;
  std::string text;
  for (int row = 0; row < kPlotRows; ++row) {
    const std::string label = row == kPlotRows - 1 ? "0" : "";
    std::string line = fmt::format("{:>{}} |", row == 0 ? highest : label, margin);
    for (const std::string& cell : cells[row]) line += cell;
    text += line.erase(line.find_last_not_of(' ') + 1) + "\n";
  }
  text += fmt::format("{:{}} +{}\n", "", margin, std::string(kPlotColumns, '-'));
  return text + fmt::format("{:{}}  {:<{}}{:>{}}\n", "", margin, axis_label(x.front()), kPlotColumns / 2,
                            axis_label(x.back()), kPlotColumns / 2);
}

ProgressLine::ProgressLine()
    : on_terminal_(is_terminal(stderr)), next_(Clock::now() + std::chrono::seconds(on_terminal_ ? 1 : 5)) {}

ProgressLine::~ProgressLine() { erase(); }

void ProgressLine::show(std::string_view text) {
  if (Clock::now() < next_) return;
  next_ = Clock::now() + std::chrono::milliseconds(on_terminal_ ? 200 : 10'000);
  print_message(
      fmt::format("{}fortvec: {}{}", on_terminal_ ? "\r\033[K" : "", text, on_terminal_ ? "\r" : "\n"));
  shown_ = on_terminal_;
}

void ProgressLine::erase() {
  if (shown_) print_message("\033[K");
  shown_ = false;
}

}  // namespace fortvec::cli
