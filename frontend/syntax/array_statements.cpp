#include "frontend/syntax/array_statements.hpp"

#include <fmt/core.h>

#include <utility>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/constructs.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

void require_fit_with_mask(const Body& body, const ExprRef& value, Location location) {
  const OpenConstruct* around = body.top();
  if (around == nullptr || around->kind != Construct::Where) return;
  if (value->rank == 0) throw SourceError(location, "only arrays may be assigned under WHERE");
  require_conforming(around->selector, value, location);
}

ExprRef parse_mask(const StatementContext& context) {
  return parse_guard(context, [&](Cursor& inside) {
    ExprRef mask = parse_expression(context.scope, inside);
    require(mask, Category::Logical, "a mask");
    if (mask->rank == 0) throw SourceError(start_of(mask), "the mask of WHERE must be an array");
    require_fit_with_mask(context.body, mask, mask->location);
    return mask;
  });
}

// The one assignment that may follow WHERE or FORALL in place of a block.
void parse_lone_assignment(const StatementContext& context) {
  Cursor& cursor = context.cursor;
  if (cursor.at_end()) return;
  const Override<Block*> no_prelude(context.scope.prelude, nullptr);
  context.scope.context.attempt([&] {
    parse_assignment({context.scope, context.body, cursor, cursor.location()});
    cursor.expect_end();
  });
  cursor.skip(cursor.rest().size());
  context.body.close(context.location);
}

// range: first : last [: step], or just last where the first may be left out
IndexRange parse_range(Scope& scope, Cursor& cursor, bool needs_first) {
  IndexRange range{nullptr, integer_constant(1), parse_integer(scope, cursor), integer_constant(1)};
  if (needs_first && cursor.peek() != ':') cursor.fail_expecting("':'");
  if (cursor.accept(':')) range.first = std::exchange(range.last, parse_integer(scope, cursor));
  if (cursor.accept(':')) range.step = parse_integer(scope, cursor);
  if (integer_value(range.step) == 0) throw SourceError(start_of(range.step), "a stride may not be zero");
  return range;
}

void bind_index(Scope& scope, Cursor& name, IndexRange& range) {
  range.index = scope.push_local(name);
  if (!range.index->type.is(Category::Integer))
    fail_name(range.index->location, range.index->name, "must be an integer");
  for (ExprRef* bound : {&range.first, &range.last, &range.step}) *bound = coerce(*bound, range.index->type);
}

// forall-header: name = range, ... [, mask]
ExprRef parse_forall_header(Scope& scope, Cursor& cursor, Forall& forall) {
  std::vector<Cursor> names;
  do {
    const Cursor start = cursor;
    if (cursor.keyword().empty()) break;
    names.push_back(start);
    forall.ranges.push_back(parse_range(scope, cursor, true));
  } while (cursor.accept(','));
  if (names.empty()) cursor.fail_expecting("an index and its range");
  for (size_t i = 0; i < names.size(); ++i) bind_index(scope, names[i], forall.ranges[i]);
  if (!cursor.at_end()) forall.mask = parse_scalar(scope, cursor, Category::Logical, "the mask of FORALL");
  return forall.mask;
}

// The name may have been declared, but not yet used as anything else.
const Symbol* declare_alias(Name& name, const Expr& host, size_t rank, Location location) {
  Symbol& alias = *name.symbol;
  if (name.is(SymbolKind::Identified)) {
    if (alias.dimensions.size() != rank || alias.type != host.type)
      fail_name(location, alias.name, "was identified before with another rank or type");
    return &alias;
  }
  if (!name.is(SymbolKind::Variable) || name.referenced || name.dummy || name.in_common || name.is_result) {
    fail_name(location, alias.name, "has storage of its own, so it cannot be identified with another array");
  }
  if (!name.declared.type.is(Category::None) && name.declared.type != host.type) {
    fail_name(location, alias.name, fmt::format("must have the type of '{}'", host.symbol->name));
  }
  name.settled = true;
  alias.kind = SymbolKind::Identified;
  alias.type = host.type;
  alias.length = host.symbol->length;
  alias.dimensions.assign(rank, {});
  return &alias;
}

// list: ( array ..., ... [, STAT = variable] ). Failing to allocate ends the program, so the status is zero.
void parse_allocatables(const StatementContext& context,
                        const std::function<void(const Symbol&, Cursor&)>& parse_one) {
  const auto& [scope, body, cursor, location] = context;
  Cursor list = cursor.group();
  do {
    const Location at = list.location();
    if (const std::string_view keyword = list.keyword(); !keyword.empty()) {
      if (keyword != "stat") throw Refusal(at, "options other than STAT=");
      const ExprRef status = parse_scalar(scope, list, Category::Integer, "STAT");
      require_definable(scope, status);
      body.block().push_back(assignment(status, integer_constant(0), location));
      break;
    }
    Name& name = scope.declare(list);
    if (!name.allocatable || !name.is(SymbolKind::Variable))
      fail_name(at, name.symbol->name, "is not ALLOCATABLE");
    scope.settle(name);
    name.referenced = true;
    parse_one(*name.symbol, list);
  } while (list.accept(','));
  list.expect_end();
}

}  // namespace

