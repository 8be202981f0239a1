#include "cli/html/drawing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fortvec::cli::html {
namespace {

class Plot {
 public:
  static constexpr double kWidth = 600;
  static constexpr double kHeight = 340;

  explicit Plot(const std::vector<Curve>& curves)
      : low_(curves.front().points.front().x), high_(curves.front().points.back().x) {
    for (const Curve& curve : curves) {
      for (const Point& point : curve.points) top_ = std::max(top_, 1.05 * point.y);
    }
    if (top_ == 0) top_ = 1;
  }

  bool covers(double x) const { return x >= low_ && x <= high_; }

  std::string axes(std::string_view x_title, std::string_view y_title) const {
    std::string html = label({4, 10}, y_title, "faint") +
                       label({(kLeft + kRight) / 2, kHeight - 9}, x_title, "faint", Anchor::Middle);
    for (const double y : ticks(0, top_, 6, false)) {
      const double level = place({low_, y}).y;
      html += polyline({{kLeft, level}, {kRight, level}}, "rule") +
              label({kLeft - 8, level}, fmt::format("{:g}", y), "faint", Anchor::End);
    }
    for (const double x : ticks(low_, high_, 8, true)) {
      const double across = place({x, 0}).x;
      html += polyline({{across, kBottom}, {across, kBottom + 5}}, "rule") +
              label({across, kBottom + 14}, fmt::format("{:.0f}", x), "faint", Anchor::Middle);
    }
    return html;
  }

  std::string curve(const Curve& curve) const {
    constexpr size_t kMostDots = 40;
    std::vector<Point> placed;
    std::string dots;
    for (const Point& point : curve.points) {
      placed.push_back(place(point));
      if (curve.points.size() > kMostDots) continue;
      dots += group(curve.tone, fmt::format("{}: {:.4g} at {:.0f}", curve.name, point.y, point.x),
                    dot(placed.back(), 3, "solid"));
    }
    return group(curve.tone, curve.name, polyline(placed, "line")) + dots;
  }

  // Each marker's text has a row of its own, since markers often coincide.
  std::string marker(const Marker& marker, int row) const {
    const double x = place({marker.x, 0}).x;
    const double y = kTop + 8 + 16 * row;
    const bool flips = x > 0.7 * kWidth;
    return group(
        marker.tone, "",
        polyline({{x, y - 7}, {x, kBottom}}, "line dashed") +
            label({flips ? x - 6 : x + 6, y}, marker.text, "solid", flips ? Anchor::End : Anchor::Start));
  }

 private:
  static constexpr double kLeft = 60;
  static constexpr double kRight = kWidth - 16;
  static constexpr double kTop = 26;
  static constexpr double kBottom = kHeight - 40;

  Point place(Point value) const {
    const double across = high_ > low_ ? (value.x - low_) / (high_ - low_) : 0.5;
    return {kLeft + across * (kRight - kLeft), kBottom - value.y / top_ * (kBottom - kTop)};
  }

  double low_;
  double high_;
  double top_ = 0;
};

}  // namespace

std::string label(Point at, std::string_view text, std::string_view classes, Anchor anchor) {
  constexpr std::string_view kAnchors[] = {"start", "middle", "end"};
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" class="{}" text-anchor="{}">{}</text>)", at.x, at.y + 4,
                     classes, kAnchors[static_cast<int>(anchor)], escape(text));
}

std::string rectangle(Point corner, double width, double height, std::string_view classes) {
  return fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="3" class="{}"/>)",
                     corner.x, corner.y, width, height, classes);
}

std::string polyline(const std::vector<Point>& points, std::string_view classes) {
  std::string list;
  for (const Point& point : points) list += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return fmt::format(R"(<polyline points="{}" class="{}"/>)", list, classes);
}

std::string dot(Point centre, double radius, std::string_view classes) {
  return fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" class="{}"/>)", centre.x, centre.y, radius,
                     classes);
}

std::string group(Tone tone, std::string_view tooltip, std::string_view html) {
  return wrap("g", class_of(tone),
              (tooltip.empty() ? "" : text_in("title", "", tooltip)) + std::string(html)) +
         '\n';
}

std::vector<double> ticks(double low, double high, int count, bool whole_numbers) {
  if (high <= low) return {low};
  const double rough = (high - low) / count;
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
  if (whole_numbers) step = std::max(step, 1.0);
  std::vector<double> values;
  const double first = std::ceil(low / step);
  for (int i = 0; i <= count && (first + i) * step <= high; ++i) values.push_back((first + i) * step);
  return values;
}

int Lanes::place(double first, double last) {
  const auto is_free = [&](const std::vector<std::pair<double, double>>& lane) {
    return std::none_of(lane.begin(), lane.end(),
                        [&](const auto& span) { return span.first < last && first < span.second; });
  };
  const auto lane = static_cast<size_t>(std::find_if(spans_.begin(), spans_.end(), is_free) - spans_.begin());
  if (lane == spans_.size()) spans_.emplace_back();
  spans_[lane].emplace_back(first, last);
  return static_cast<int>(lane);
}

std::string line_chart(std::string_view x_title, std::string_view y_title, const std::vector<Curve>& curves,
                       const std::vector<Marker>& markers) {
  const Plot plot(curves);
  std::string html = plot.axes(x_title, y_title);
  std::vector<Keyed> keys;
  for (const Curve& curve : curves) {
    html += plot.curve(curve);
    keys.push_back({curve.tone, curve.name});
  }
  int row = 0;
  for (const Marker& marker : markers) {
    if (plot.covers(marker.x)) html += plot.marker(marker, row++);
  }
  return figure(Plot::kWidth, Plot::kHeight, fmt::format("{} against {}", y_title, x_title), html) +
         legend(keys);
}

}  // namespace fortvec::cli::html
