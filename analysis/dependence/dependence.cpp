#include "analysis/dependence/dependence.hpp"

#include <algorithm>

#include "analysis/dependence/edges.hpp"

namespace fortvec::analysis {
namespace {

using dependence::Edge;
using dependence::LoopBody;
using dependence::Surroundings;

constexpr size_t kDeepestNest = 12;

class Collector {
 public:
  explicit Collector(PrivateScalars privates) : privates_(privates) {}

  bool visit(const Stmt& stmt, const Surroundings& around) {
    if (const auto* loop = stmt.as<Do>()) return visit(*loop, around);
    if (const auto* recurrence = stmt.as<Recurrence>()) return visit(recurrence->body, around);
    const auto* test = stmt.as<If>();
    return test == nullptr || (visit(test->then_block, Surroundings(around, *test, true)) &&
                               visit(test->else_block, Surroundings(around, *test, false)));
  }

  std::vector<Dependence> take() { return std::move(found_); }

 private:
  bool visit(const Block& block, const Surroundings& around) {
    return std::all_of(block.begin(), block.end(), [&](const Stmt& stmt) { return visit(stmt, around); });
  }

  bool visit(const Do& loop, const Surroundings& around) {
    const std::vector<const Do*> outer = around.loops();
    const std::optional<LoopBody> body =
        outer.size() < kDeepestNest ? dependence::scan_loop(loop) : std::nullopt;
    if (!body) return false;
    const std::optional<dependence::Edges> edges = find_edges(*body, around, {.with_scalars = true});
    if (!edges) return false;
    for (const Edge& edge : edges->edges) {
      if (is_reported(edge, *body)) add(edge, *body, outer);
    }
    return visit(loop.body, Surroundings(around, loop));
  }

  bool is_reported(const Edge& edge, const LoopBody& body) const {
    const Symbol* symbol = body.accesses[edge.source].expr->symbol;
    const dependence::Scalar* scalar = body.find_scalar(symbol);
    if (scalar == nullptr || symbol != body.accesses[edge.sink].expr->symbol) return true;
    const auto is_assigned = [&](int access) {
      return body.accesses[access].is_store && body.site_of(access).stmt->is<Assign>();
    };
    const auto is_fetched = [&](int access) { return !body.accesses[access].is_store; };
    const auto is_only_index = [&](int access) { return !is_assigned(access) && !is_fetched(access); };
    if (std::all_of(scalar->accesses.begin(), scalar->accesses.end(), is_only_index)) return false;
    if (!edge.carried) return true;
    if (privates_ == PrivateScalars::All && !scalar->exposed) return false;
    if (!body.loop->vector) return true;
    const std::vector<LaneScalar>& listed = body.loop->vector->scalars;
    return std::none_of(listed.begin(), listed.end(),
                        [&](const LaneScalar& lane) { return lane.symbol == symbol; });
  }

  void add(const Edge& edge, const LoopBody& body, const std::vector<const Do*>& outer) {
    const auto reference = [&](int access) {
      return Reference{body.site_of(access).stmt, body.accesses[access].expr, body.accesses[access].is_store};
    };
    Dependence found{reference(edge.source), reference(edge.sink), edge.kind};
    for (const Do* loop : outer) found.loops.push_back({loop, kSame, 0});
    found.loops.push_back({body.loop, edge.carried ? kBefore : kSame, edge.distance});
    found.level = edge.carried ? static_cast<int>(found.loops.size()) : 0;
    found.loops.insert(found.loops.end(), edge.inner.begin(), edge.inner.end());
    found_.push_back(std::move(found));
  }

  PrivateScalars privates_;
  std::vector<Dependence> found_;
};

}  // namespace

std::optional<std::vector<Dependence>> find_dependences(const Stmt& nest, const std::vector<ExprRef>& known,
                                                        PrivateScalars privates) {
  dependence::Stores stores;
  stores.add(nest);
  Collector collector(privates);
  if (!collector.visit(nest, Surroundings(stores, known))) return std::nullopt;
  return collector.take();
}

}  // namespace fortvec::analysis
