#include "cli/html/explain_page.hpp"

#include <fmt/core.h>

#include <cctype>

#include "cli/explain_text.hpp"
#include "cli/html/dependence_figure.hpp"
#include "cli/html/markup.hpp"
#include "frontend/print.hpp"
#include "frontend/walk.hpp"

namespace fortvec::cli::html {
namespace {

using analysis::LoopRemark;
using analysis::LoopStatus;
using analysis::UnitRemarks;

// The statements that were made from those lines. One with no location goes with the one before it.
void gather(const Block& block, Location first, Location last, Block& found) {
  bool taken = false;
  for (const Stmt& stmt : block) {
    if (stmt.location.line != 0)
      taken = line_of(stmt.location) >= line_of(first) && line_of(stmt.location) <= last;
    if (taken) {
      found.push_back(stmt);
    } else if (const auto* nest = stmt.as<Nest>()) {
      gather(nest->translated, first, last, found);
    } else {
      for_each_block(stmt, [&](const Block& inner) { gather(inner, first, last, found); });
    }
  }
}

std::string plain_listing(std::string_view text) {
  std::string html;
  for (size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
    html += text_in("div", "", text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  return wrap("div", "listing wrapped", html);
}

std::string beside(const std::string& source_html, std::string_view translation) {
  return side_by_side(text_in("h4", "", "Source") + source_html,
                      text_in("h4", "", "Translation") + plain_listing(translation));
}

class ExplainPage {
 public:
  ExplainPage(const api::Explanation& explanation, const Program& translated)
      : explanation_(explanation), translated_(translated), source_(explanation.sources) {}

  std::string write() {
    std::vector<std::vector<std::string>> contents{
        {"procedure", "loops", "vector", "partly vector", "scalar"}};
    std::string sections;
    Counts all;
    for (size_t number = 0; number < explanation_.units.size(); ++number) {
      const UnitRemarks& unit = explanation_.units[number];
      if (unit.loops.empty()) continue;
      Counts own;
      for (const auto& [location, loop] : unit.loops) {
        for (Counts* counts : {&own, &all}) counts->add(loop.status, explanation_.verdict(location).simd);
      }
      const size_t anchor = contents.size();
      contents.push_back({fmt::format(R"(<a href="#unit{}">{}</a>)", anchor, escape(unit.name)),
                          std::to_string(unit.loops.size()), own.of(LoopStatus::Vector),
                          own.of(LoopStatus::Partial), own.of(LoopStatus::Scalar)});
      sections += fmt::format(R"(<h2 id="unit{}">{}</h2>)", anchor, escape(unit.name)) +
                  describe_unit(unit, *translated_.units.at(number));
    }
    constexpr size_t kFewUnits = 4;
    if (contents.size() > kFewUnits + 1)
      sections.insert(0, card("Procedures with loops", table(contents, "<>>>>")));
    return page("Loops of " + base_name(explanation_.sources.name(0)),
                sections.empty() ? "There are no loops." : "What became of each loop, and why.",
                {{all.of(LoopStatus::Vector), "vector"},
                 {all.of(LoopStatus::Partial), "partly vector"},
                 {all.of(LoopStatus::Scalar), "scalar"},
                 {std::to_string(all.simd), "with SIMD instructions"}},
                sections);
  }

 private:
  struct Counts {
    void add(LoopStatus status, bool has_simd) {
      ++by_status[status];
      simd += has_simd ? 1 : 0;
    }
    std::string of(LoopStatus status) { return std::to_string(by_status[status]); }

    std::map<LoopStatus, int> by_status;
    int simd = 0;
  };

  std::string describe_unit(const UnitRemarks& unit, const Unit& tree) {
    std::string html;
    for (const auto& [location, loop] : unit.loops) {
      if (loop.depth == 1) html += describe_nest(unit, tree, location, loop);
    }
    const std::string whole = beside(listing(unit, tree.entries.front().location, tree.end), print(tree));
    return html + wrap("details", "", text_in("summary", "", "All of " + unit.name) + whole);
  }

  std::string describe_nest(const UnitRemarks& unit, const Unit& tree, Location first,
                            const LoopRemark& outermost) {
    const Location last = with_closing_lines(outermost.end);
    Block translation;
    gather(tree.body, first, last, translation);
    std::string html = beside(listing(unit, first, last), to_text(translation));
    for (auto loop = unit.loops.find(first); loop != unit.loops.end() && loop->first <= outermost.end;
         ++loop) {
      html += describe_loop(loop->first, loop->second);
    }
    html += dependence_figure(unit, first, source_);
    return card(fmt::format("{}:{}", base_name(explanation_.sources.name(first.file)), first.line), html);
  }

  std::string describe_loop(Location location, const LoopRemark& loop) const {
    const ir::LoopVerdict& verdict = explanation_.verdict(location);
    std::string html =
        fmt::format("{} the loop {}on line {}", badge(tone_of(loop.status), headline(loop, verdict)),
                    loop.index.empty() ? "" : "over " + text_in("code", "", loop.index) + " ", location.line);
    const auto add = [&](std::string_view word, const std::string& detail) {
      if (!detail.empty())
        html += fmt::format(" {} {}", text_in("span", "faint", fmt::format("· {}:", word)), escape(detail));
    };
    add("by", joined(loop.transforms));
    add("why", loop.reason);
    add("try", loop.advice);
    add("note", verdict.note);
    return wrap("p", "", html);
  }

  // The tree knows where the last statement of a loop starts, but not of the lines that finish it.
  Location with_closing_lines(Location last) const {
    constexpr size_t kContinuationColumn = 5;
    for (last = line_of(last);; ++last.line) {
      const Location next{.file = last.file, .line = last.line + 1};
      std::string word;
      for (const char c : source_.excerpt(next)) {
        if (std::isalpha(static_cast<unsigned char>(c)) != 0) word += static_cast<char>(std::tolower(c));
      }
      const std::string_view text = source_.line(next);
      const bool continues = source_.line(last).ends_with('&') ||
                             (text.find_first_not_of(' ') == kContinuationColumn &&
                              std::isalpha(static_cast<unsigned char>(text[kContinuationColumn])) == 0);
      if (!continues && word != "continue" && word != "enddo" && word != "endif") return last;
    }
  }

  std::string listing(const UnitRemarks& unit, Location first, Location last) const {
    std::string html;
    for (Location at = line_of(first); at.line <= last.line; ++at.line) {
      std::string_view text = source_.line(at);
      text = text.substr(0, text.find_last_not_of(' ') + 1);
      const std::string code =
          fmt::format("<i>{}</i>{}", at.line,
                      escape(text.starts_with('\t') ? "      " + std::string(text.substr(1)) : text));
      // A label on a DO may start a loop of jumps too. The DO's verdict is the one to show.
      const auto loop =
          std::make_reverse_iterator(unit.loops.lower_bound({.file = at.file, .line = at.line + 1}));
      if (loop == unit.loops.rend() || line_of(loop->first) != at) {
        html += wrap("div", "", code);
        continue;
      }
      const Tone tone = tone_of(loop->second.status);
      html += wrap("div", fmt::format("marked {}", class_of(tone)),
                   code + "  " + badge(tone, api::name_of(loop->second.status)));
    }
    return wrap("div", "listing", html);
  }

  const api::Explanation& explanation_;
  const Program& translated_;
  SourceLines source_;
};

}  // namespace

std::string explain_page(const api::Explanation& explanation, const Program& translated) {
  return ExplainPage(explanation, translated).write();
}

}  // namespace fortvec::cli::html
