#include "cli/html/markup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/diagnostics.hpp"

namespace fortvec::cli::html {
namespace {

// Each tone sets --tone, from which text, fills and strokes take their colour.
constexpr std::string_view kStyleSheet = R"(
:root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --code: #f8f9fb; --ink: #1c2330; --faint: #5d6878;
  --rule: #dde1e8; --vector: #0b7a5c; --partial: #8a6500; --scalar: #b8431a; --chain: #2762c9; --stall: #b3306b; }
@media (prefers-color-scheme: dark) { :root { --page: #11151b; --card: #1a2029; --code: #151a21; --ink: #e3e8ef;
  --faint: #98a3b3; --rule: #303946; --vector: #43c9a0; --partial: #e0b93f; --scalar: #f5926a; --chain: #79a8ff;
  --stall: #f088b6; } }
.plain { --tone: var(--faint); } .vector { --tone: var(--vector); } .partial { --tone: var(--partial); }
.scalar { --tone: var(--scalar); } .chain { --tone: var(--chain); } .stall { --tone: var(--stall); }
* { box-sizing: border-box; --wash: color-mix(in srgb, var(--tone) 16%, var(--card)); }
body { margin: 0 auto; max-width: 1280px; padding: 24px clamp(10px, 3vw, 28px); background: var(--page);
  color: var(--ink); font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; } h2 { margin: 28px 0 10px; font-size: 19px; } h3 { margin: 0 0 10px; font-size: 16px; }
h4 { margin: 0 0 4px; color: var(--faint); font-size: 12px; letter-spacing: .05em; text-transform: uppercase; }
p { margin: 6px 0; } a { color: var(--chain); } summary { color: var(--chain); cursor: pointer; }
.faint { color: var(--faint); }
code, .listing, svg .code { font: 12.5px/1.55 ui-monospace, 'DejaVu Sans Mono', monospace; }
.tiles { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
.tiles div, section { background: var(--card); border: 1px solid var(--rule); border-radius: 8px; }
.tiles div { flex: 1 1 150px; padding: 8px 14px; color: var(--faint); }
.tiles b { display: block; color: var(--ink); font-size: 22px; white-space: nowrap; }
section { margin: 0 0 14px; padding: 14px clamp(10px, 2vw, 18px); }
.beside { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); gap: 14px; margin: 8px 0; }
.beside > div { min-width: 0; } .scroll, .listing { overflow-x: auto; }
.listing { padding: 6px 0; background: var(--code); border: 1px solid var(--rule); border-radius: 6px; }
.listing div { width: max-content; min-width: 100%; min-height: 1.55em; padding: 0 10px; white-space: pre; }
.wrapped div { width: auto; padding-left: 8ch; text-indent: calc(10px - 8ch); white-space: pre-wrap; }
.listing .marked { background: var(--wash); box-shadow: inset 3px 0 var(--tone); }
.listing i { display: inline-block; width: 4ch; margin-right: 1ch; color: var(--faint); font-style: normal;
  text-align: right; user-select: none; }
.badge { padding: 1px 8px; border: 1px solid var(--tone); border-radius: 10px; background: var(--wash);
  color: var(--tone); font: 600 12px system-ui, sans-serif; white-space: nowrap; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; color: var(--faint); font-size: 13px; }
.legend span::before { content: ''; display: inline-block; width: 10px; height: 10px; margin-right: 6px;
  border-radius: 2px; background: var(--tone); }
.bar { display: flex; align-items: center; gap: 8px; white-space: nowrap; }
.bar span { font-size: clamp(5px, 1.3vw, 16px); height: 10px; border-radius: 2px; background: var(--tone); }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 4px 10px; border-bottom: 1px solid var(--rule); text-align: left; }
th { color: var(--faint); font-weight: 600; } td.right { white-space: nowrap; } .right { text-align: right; }
@media (max-width: 700px) { table:has(.prose) :is(th, td) { border: 0; } table:has(.prose) th:last-child { display: none; }
  table:has(.prose) tr { display: grid; grid-template-columns: 5fr 5fr 4fr; align-items: center; border-bottom: 1px solid var(--rule); }
  table:has(.prose) td:last-child { grid-column: 1 / -1; padding-top: 0; } }
ol { margin: 6px 0; padding-left: 28px; font-size: 13.5px; } li::marker { color: var(--tone); font-weight: 700; }
svg { display: block; width: 100%; } svg text { fill: var(--ink); font-size: 12px; } svg text.faint { fill: var(--faint); }
svg .rule { stroke: var(--rule); } svg .box { fill: var(--wash); stroke: var(--tone); }
svg .line { fill: none; stroke: var(--tone); stroke-width: 1.8; } svg .dashed { stroke-dasharray: 5 4; stroke-width: 1.2; }
svg .solid, svg text.solid { fill: var(--tone); } svg g:hover > .box, svg g:hover > .line { stroke-width: 3; }
)";

}  // namespace

std::string escape(std::string_view text) {
  std::string html;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': html += "&amp;"; break;
      case '<': html += "&lt;"; break;
      case '>': html += "&gt;"; break;
      case '"': html += "&quot;"; break;
      default: html += c;
    }
  }
  return html;
}

