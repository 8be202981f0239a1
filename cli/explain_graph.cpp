#include "cli/explain_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "cli/source_lines.hpp"

namespace fortvec::cli {
namespace {

std::string quoted(std::string_view text) {
  std::string escaped = "\"";
  for (const char character : text) {
    if (character == '"' || character == '\\') escaped += '\\';
    escaped += character;
  }
  return escaped + '"';
}

class UnitGraph {
 public:
  UnitGraph(const analysis::UnitRemarks& unit, size_t number, const SourceLines& source, std::string& text)
      : unit_(unit), number_(number), source_(source), text_(text) {}

  void write() {
    for (const auto& [location, statement] : unit_.statements)
      vector_dims_[line_of(location)] = statement.vector_dims;
    for (const analysis::DependenceRemark& dependence : unit_.dependences) {
      vector_dims_.try_emplace(line_of(dependence.from));
      vector_dims_.try_emplace(line_of(dependence.to));
    }
    if (vector_dims_.empty()) return;
    collect_blocks();
    text_ += fmt::format("  subgraph cluster_{} {{\n    label={};\n", number_, quoted(unit_.name));
    std::set<Location> lines;
    for (const auto& [line, dims] : vector_dims_) lines.insert(line);
    add_nodes(lines, 0);
    add_edges();
    text_ += "  }\n";
  }

 private:
  // Outer levels first, since their blocks hold those of the inner ones.
  void collect_blocks() {
    for (const auto& [location, loop] : unit_.loops) {
      for (PiBlock& block : cyclic_blocks(loop)) blocks_.push_back(std::move(block));
    }
  }

  std::string node(Location line) const { return fmt::format("s{}_{}_{}", number_, line.file, line.line); }

  // A node may be in one cluster only, with those around it.
  void add_nodes(std::set<Location> lines, size_t first_block) {
    for (size_t next = first_block; next < blocks_.size(); ++next) {
      const PiBlock& block = blocks_[next];
      if (!std::includes(lines.begin(), lines.end(), block.lines.begin(), block.lines.end())) continue;
      text_ += fmt::format(
          "    subgraph cluster_{}_{} {{\n    label=\"π-block, level {}\"; style=dashed; color=firebrick;\n",
          number_, next, block.level);
      add_nodes(block.lines, next + 1);
      text_ += "    }\n";
      for (const Location& line : block.lines) lines.erase(line);
    }
    for (const Location& line : lines) {
      text_ += fmt::format("    {} [label={}, fillcolor={}];\n", node(line),
                           quoted(fmt::format("{}: {}", line.line, source_.excerpt(line))),
                           vector_dims_[line] > 0 ? "palegreen" : "white");
    }
  }

  void add_edges() {
    constexpr std::string_view kStyles[] = {"solid", "dashed", "dotted"};
    std::set<std::string> drawn;
    for (const analysis::DependenceRemark& dependence : unit_.dependences) {
      std::string label = fmt::format("{}: {}", dependence.variable, api::name_of(dependence.kind));
      if (dependence.level != 0) label += fmt::format(", level {}", dependence.level);
      if (dependence.level != 0 && dependence.threshold)
        label += fmt::format(", distance {}", *dependence.threshold);
      const std::string edge =
          fmt::format("    {} -> {} [label={}, style={}];\n", node(dependence.from), node(dependence.to),
                      quoted(label), kStyles[static_cast<size_t>(dependence.kind)]);
      if (drawn.insert(edge).second) text_ += edge;
    }
  }

  const analysis::UnitRemarks& unit_;
  size_t number_;
  const SourceLines& source_;
  std::string& text_;
  std::map<Location, int> vector_dims_;  // of each line that is a node
  std::vector<PiBlock> blocks_;
};

}  // namespace

std::vector<PiBlock> cyclic_blocks(const analysis::LoopRemark& loop) {
  std::vector<PiBlock> blocks;
  for (const std::vector<Location>& statements : loop.pi_blocks) {
    PiBlock block{.level = loop.depth};
    for (const Location& statement : statements) block.lines.insert(line_of(statement));
    const auto starts_here = [&](const analysis::DependenceRemark& each) {
      return block.lines.contains(line_of(each.from));
    };
    if (block.lines.size() > 1 || std::any_of(loop.cycle.begin(), loop.cycle.end(), starts_here))
      blocks.push_back(std::move(block));
  }
  return blocks;
}

std::string explanation_graph(const api::Explanation& explanation) {
  std::string text = "digraph dependences {\n  node [shape=box, style=filled, fontname=monospace];\n";
  const SourceLines source(explanation.sources);
  for (size_t number = 0; number < explanation.units.size(); ++number) {
    UnitGraph(explanation.units[number], number, source, text).write();
  }
  return text + "}\n";
}

}  // namespace fortvec::cli
