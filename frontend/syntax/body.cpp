#include "frontend/syntax/body.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/limits.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {
namespace {

std::string_view word_for(Construct kind) {
  constexpr std::string_view kWords[] = {"DO", "IF", "SELECT CASE", "WHERE", "FORALL"};
  return kWords[static_cast<int>(kind)];
}

// The label ends an inner loop too, and belongs to it. A jump to it from out here means our next iteration.
void redirect_to_own_end(OpenConstruct& loop, Unit& unit) {
  const auto redirect = [&](Stmt& stmt) {
    update_jumps(stmt, [&](LabelId& target) {
      if (target != loop.terminal || stmt.is<AssignedGoTo>()) return;
      if (loop.cycle == 0) loop.cycle = unit.new_label();
      target = loop.cycle;
    });
  };
  Block& body = *loop.block;
  const auto inner =
      std::find_if(body.rbegin(), body.rend(), [](const Stmt& stmt) { return !stmt.is<Label>(); });
  std::for_each(std::next(inner), body.rend(), [&](Stmt& stmt) {
    redirect(stmt);
    update_blocks(stmt, [&](Block& block) { update_stmts(block, redirect); });
  });
}

}  // namespace

Block& Body::block() { return open_.empty() ? scope_.unit.body : *open_.back().block; }

OpenConstruct& Body::open(Construct kind, Location location, Block* inside, Block* otherwise) {
  if (open_.size() >= limits::kBlockDepth) {
    scope_.context.abandon(location, fmt::format("blocks may nest at most {} deep", limits::kBlockDepth));
  }
  ++branches_;
  return open_.emplace_back(OpenConstruct{.kind = kind,
                                          .location = location,
                                          .name = std::exchange(construct_name, {}),
                                          .block = inside,
                                          .otherwise = otherwise,
                                          .outer_locals = scope_.local_count()});
}

OpenConstruct& Body::innermost(Construct kind, Location location, std::string_view what) {
  const auto is_wanted = [&](const OpenConstruct& each) { return each.kind == kind; };
  if (std::none_of(open_.begin(), open_.end(), is_wanted)) {
    throw SourceError(location, fmt::format("this {} has no {} before it", what, word_for(kind)));
  }
  while (!is_wanted(open_.back())) {
    scope_.context.report(
        location, fmt::format("the {} on line {} must end before this {}", word_for(open_.back().kind),
                              open_.back().location.line, what));
    close(location);
  }
  return open_.back();
}

void Body::add_branch(OpenConstruct& construct, Location location, Block& inside, Block& otherwise) {
  construct.block = &inside;
  construct.otherwise = &otherwise;
  ++construct.branches;
  if (++branches_ > limits::kBranchDepth) {
    scope_.context.abandon(location, fmt::format("at most {} ELSE IF or CASE branches may follow one another",
                                                 limits::kBranchDepth));
  }
}

void Body::close(Location location) {
  OpenConstruct closed = std::move(open_.back());
  open_.pop_back();
  branches_ -= closed.branches;
  scope_.drop_locals(closed.outer_locals);
  if (closed.counter != nullptr) closed.counter->counts_loop = false;
  if (closed.cycle != 0) closed.block->push_back({location, Label{closed.cycle}});

  if (closed.default_case) {
    for (Stmt& stmt : *closed.default_case) closed.otherwise->push_back(std::move(stmt));
  }
  if (closed.exit != 0) add(location, Label{closed.exit});
}

void Body::close_loops_at(LabelId label, Location location, bool is_continue) {
  const auto ends_here = [&](const OpenConstruct& each) { return each.terminal == label; };
  for (bool is_outer = false; std::any_of(open_.begin(), open_.end(), ends_here); is_outer = true) {
    OpenConstruct& construct = open_.back();
    if (!ends_here(construct)) {
      scope_.context.report(location,
                            fmt::format("the {} on line {} must end before the loop that label {} ends",
                                        word_for(construct.kind), construct.location.line, label));
    } else if (is_outer && is_continue && !scope_.context.diagnostics.has_errors()) {
      redirect_to_own_end(construct, scope_.unit);
    }
    close(location);
  }
}

void Body::close_all(Location end) {
  while (const OpenConstruct* construct = top()) {
    scope_.context.report(
        construct->location,
        construct->terminal != 0
            ? fmt::format("no statement with the label {} follows to end this DO", construct->terminal)
            : fmt::format("this {} is never ended", word_for(construct->kind)));
    close(end);
  }
}

OpenConstruct& Body::enclosing(std::string_view name, Location location) {
  const auto found = std::find_if(open_.rbegin(), open_.rend(), [&](const OpenConstruct& each) {
    return name.empty() ? each.kind == Construct::Do : each.name == name;
  });
  if (found != open_.rend()) return *found;
  if (name.empty()) throw SourceError(location, "this statement is not inside a DO loop");
  fail_name(location, name, "is not the name of a construct around this statement");
}

}  // namespace fortvec::frontend
