// The parts that every page is made of. Parameters called `html` are markup; all others are text, and are
// escaped.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "analysis/remarks.hpp"

namespace fortvec::cli::html {

std::string escape(std::string_view text);
// <tag class="classes">html</tag>
std::string wrap(std::string_view tag, std::string_view classes, std::string_view html);
// The same round text.
std::string text_in(std::string_view tag, std::string_view classes, std::string_view text);

// The colours that the style sheet names.
enum class Tone : uint8_t { Plain, Vector, Partial, Scalar, Chain, Stall };
Tone tone_of(analysis::LoopStatus status);
std::string_view class_of(Tone tone);
std::string badge(Tone tone, std::string_view text);
// `fraction` of a table cell's width, then the text.
std::string bar(Tone tone, double fraction, std::string_view text);

struct Keyed {
  Tone tone;
  std::string text;
};
std::string legend(const std::vector<Keyed>& keys);

struct Tile {
  std::string value;
  std::string label;
};

// The first row is the heading. Cells are markup. `alignment` has '<' or '>' for each column.
std::string table(const std::vector<std::vector<std::string>>& html, std::string_view alignment);
std::string card(std::string_view heading, std::string_view html);
// One above the other in a narrow window.
std::string side_by_side(std::string_view left_html, std::string_view right_html);
// A drawing that scrolls sideways where the window is too narrow for it.
std::string figure(double width, double height, std::string_view description, std::string_view html);

// A whole document that needs no script and fetches nothing.
std::string page(std::string_view title, std::string_view subtitle, const std::vector<Tile>& tiles,
                 std::string_view html);

}  // namespace fortvec::cli::html
