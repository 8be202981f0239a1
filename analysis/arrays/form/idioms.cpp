#include "analysis/arrays/form/idioms.hpp"

#include "analysis/arrays/form/sections.hpp"
#include "analysis/arrays/form/substitute_forward.hpp"
#include "analysis/conditions.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::form {
namespace {

// An intrinsic's argument is evaluated in every lane, masked or not. Null if that is unsafe or no array.
ExprRef argument(const Surroundings& around, Sections& sections, const ExprRef& expr, const ExprRef& mask,
                 const Lanes& lanes) {
  if (!varies(expr, lanes) || (mask && around.holds_trap(expr))) return nullptr;
  return sections.value(expr);
}

Sections sections_over(const Surroundings& around, const ExprRef& model, const Lanes& lanes) {
  Lanes order = lanes;
  for_each_node(model, [&](const ExprRef& node) {
    if (node->op == Op::Element) order = distinct_elements(around, node, lanes).value_or(order);
  });
  Sections sections(around, order, lanes);
  sections.allow_sequences();
  return sections;
}

Block after_identifications(Sections& sections, Block block, Location location) {
  Block all = sections.identifications(location);
  append(all, std::move(block));
  return all;
}

ExprRef count_of(const ExprRef& mask) { return make_node(Op::Count, kInteger, {mask, nullptr}); }

// What the lanes together contribute to `s = s op x`.
ExprRef combined(Op op, const ExprRef& values, const ExprRef& mask) {
  const auto reduced = [&](Op reduction) {
    return make_node(reduction, values->type, {values, nullptr, mask});
  };
  const bool is_dot_product = !mask && values->op == Op::Multiply && !values->type.is(Category::Complex) &&
                              values->operands[0]->rank == 1 && values->operands[1]->rank == 1;
  switch (op) {
    case Op::Add:
    case Op::Subtract:
      return is_dot_product ? make_node(Op::DotProduct, values->type, values->operands) : reduced(Op::Sum);
    case Op::Multiply: return reduced(Op::Product);
    case Op::Max: return reduced(Op::MaxVal);
    case Op::Min: return reduced(Op::MinVal);
    case Op::Or: return make_node(Op::Any, values->type, {both(mask, values), nullptr});
    case Op::And:
      return make_node(Op::All, values->type,
                       {mask ? binary(Op::Or, negation(mask), values) : values, nullptr});
    default: return nullptr;
  }
}

// The places that the counter marks in turn, as a section; null unless it marks neighbouring elements.
ExprRef marked_section(const Surroundings& around, const ExprRef& element, const IndexRange& marks,
                       const IndexRange& lane) {
  if (element->op != Op::Element || mentions(element, lane.index)) return nullptr;
  if (!distinct_elements(around, element, {marks})) return nullptr;
  Sections sections(around, {marks}, {marks});
  ExprRef section = sections.target(element);
  return section && section->op == Op::Element ? section : nullptr;
}

}  // namespace

std::optional<Block> form_reduction(const Surroundings& around, const Stmt& stmt, const Lanes& lanes,
                                    const ExprRef& mask) {
  const auto& [scalar, value] = *stmt.as<Assign>();
  if (value->operands.size() != 2) return std::nullopt;
  const ExprRef& term = value->operands[1];
  Sections sections = sections_over(around, varies(term, lanes) ? term : mask, lanes);
  const ExprRef selected = mask ? argument(around, sections, mask, nullptr, lanes) : nullptr;
  if (mask && !selected) return std::nullopt;
  ExprRef total;
  if (const ExprRef values = argument(around, sections, term, mask, lanes)) {
    total = combined(value->op, values, selected);
  } else if (selected && integer_value(term) && (value->op == Op::Add || value->op == Op::Subtract)) {
    total = binary(Op::Multiply, term, count_of(selected));
  }
  if (!total) return std::nullopt;
  Block block = block_of(assignment(scalar, with_operands(*value, {scalar, total}), stmt.location));
  // MAXVAL of nothing is -HUGE, which is above minus infinity.
  if (scalar->type.is(Category::Real) && (value->op == Op::Max || value->op == Op::Min)) {
    ExprRef has_any = selected ? make_node(Op::Any, kLogical, {selected, nullptr}) : logical_constant(true);
    for (const IndexRange& lane : selected ? Lanes{} : lanes)
      has_any = binary(Op::And, has_any, runs_at_all(lane));
    block = only_if(has_any, std::move(block), stmt.location);
  }
  return after_identifications(sections, std::move(block), stmt.location);
}

