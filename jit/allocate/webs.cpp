#include "jit/allocate/webs.hpp"

#include <numeric>
#include <tuple>

namespace fortvec::jit {
namespace {

// Bounds the cost of one union.
constexpr size_t kMostRanges = 256;

struct Link {
  Reg phi;
  Reg input;
  double frequency;
};

std::vector<Link> links_by_frequency(const Function& function) {
  std::vector<Link> links;
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    const Block& block = function.blocks[id];
    for (const Phi& phi : block.phis) {
      for (size_t edge = 0; edge < phi.inputs.size(); ++edge) {
        if (function.virtuals[phi.inputs[edge]].recipe != 0) continue;
        links.push_back(
            {phi.result, phi.inputs[edge], function.edge_frequency(block.predecessors[edge], id)});
      }
    }
  }
  std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
    return std::tie(a.frequency, a.phi, a.input) > std::tie(b.frequency, b.phi, b.input);
  });
  return links;
}

// False if they overlap.
bool interleave(const std::vector<Range>& a, const std::vector<Range>& b, std::vector<Range>& both) {
  both.clear();
  for (size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    const Range next = j == b.size() || (i < a.size() && a[i].from < b[j].from) ? a[i++] : b[j++];
    if (both.empty() || both.back().to < next.from) {
      both.push_back(next);
    } else if (both.back().to == next.from) {
      both.back().to = next.to;
    } else {
      return false;
    }
  }
  return true;
}

Reg root_of(std::vector<Reg>& parents, Reg value) {
  while (parents[value] != value) value = parents[value] = parents[parents[value]];
  return value;
}

void join_webs(const Function& function, const Liveness& liveness, const std::vector<Link>& links,
               Webs& webs) {
  std::vector<std::vector<Range>> joined(links.empty() ? 0 : webs.web.size());
  const auto ranges_of = [&](Reg web) -> const std::vector<Range>& {
    return joined[web].empty() ? liveness[web].ranges : joined[web];
  };
  std::vector<Range> both;
  for (const Link& link : links) {
    const Reg a = root_of(webs.web, link.phi);
    const Reg b = root_of(webs.web, link.input);
    if (a == b || function.virtuals[a].size != function.virtuals[b].size) continue;
    if (ranges_of(a).size() + ranges_of(b).size() > kMostRanges) continue;
    if (!interleave(ranges_of(a), ranges_of(b), both)) continue;
    joined[a].swap(both);
    webs.web[b] = a;
    webs.hull[a] = {std::min(webs.hull[a].from, webs.hull[b].from),
                    std::max(webs.hull[a].to, webs.hull[b].to)};
  }
  for (Reg value = 0; value < webs.web.size(); ++value) webs.web[value] = root_of(webs.web, value);
}

// A value that ends by being overwritten in place should start where its successor is wanted.
void follow_tied_results(const Function& function, const Liveness& liveness, Webs& webs) {
  for (const Block& block : function.blocks) {
    for (auto instruction = block.code.rbegin(); instruction != block.code.rend(); ++instruction) {
      const Reg tied = instruction->regs[Instruction::kTied];
      if (tied != kNoReg && instruction->dies(Instruction::kTied) && !liveness[tied].in_phi) {
        webs.leader[tied] = webs.leader[instruction->regs[0]];
      }
    }
  }
}

}  // namespace

Webs find_webs(const Function& function, const Liveness& liveness) {
  Webs webs;
  webs.web.resize(function.virtuals.size());
  std::iota(webs.web.begin(), webs.web.end(), 0);
  webs.hull.reserve(webs.web.size());
  for (Reg value : webs.web) webs.hull.push_back(liveness[value].hull);
  join_webs(function, liveness, links_by_frequency(function), webs);
  webs.leader = webs.web;
  follow_tied_results(function, liveness, webs);
  return webs;
}

}  // namespace fortvec::jit
