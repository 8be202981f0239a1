// Tables, plots and progress for a terminal.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace fortvec::cli {

// Colours only on a terminal, and never under NO_COLOR.
class Palette {
 public:
  enum class Style : uint8_t { Bold = 1, Red = 31, Green = 32, Yellow = 33, Cyan = 36 };

  Palette() = default;  // with no colours
  explicit Palette(std::FILE* stream);
  std::string paint(Style style, std::string_view text) const;

 private:
  bool enabled_ = false;
};

using Row = std::vector<std::string>;

// The first row is the heading. `alignment` has '<' or '>' for each column. Cells are made printable.
std::string table(const std::vector<Row>& rows, std::string_view alignment, const Palette& palette);

// 1234567 as "1,234,567".
std::string grouped(int64_t count);
// Three figures, and a unit from ns to s.
std::string duration(double seconds);

// As "solve.f:12 in factor".
std::string loop_name(const std::string& file, uint32_t line, const std::string& unit);

struct Series {
  char mark;
  Palette::Style style;
  std::vector<double> y;
};

// Needs x to rise. The y axis starts at zero.
std::string plot(const std::vector<double>& x, const std::vector<Series>& series, const Palette& palette);

// Says on standard error how long work is going: on a terminal in one line that is rewritten and finally
// erased, and elsewhere in a new line now and then. Short work says nothing.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(std::string_view text);
  void erase();

 private:
  bool on_terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace fortvec::cli