std::optional<Block> form_extremum(const Surroundings& around, const Stmt& stmt, const IndexRange& lane,
                                   const ExprRef& mask) {
  const If& test = *stmt.as<If>();
  const Op relation = test.condition->op;
  // A negated comparison takes a NaN, which the intrinsics pass over.
  if (!is_comparison(relation)) return std::nullopt;
  const bool maximum = relation == Op::Greater || relation == Op::GreaterEqual;
  const bool last_wins = relation == Op::GreaterEqual || relation == Op::LessEqual;
  Sections sections = sections_over(around, nullptr, {lane});
  const ExprRef values = argument(around, sections, test.condition->operands[0], mask, {lane});
  const ExprRef selected = mask ? argument(around, sections, mask, nullptr, {lane}) : nullptr;
  if (!values || (mask && !selected)) return std::nullopt;

  const ExprRef& best = test.condition->operands[1];
  Block update;
  // Which of two equal reals wins matters if they are zeros of either sign.
  if (test.then_block.size() == 1 && !(last_wins && values->type.is(Category::Real))) {
    const ExprRef extremum =
        make_node(maximum ? Op::MaxVal : Op::MinVal, values->type, {values, nullptr, selected});
    update.push_back(assignment(best, extremum, test.then_block[0].location));
  } else {
    const ExprRef place =
        make_node(maximum ? Op::MaxLoc : Op::MinLoc, kInteger,
                  {values, integer_constant(1), selected, last_wins ? logical_constant(true) : nullptr});
    update.push_back(assignment(variable(lane.index), nth(lane.first, lane.step, place), stmt.location));
    append(update, test.then_block);
  }
  ExprRef better = with_operands(*test.condition, {values, best});
  if (selected) better = binary(Op::And, selected, better);
  const ExprRef any_better = make_node(Op::Any, kLogical, {better, nullptr});
  return after_identifications(sections, only_if(any_better, std::move(update), stmt.location),
                               stmt.location);
}

std::optional<Block> form_last_match(const Surroundings& around, const Stmt& stmt, const IndexRange& lane) {
  const If& test = *stmt.as<If>();
  Sections sections = sections_over(around, nullptr, {lane});
  const ExprRef matches = argument(around, sections, test.condition, nullptr, {lane});
  if (!matches || matches->type != kLogical) return std::nullopt;
  const ExprRef yes = logical_constant(true);
  const ExprRef place = make_node(Op::FindLoc, kInteger, {matches, yes, integer_constant(1), nullptr, yes});
  Block update = block_of(assignment(variable(lane.index), nth(lane.first, lane.step, place), stmt.location));
  append(update, test.then_block);
  const ExprRef any_matches = make_node(Op::Any, kLogical, {matches, nullptr});
  return after_identifications(sections, only_if(any_matches, std::move(update), stmt.location),
                               stmt.location);
}

std::optional<Block> form_compression(const Surroundings& around, const Stmt& stmt, const Symbol* counter,
                                      const IndexRange& lane, const ExprRef& mask) {
  Sections sections = sections_over(around, nullptr, {lane});
  const ExprRef selected = argument(around, sections, mask, nullptr, {lane});
  if (!selected) return std::nullopt;
  const ExprRef count = variable(around.unit.new_variable("selected", kInteger));
  Block block = block_of(assignment(count, count_of(selected), stmt.location));
  IndexRange marks{counter, variable(counter), plus(plus(variable(counter), count), -1), integer_constant(1)};
  for (const Stmt& inner : stmt.as<If>()->then_block) {
    if (assigns_directly(inner, counter)) {
      marks = {counter, plus(marks.first, 1), plus(marks.last, 1), marks.step};
      continue;
    }
    const auto* assign = inner.as<Assign>();
    if (assign == nullptr || mentions(assign->target, counter) == mentions(assign->value, counter))
      return std::nullopt;
    const bool packs = mentions(assign->target, counter);
    const ExprRef dense = marked_section(around, packs ? assign->target : assign->value, marks, lane);
    const ExprRef& lane_side = packs ? assign->value : assign->target;
    const ExprRef sparse = argument(around, sections, lane_side, mask, {lane});
    if (!dense || !sparse || (!packs && !distinct_elements(around, lane_side, {lane}))) return std::nullopt;
    const ExprRef moved = packs ? make_node(Op::Pack, sparse->type, {sparse, selected, nullptr})
                                : make_node(Op::Unpack, sparse->type, {dense, selected, sparse});
    block.push_back(assignment(packs ? dense : sparse, moved, inner.location));
  }
  block.push_back(assignment(variable(counter), plus(variable(counter), count), block.back().location));
  return after_identifications(sections, std::move(block), stmt.location);
}

}  // namespace fortvec::analysis::form
