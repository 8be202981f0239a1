#include "analysis/vectorize/place.hpp"

#include <algorithm>

#include "analysis/exits.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

enum class Use : uint8_t { None, Read, Overwritten };

// What first happens to a scalar's value in some code: Read on any path, Overwritten on all.
struct FirstUse {
  const Symbol* scalar;
  const Workspace& workspace;

  Use in(std::span<const Stmt> block) const {
    for (const Stmt& stmt : block) {
      if (const Use use = in(stmt); use != Use::None) return use;
    }
    return Use::None;
  }

  Use in(const Stmt& stmt) const {
    if (const auto* assign = stmt.as<Assign>(); assign != nullptr && assign->target->symbol == scalar) {
      return mentions(assign->value, scalar) ? Use::Read : Use::Overwritten;
    }
    bool read = is_leave(stmt) && workspace.is_live_after_nest(scalar);
    for_each_expr(stmt, [&](const ExprRef& expr) { read = read || mentions(expr, scalar); });
    if (read) return Use::Read;
    if (const auto* loop = stmt.as<Do>(); loop != nullptr && loop->index == scalar) return Use::Overwritten;
    int overwriting = 0;
    for_each_block(stmt, [&](const Block& block) {
      const Use use = in(block);
      read = read || use == Use::Read;
      overwriting += use == Use::Overwritten ? 1 : 0;
    });
    if (read) return Use::Read;
    return stmt.is<If>() && overwriting == 2 ? Use::Overwritten : Use::None;
  }
};

}  // namespace

const Symbol* Workspace::new_stand_in(std::string_view stem, Type type) {
  const Symbol* symbol = context_.unit.new_variable(stem, type);
  temporaries_.push_back(symbol);
  stores_.add(symbol);
  return symbol;
}

const Symbol* Workspace::new_helper(std::string_view stem, Type type) {
  return helpers_.emplace_back(new_stand_in(stem, type));
}

bool Workspace::is_helper(const Symbol* symbol) const {
  return symbol->generated && std::find(helpers_.begin(), helpers_.end(), symbol) != helpers_.end();
}

bool Workspace::is_live_after_nest(const Symbol* symbol) const {
  return std::find(temporaries_.begin(), temporaries_.end(), symbol) == temporaries_.end() &&
         context_.live_after(symbol);
}

bool Place::is_live(const Symbol* scalar) const {
  if (scalar->storage->shared) return true;
  const FirstUse first_use{scalar, workspace};
  for (const Place* link = this; link != nullptr; link = link->outer) {
    if (const Use use = first_use.in(link->following); use != Use::None) return use == Use::Read;
    if (link->repeated != nullptr && first_use.in(*link->repeated) == Use::Read) return true;
  }
  return workspace.is_live_after_nest(scalar);
}

Stmt with_body(const Stmt& loop, Block body) {
  const Do& heading = *loop.as<Do>();
  return {loop.location,
          Do{heading.index, heading.first, heading.last, heading.step, std::move(body), heading.directive}};
}

bool is_shorter_than(const Do& loop, int trips) {
  const int64_t step = integer_value(loop.step).value_or(0);
  const std::optional<int64_t> span = (Polynomial(loop.last) - Polynomial(loop.first)).as_constant();
  if (!span || step == 0) return false;
  const bool never_runs = *span != 0 && (*span < 0) != (step < 0);
  return never_runs || *span / step < trips - 1;
}

}  // namespace fortvec::analysis::vectorize