// assignment: designator = expression
void parse_assignment(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  ExprRef target = parse_designator(scope, cursor);
  require_definable(scope, target);
  const Location sign = cursor.location();
  cursor.expect('=');
  ExprRef value = parse_expression(scope, cursor);
  cursor.expect_end();
  value = assignable(value, target->type);
  if (target->rank == 0 && value->rank > 0)
    throw SourceError(sign, "an array cannot be assigned to a scalar");
  require_conforming(target, value, sign);
  require_fit_with_mask(body, target, sign);
  body.add(location, Assign{std::move(target), std::move(value)});
}

// where: ( mask ) [assignment]
void parse_where(const StatementContext& context) {
  const ExprRef mask = parse_mask(context);
  Where& where = context.body.add(context.location, Where{mask});
  context.body.open(Construct::Where, context.location, &where.then_block, &where.else_block).selector = mask;
  parse_lone_assignment(context);
}

// elsewhere: [( mask )]
void parse_elsewhere(const StatementContext& context) {
  OpenConstruct& construct = context.body.innermost(Construct::Where, context.location, "ELSEWHERE");
  if (construct.otherwise == nullptr)
    throw SourceError(context.location, "this ELSEWHERE follows one with no mask");
  construct.block = std::exchange(construct.otherwise, nullptr);
  if (context.cursor.peek() == '(') {
    Where& where = context.body.add(context.location, Where{parse_mask(context)});
    context.body.add_branch(construct, context.location, where.then_block, where.else_block);
  }
  accept_construct_name(context, construct);
}

// forall: ( forall-header ) [assignment]
void parse_forall(const StatementContext& context) {
  Forall& forall = context.body.add(context.location, Forall{});
  context.body.open(Construct::Forall, context.location, &forall.body);
  const Override<Block*> no_prelude(context.scope.prelude, nullptr);
  parse_guard(context, [&](Cursor& inside) { return parse_forall_header(context.scope, inside, forall); });
  parse_lone_assignment(context);
}

// identify: / range, ... / name ( index, ... ) = element
void parse_identify(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  cursor.expect('/');
  const size_t slash = cursor.rest().rfind('/', cursor.find('='));
  if (slash == std::string_view::npos) cursor.fail("the ranges of IDENTIFY must end with '/'");
  Identify identify;
  Cursor ranges = cursor.split(slash);
  do {
    identify.ranges.push_back(parse_range(scope, ranges, false));
  } while (identify.ranges.size() < limits::kRank && ranges.accept(','));
  ranges.expect_end();
  cursor.skip();
  const Location at = cursor.location();
  Name& alias = scope.declare(cursor);
  Cursor indices = cursor.group();
  for (IndexRange& range : identify.ranges) {
    if (&range != &identify.ranges.front()) indices.expect(',');
    bind_index(scope, indices, range);
  }
  indices.expect_end();
  cursor.expect('=');
  identify.element = parse_designator(scope, cursor);
  if (identify.element->op != Op::Element || identify.element->rank > 0 ||
      identify.element->symbol == alias.symbol) {
    throw SourceError(start_of(identify.element), "IDENTIFY needs one element of another array here");
  }
  identify.alias = declare_alias(alias, *identify.element, identify.ranges.size(), at);
  body.add(location, std::move(identify));
}

void parse_allocate(const StatementContext& context) {
  parse_allocatables(context, [&](const Symbol& array, Cursor& list) {
    Allocate allocate{&array};
    Cursor bounds = list.group();
    for (int i = 0; i < array.rank(); ++i) {
      if (i > 0) bounds.expect(',');
      const ExprRef first = parse_integer(context.scope, bounds);
      const bool has_lower = bounds.accept(':');
      allocate.bounds.push_back(has_lower ? first : integer_constant(1));
      allocate.bounds.push_back(has_lower ? parse_integer(context.scope, bounds) : first);
    }
    bounds.expect_end();
    context.body.add(context.location, std::move(allocate));
  });
}

void parse_deallocate(const StatementContext& context) {
  parse_allocatables(
      context, [&](const Symbol& array, Cursor&) { context.body.add(context.location, Deallocate{&array}); });
}

}  // namespace fortvec::frontend
