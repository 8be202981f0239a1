#include "cli/html/dependence_figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "cli/explain_graph.hpp"
#include "cli/explain_text.hpp"
#include "cli/html/drawing.hpp"

namespace fortvec::cli::html {
namespace {

using analysis::DependenceRemark;

class Graph {
 public:
  Graph(const analysis::UnitRemarks& unit, Location nest, const SourceLines& source)
      : unit_(unit), first_(nest), last_(unit.loops.at(nest).end), source_(source) {}

  std::string draw() {
    collect_edges();
    if (edges_.empty()) return {};
    collect_nodes();
    if (order_.size() > kMostNodes)
      return text_in("p", "faint", "This graph is too large to draw here; use explain --dot.");
    route_edges();
    left_ = kMargin + kLaneWidth * upward_.count();
    const double width = left_ + kNodeWidth + kMargin + kLaneWidth * downward_.count();
    std::string shapes = draw_cycles() + draw_nodes();
    std::string sentences;
    for (size_t i = 0; i < edges_.size(); ++i) {
      shapes += draw_edge(edges_[i], i + 1);
      sentences += text_in("li", class_of(tone_of(*edges_[i].remark)), sentence(edges_[i]));
    }
    if (omitted_ > 0)
      sentences += text_in("li", "plain", fmt::format("and {} more, which explain --json lists", omitted_));
    const std::string keys = legend({{Tone::Stall, "true"},
                                     {Tone::Chain, "anti"},
                                     {Tone::Partial, "output"},
                                     {Tone::Scalar, "π-block with a cycle"}});
    const std::string picture =
        figure(width, top_of(order_.size()), "dependence graph", shapes + numbers_) + keys;
    return fmt::format("<details{}><summary>Dependences</summary>{}</details>",
                       edges_.size() <= kFewEdges ? " open" : "",
                       side_by_side(picture, wrap("ol", "", sentences)));
  }

 private:
  static constexpr size_t kMostNodes = 40;
  static constexpr size_t kMostEdges = 24;
  static constexpr size_t kFewEdges = 6;  // more are shown on request
  static constexpr double kNodeWidth = 330;

  static constexpr double kLaneWidth = 20;
  static constexpr double kMargin = 26;

  struct Node {
    std::vector<size_t> blocks;  // its π-block in each loop around it, outermost first
    bool is_vector = false;
    size_t row = 0;
    int ports[2] = {};  // ends of edges on its right and its left
  };
  struct Edge {
    const DependenceRemark* remark = nullptr;
    std::set<std::string> variables;
    bool upward = false;
    int lane = 0;
    int from_port = 0;
    int to_port = 0;
  };

  static Tone tone_of(const DependenceRemark& edge) {
    constexpr Tone kTones[] = {Tone::Stall, Tone::Chain, Tone::Partial};  // by DependenceKind
    return kTones[static_cast<int>(edge.kind)];
  }
  double top_of(size_t row) const { return 16 + (node_height_ + 24) * static_cast<double>(row); }

  template <class Visit>
  void for_each_loop(const Visit& visit) const {
    for (auto loop = unit_.loops.find(first_); loop != unit_.loops.end() && loop->first <= last_; ++loop)
      visit(loop->second);
  }

  // One edge stands for all of a kind between two statements. Those that keep a loop scalar come first.
  void collect_edges() {
    std::map<std::tuple<uint32_t, uint32_t, analysis::DependenceKind>, size_t> numbers;
    const auto add = [&](const DependenceRemark& each) {
      if (line_of(each.from) < line_of(first_) || each.from > last_) return;
      const auto [known, is_new] =
          numbers.emplace(std::tuple(each.from.line, each.to.line, each.kind), edges_.size());
      if (is_new) edges_.push_back({&each});
      edges_[known->second].variables.insert(each.variable);
    };
    for_each_loop(
        [&](const analysis::LoopRemark& loop) { std::for_each(loop.cycle.begin(), loop.cycle.end(), add); });
    std::for_each(unit_.dependences.begin(), unit_.dependences.end(), add);
    omitted_ = edges_.size() - std::min(edges_.size(), kMostEdges);
    edges_.resize(edges_.size() - omitted_);
  }

  static std::string sentence(const Edge& edge) {
    std::vector<std::string> others(edge.variables.begin(), edge.variables.end());
    std::erase(others, edge.remark->variable);
    return describe(*edge.remark) + (others.empty() ? "" : "; likewise on " + joined(others));
  }

