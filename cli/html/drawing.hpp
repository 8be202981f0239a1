// Shapes for a figure, and line charts made of them.
#pragma once

#include <string>
#include <vector>

#include "cli/html/markup.hpp"

namespace fortvec::cli::html {

struct Point {
  double x = 0;
  double y = 0;
};

enum class Anchor : uint8_t { Start, Middle, End };

// `at` is halfway up the text.
std::string label(Point at, std::string_view text, std::string_view classes = "",
                  Anchor anchor = Anchor::Start);
std::string rectangle(Point corner, double width, double height, std::string_view classes);
std::string polyline(const std::vector<Point>& points, std::string_view classes);
std::string dot(Point centre, double radius, std::string_view classes);
// Shapes of one colour, with a tooltip unless that is empty.
std::string group(Tone tone, std::string_view tooltip, std::string_view html);

// Round values from `low` to `high`, about `count` of them.
std::vector<double> ticks(double low, double high, int count, bool whole_numbers);

// Puts spans into as few side-by-side lanes as it can, taking them as they come.
class Lanes {
 public:
  int place(double first, double last);
  int count() const { return static_cast<int>(spans_.size()); }

 private:
  std::vector<std::vector<std::pair<double, double>>> spans_;
};

struct Curve {
  Tone tone;
  std::string name;
  std::vector<Point> points;  // x rises
};

struct Marker {
  Tone tone;
  double x = 0;
  std::string text;
};

// The y axis starts at zero. Markers outside the curves' range are left out.
std::string line_chart(std::string_view x_title, std::string_view y_title, const std::vector<Curve>& curves,
                       const std::vector<Marker>& markers);

}  // namespace fortvec::cli::html
