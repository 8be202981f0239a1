#include "analysis/vectorize/pi_blocks.hpp"

#include <algorithm>
#include <cstddef>
#include <queue>

namespace fortvec::analysis::vectorize {
namespace {

// Tarjan's algorithm. Each region is named by its lowest node.
class Regions {
 public:
  explicit Regions(const Graph& graph) : graph_(graph), number_(graph.size(), -1), region_(graph.size(), -1) {
    for (size_t node = 0; node < graph.size(); ++node) {
      if (number_[node] < 0) visit(static_cast<int>(node));
    }
  }

  int of(size_t node) const { return region_[node]; }

 private:
  // Gives the lowest number that can be reached from the node and is still on the stack.
  int visit(int node) {
    int lowest = number_[node] = visited_++;
    const size_t mark = stack_.size();
    stack_.push_back(node);
    for (const int next : graph_[node]) {
      if (region_[next] < 0) lowest = std::min(lowest, number_[next] < 0 ? visit(next) : number_[next]);
    }
    if (lowest == number_[node]) {
      const int name = *std::min_element(stack_.begin() + static_cast<ptrdiff_t>(mark), stack_.end());
      for (size_t i = mark; i < stack_.size(); ++i) region_[stack_[i]] = name;
      stack_.resize(mark);
    }
    return lowest;
  }

  const Graph& graph_;
  std::vector<int> number_;
  std::vector<int> region_;
  std::vector<int> stack_;
  int visited_ = 0;
};

}  // namespace

std::vector<std::vector<int>> find_pi_blocks(const Graph& graph) {
  const Regions regions(graph);
  std::vector<std::vector<int>> members(graph.size());
  std::vector<int> waiting(graph.size());
  for (size_t node = 0; node < graph.size(); ++node) {
    members[regions.of(node)].push_back(static_cast<int>(node));
    for (const int next : graph[node])
      waiting[regions.of(next)] += regions.of(next) != regions.of(node) ? 1 : 0;
  }
  std::priority_queue<int, std::vector<int>, std::greater<>> ready;
  for (size_t region = 0; region < graph.size(); ++region) {
    if (!members[region].empty() && waiting[region] == 0) ready.push(static_cast<int>(region));
  }
  std::vector<std::vector<int>> blocks;
  while (!ready.empty()) {
    const int region = ready.top();
    ready.pop();
    for (const int node : members[region]) {
      for (const int next : graph[node]) {
        if (regions.of(next) != region && --waiting[regions.of(next)] == 0) ready.push(regions.of(next));
      }
    }
    blocks.push_back(std::move(members[region]));
  }
  return blocks;
}

}  // namespace fortvec::analysis::vectorize