  void collect_nodes() {
    for (auto each = unit_.statements.lower_bound(first_);
         each != unit_.statements.end() && each->first <= last_; ++each) {
      nodes_[line_of(each->first)].is_vector = each->second.vector_dims > 0;
    }
    for (const Edge& edge : edges_) {
      nodes_.try_emplace(line_of(edge.remark->from));
      nodes_.try_emplace(line_of(edge.remark->to));
    }
    size_t number = 0;
    for_each_loop([&](const analysis::LoopRemark& loop) {
      for (const std::vector<Location>& block : loop.pi_blocks) {
        for (const Location statement : block) nodes_[line_of(statement)].blocks.push_back(number);
        ++number;
      }
    });
    for (const auto& node : nodes_) order_.push_back(node.first);
    std::sort(order_.begin(), order_.end(), [&](Location a, Location b) {
      return std::tie(nodes_[a].blocks, a) < std::tie(nodes_[b].blocks, b);
    });
    for (size_t row = 0; row < order_.size(); ++row) nodes_[order_[row]].row = row;
  }

  void route_edges() {
    for (Edge& edge : edges_) {
      Node& from = nodes_[line_of(edge.remark->from)];
      Node& to = nodes_[line_of(edge.remark->to)];
      edge.upward = to.row <= from.row;
      const auto [high, low] = std::minmax(from.row, to.row);
      edge.lane =
          (edge.upward ? upward_ : downward_).place(static_cast<double>(high), static_cast<double>(low) + 1);
      edge.to_port = to.ports[edge.upward]++;
      edge.from_port = from.ports[edge.upward]++;
      node_height_ = std::max({node_height_, 9.0 * from.ports[edge.upward], 9.0 * to.ports[edge.upward]});
    }
  }

  std::string draw_nodes() {
    constexpr size_t kMostCharacters = 41;
    std::string html;
    for (const auto& [line, node] : nodes_) {
      const std::string whole = fmt::format("{}: {}", line.line, source_.excerpt(line));
      const std::string shown =
          whole.size() > kMostCharacters ? whole.substr(0, kMostCharacters - 1) + "…" : whole;
      const double top = top_of(node.row);
      html += group(node.is_vector ? Tone::Vector : Tone::Plain, whole,
                    rectangle({left_, top}, kNodeWidth, node_height_, "box") +
                        label({left_ + 8, top + node_height_ / 2}, shown, "code"));
    }
    return html;
  }

  std::string draw_cycles() {
    std::string html;
    for_each_loop([&](const analysis::LoopRemark& loop) {
      for (const PiBlock& block : cyclic_blocks(loop)) {
        std::set<size_t> rows;
        for (const Location line : block.lines) rows.insert(nodes_[line].row);
        const double gap = std::max(12 - 3 * block.level, 3);
        const double top = top_of(*rows.begin()) - gap;
        html += group(Tone::Scalar, fmt::format("π-block at level {}", block.level),
                      rectangle({left_ - gap, top}, kNodeWidth + 2 * gap,
                                top_of(*rows.rbegin()) + node_height_ + gap - top, "line dashed"));
      }
    });
    return html;
  }

  std::string draw_edge(const Edge& edge, size_t number) {
    const double outwards = edge.upward ? -1 : 1;
    const double side = edge.upward ? left_ : left_ + kNodeWidth;
    const double lane = side + outwards * (kMargin + 6 + kLaneWidth * edge.lane);
    const auto level = [&](Location statement, int port) {
      const Node& node = nodes_[line_of(statement)];
      return top_of(node.row) + node_height_ * (port + 0.5) / node.ports[edge.upward];
    };
    const double start = level(edge.remark->from, edge.from_port);
    const double end = level(edge.remark->to, edge.to_port);
    const Point middle{lane, (start + end) / 2};
    const Tone tone = tone_of(*edge.remark);
    numbers_ += group(tone, sentence(edge),
                      dot(middle, 8.5, "box") + label(middle, std::to_string(number), "", Anchor::Middle));
    return group(
        tone, sentence(edge),
        polyline({{side, start}, {lane, start}, {lane, end}, {side + outwards * 6, end}}, "line") +
            polyline({{side, end}, {side + outwards * 8, end - 4}, {side + outwards * 8, end + 4}}, "solid"));
  }

  const analysis::UnitRemarks& unit_;
  Location first_;
  Location last_;
  const SourceLines& source_;
  std::map<Location, Node> nodes_;
  std::vector<Location> order_;
  std::vector<Edge> edges_;
  size_t omitted_ = 0;
  Lanes upward_;
  Lanes downward_;
  double left_ = 0;
  double node_height_ = 32;
  std::string numbers_;  // drawn last, so that no edge crosses one
};

}  // namespace

std::string dependence_figure(const analysis::UnitRemarks& unit, Location nest, const SourceLines& source) {
  return Graph(unit, nest, source).draw();
}

}  // namespace fortvec::cli::html