std::string wrap(std::string_view tag, std::string_view classes, std::string_view html) {
  if (classes.empty()) return fmt::format("<{0}>{1}</{0}>", tag, html);
  return fmt::format(R"(<{0} class="{1}">{2}</{0}>)", tag, classes, html);
}

std::string text_in(std::string_view tag, std::string_view classes, std::string_view text) {
  return wrap(tag, classes, escape(text));
}

Tone tone_of(analysis::LoopStatus status) {
  constexpr Tone kTones[] = {Tone::Scalar, Tone::Partial, Tone::Vector};  // by LoopStatus
  return kTones[static_cast<int>(status)];
}

std::string_view class_of(Tone tone) {
  constexpr std::string_view kClasses[] = {"plain", "vector", "partial", "scalar", "chain", "stall"};
  return kClasses[static_cast<int>(tone)];
}

std::string badge(Tone tone, std::string_view text) {
  return text_in("span", fmt::format("badge {}", class_of(tone)), text);
}

std::string bar(Tone tone, double fraction, std::string_view text) {
  constexpr double kFullWidth = 10;  // in em, which the style sheet makes smaller in a narrow window
  const double width = fraction > 0 ? std::clamp(fraction * kFullWidth, 0.1, kFullWidth) : 0;
  return fmt::format(R"(<div class="bar {}"><span style="width:{:.2f}em"></span>{}</div>)", class_of(tone),
                     width, escape(text));
}

std::string legend(const std::vector<Keyed>& keys) {
  std::string html;
  for (const Keyed& key : keys) html += text_in("span", class_of(key.tone), key.text);
  return wrap("div", "legend", html);
}

std::string table(const std::vector<std::vector<std::string>>& html, std::string_view alignment) {
  std::string rows;
  for (const std::vector<std::string>& row : html) {
    std::string cells;
    for (size_t column = 0; column < row.size(); ++column) {
      cells += wrap(rows.empty() ? "th" : "td", alignment[column] == '>' ? "right" : "", row[column]);
    }
    rows += wrap("tr", "", cells) + '\n';
  }
  return wrap("div", "scroll", wrap("table", "", rows));
}

std::string card(std::string_view heading, std::string_view html) {
  return wrap("section", "", text_in("h3", "", heading) + std::string(html)) + '\n';
}

std::string side_by_side(std::string_view left_html, std::string_view right_html) {
  return wrap("div", "beside", wrap("div", "", left_html) + wrap("div", "", right_html));
}

std::string figure(double width, double height, std::string_view description, std::string_view html) {
  constexpr double kMostShrinking = 0.7;
  return wrap(
      "div", "scroll",
      fmt::format(
          R"(<svg viewBox="0 0 {0:.0f} {1:.0f}" style="min-width:{2:.0f}px;max-width:{0:.0f}px" role="img" aria-label="{3}">{4}</svg>)",
          width, height, width * kMostShrinking, escape(description), html));
}

std::string page(std::string_view title, std::string_view subtitle, const std::vector<Tile>& tiles,
                 std::string_view html) {
  std::string figures;
  for (const Tile& tile : tiles)
    figures += wrap("div", "", text_in("b", "", tile.value) + escape(tile.label));
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0} - fortvec</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}
{3}
{4}
</body>
</html>
)",
                     escape(title), kStyleSheet, text_in("p", "faint", subtitle),
                     wrap("div", "tiles", figures), html);
}

}  // namespace fortvec::cli::html
