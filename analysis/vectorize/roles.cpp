#include "analysis/vectorize/roles.hpp"

#include <algorithm>

#include "analysis/vectorize/idioms.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;
using dependence::LoopBody;
using dependence::Scalar;
using dependence::Site;

class Classifier {
 public:
  Classifier(const LoopBody& body, const std::vector<Edge>& edges, const Place& place)
      : body_(body), place_(place), is_aliased_(body.accesses.size()) {
    for (const Edge& edge : edges) is_aliased_[edge.source] = is_aliased_[edge.sink] = true;
  }

  std::vector<ScalarUse> classify() {
    std::vector<ScalarUse> uses;
    uses.reserve(body_.scalars.size());
    for (const Scalar& scalar : body_.scalars) uses.push_back(use_of(scalar));
    for (size_t i = 0; i < uses.size(); ++i) {
      if (uses[i].role != Role::Extremum) continue;
      const RunningExtremum extremum = *as_extremum(*body_.sites[uses[i].updates[0]].stmt);
      for (const Stmt& stmt : extremum.companions) {
        uses[companion_of(stmt) - body_.scalars.data()] = {Role::Companion, {}, body_.scalars[i].symbol};
      }
    }
    return uses;
  }

 private:
  bool is_tied(const Scalar& scalar) const {
    return scalar.symbol->type.is(Category::Character) ||
           std::any_of(scalar.accesses.begin(), scalar.accesses.end(),
                       [&](int access) { return is_aliased_[access]; });
  }

  const Scalar* companion_of(const Stmt& stmt) const {
    return body_.find_scalar(stmt.as<Assign>()->target->symbol);
  }

  ScalarUse use_of(const Scalar& scalar) const {
    if (is_tied(scalar)) return {Role::Tied};
    if (scalar.is_index) return {index_role(scalar)};
    if (!scalar.exposed) return {Role::Private};
    const std::vector<int> updates = updates_of(scalar);
    if (is_reduction(scalar, updates)) return {Role::Reduction, updates};
    if (is_extremum(scalar, updates)) return {Role::Extremum, updates};
    return {is_counter(scalar) ? Role::Counter : Role::Carried};
  }

  Role index_role(const Scalar& scalar) const {
    bool is_masked = false;
    for (const int access : scalar.accesses) {
      const Site& site = body_.site_of(access);
      if (!body_.accesses[access].is_store || !site.stmt->is<Do>()) return Role::Tied;
      // A loop that may have no trips in the last iteration hides those within it, as an IF would.
      is_masked |=
          site.guards.size() > site.loops.size() || std::ranges::any_of(site.loops, [&](const Do* loop) {
            return body_.stores.changes(loop->first) || body_.stores.changes(loop->last) ||
                   body_.stores.changes(loop->step);
          });
    }
    if (!place_.is_live(scalar.symbol)) return Role::DeadIndex;
    return is_masked ? Role::Tied : Role::LiveIndex;
  }

  // Empty unless the accesses are a fetch and a store in turn.
  std::vector<int> updates_of(const Scalar& scalar) const {
    std::vector<int> updates;
    if (scalar.accesses.size() % 2 != 0) return {};
    for (size_t i = 0; i < scalar.accesses.size(); i += 2) {
      const dependence::Access& fetch = body_.accesses[scalar.accesses[i]];
      if (fetch.is_store || !body_.accesses[scalar.accesses[i + 1]].is_store) return {};
      updates.push_back(fetch.site);
    }
    return updates;
  }

  bool is_reduction(const Scalar& scalar, const std::vector<int>& updates) const {
    std::optional<Op> kind;
    for (const int site : updates) {
      const std::optional<Accumulation> found = as_accumulation(*body_.sites[site].stmt);
      if (!found || found->target->symbol != scalar.symbol) return false;
      if (!found->is_exact() && !place_.options().fast_math) return false;
      if (kind.value_or(found->kind()) != found->kind()) return false;
      kind = found->kind();
    }
    return kind.has_value();
  }

  bool is_extremum(const Scalar& scalar, const std::vector<int>& updates) const {
    if (updates.size() != 1 || !body_.sites[updates[0]].loops.empty()) return false;
    const std::optional<RunningExtremum> found = as_extremum(*body_.sites[updates[0]].stmt);
    if (!found || found->takes_nan || found->best->symbol != scalar.symbol) return false;
    return std::all_of(found->companions.begin(), found->companions.end(), [&](const Stmt& stmt) {
      return companion_of(stmt)->accesses.size() == 1 && !is_tied(*companion_of(stmt));
    });
  }

  // A fetch before the increment could decide the very mask that the count is made from.
  bool is_counter(const Scalar& scalar) const {
    const std::optional<int> site = increment_site(body_, scalar);
    return site && body_.accesses[scalar.accesses[0]].site == *site;
  }

  const LoopBody& body_;
  const Place& place_;
  std::vector<bool> is_aliased_;  // of a scalar's access: it meets another variable
};

}  // namespace

std::optional<int> increment_site(const LoopBody& body, const Scalar& scalar) {
  const auto is_store = [&](int access) { return body.accesses[access].is_store; };
  if (scalar.is_index || std::count_if(scalar.accesses.begin(), scalar.accesses.end(), is_store) != 1)
    return std::nullopt;
  const int number =
      body.accesses[*std::find_if(scalar.accesses.begin(), scalar.accesses.end(), is_store)].site;
  const Site& site = body.sites[number];
  if (site.guards.empty() || !site.loops.empty() || !scalar.symbol->type.is(Category::Integer))
    return std::nullopt;
  const Assign& assign = *site.stmt->as<Assign>();
  const bool adds_one = assign.value->op == Op::Add && same(assign.value->operands[0], assign.target) &&
                        integer_value(assign.value->operands[1]) == 1;
  return adds_one ? std::optional(number) : std::nullopt;
}

std::vector<ScalarUse> find_roles(const LoopBody& body, const std::vector<Edge>& edges, const Place& place) {
  return Classifier(body, edges, place).classify();
}

}  // namespace fortvec::analysis::vectorize
