#include "analysis/normalize/reach.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/writes.hpp"
#include "analysis/polynomial.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestScannedSubscript = 24;  // nodes

bool is_index_arithmetic(Op op) {
  return op == Op::Constant || op == Op::Parentheses || op == Op::Negate || op == Op::Add ||
         op == Op::Subtract || op == Op::Multiply || op == Op::Min || op == Op::Max || op == Op::Abs;
}

}  // namespace

// Copies the loops of the nest, with nothing in them but the subscripts of one array.
class Reaches::Finder {
 public:
  Finder(Reaches& reaches, const Symbol* array)
      : reaches_(reaches),
        nest_(reaches.block_.front()),
        array_(array),
        writes_(nest_),
        scan_{{}, variable(reaches.unit_.new_variable("top", kInteger))} {}

  ExprRef find() {
    Block code;
    if (!visit({&nest_, 1}, {}, false, code)) return nullptr;
    const auto twin = std::ranges::find_if(reaches_.made_, [&](const Scan& made) {
      return std::ranges::is_permutation(made.subscripts, scan_.subscripts, is_same);
    });
    ExprRef highest = convert(twin != reaches_.made_.end() ? twin->top : scan_.top, kInteger8);
    if (twin == reaches_.made_.end()) {
      reaches_.start.push_back(assignment(scan_.top, integer_constant(INT32_MIN), {}));
      append(reaches_.scans, std::move(code));
      reaches_.made_.push_back(scan_);
    }
    for (const ExprRef& end : counted_) highest = binary(Op::Max, highest, end);
    return highest;
  }

 private:
  // What the scan writes for each scalar that the nest sets.
  using Values = std::unordered_map<const Symbol*, ExprRef>;

  // Null if the scan cannot work it out. Only what is always loaded may be loaded.
  ExprRef in_scan(const ExprRef& expr, const Values& values, bool may_load) const {
    if (!expr->type.is(Category::Integer)) return nullptr;
    if (expr->op == Op::Variable) {
      if (!writes_.changes(expr->symbol)) return expr;
      return values.contains(expr->symbol) ? values.at(expr->symbol) : nullptr;
    }
    if (expr->op == Op::Element ? !may_load || writes_.changes(expr->symbol) : !is_index_arithmetic(expr->op))
      return nullptr;
    std::vector<ExprRef> operands;
    for (const ExprRef& operand : expr->operands) {
      if (!operands.emplace_back(in_scan(operand, values, may_load))) return nullptr;
    }
    const ExprRef made = with_operands(*expr, std::move(operands));
    // A loaded value may be stale, if arguments overlap, so none may decide what else is loaded.
    const bool follows_load = made->op == Op::Element && std::ranges::any_of(made->operands, has_element);
    return count_nodes(made) <= kLargestScannedSubscript && !follows_load ? made : nullptr;
  }

  // K + c, where the nest is one loop and its only change to K is one K = K + 1.
  ExprRef counted_end(const ExprRef& subscript) const {
    const Do& loop = *nest_.as<Do>();
    const Polynomial value(subscript);
    if (has_loop(loop.body) || std::abs(integer_value(loop.step).value_or(0)) != 1 || !is_plain(subscript) ||
        !is_plain(loop.first) || !is_plain(loop.last) || value.terms().size() != 1) {
      return nullptr;
    }
    const Symbol* counter = value.terms().front().factors.front()->symbol;
    if (counter == nullptr || !(value - Polynomial::of(counter)).as_constant()) return nullptr;
    int steps = 0;
    bool adds_one = counter != loop.index;
    for_each_stmt(loop.body, [&](const Stmt& stmt) {
      if (assigned_scalar(stmt) != counter) return;
      const ExprRef& next = stmt.as<Assign>()->value;
      adds_one = adds_one && is_plain(next) && Polynomial(next) == Polynomial::of(counter) + 1;
      ++steps;
    });
    if (steps != 1 || !adds_one) return nullptr;
    const Polynomial trips = (Polynomial(loop.last) - Polynomial(loop.first)) * *integer_value(loop.step) + 1;
    return (value + trips).to_expr(kInteger8);
  }

  bool add_reference(const ExprRef& subscript, const Values& values, bool conditional, Block& scan) {
    if (const ExprRef end = counted_end(subscript)) {
      counted_.push_back(end);
      return true;
    }
    const ExprRef value = subscript->type == kInteger ? in_scan(subscript, values, !conditional) : nullptr;
    if (!value) return false;
    const Scanned found{loop_, value};
    if (std::ranges::any_of(scan_.subscripts, [&](const Scanned& known) { return is_same(known, found); }))
      return true;
    scan_.subscripts.push_back(found);
    scan.push_back(assignment(scan_.top, binary(Op::Max, scan_.top, value), {}));
    return true;
  }

  static bool is_same(const Scanned& one, const Scanned& other) {
    return one.loop == other.loop && same(one.subscript, other.subscript);
  }

  static void forget(const Stmt& stmt, Values& values) {
    const Writes writes(stmt);
    std::erase_if(values, [&](const auto& entry) { return writes.changes(entry.first); });
  }

  bool visit_loop(const Stmt& stmt, Values values, bool conditional, Block& scan) {
    const Do& loop = *stmt.as<Do>();
    if (!mentions(loop.body, array_)) return true;
    const Symbol*& index = reaches_.indices_[&loop];
    if (index == nullptr) index = reaches_.unit_.new_variable("at", loop.index->type);
    Do copy{index, in_scan(loop.first, values, true), in_scan(loop.last, values, true), loop.step};
    if (conditional || !copy.first || !copy.last || has_element(copy.first) || has_element(copy.last) ||
        integer_value(loop.step).value_or(0) == 0)
      return false;
    forget(stmt, values);
    values[loop.index] = variable(copy.index);
    const Do* const outer = std::exchange(loop_, &loop);
    if (!visit(loop.body, std::move(values), false, copy.body)) return false;
    loop_ = outer;
    if (!copy.body.empty()) scan.push_back({{}, std::move(copy)});
    return true;
  }

  bool visit(std::span<const Stmt> block, Values values, bool conditional, Block& scan) {
    bool found = true;
    for (const Stmt& stmt : block) {
      // One operand of .AND. or .OR. may go unevaluated.
      const bool may_be_skipped = conditional || any_expr(stmt, [](const ExprRef& expr) {
                                    return any_node(expr, [](const Expr& node) {
                                      return node.op == Op::And || node.op == Op::Or || node.op == Op::Merge;
                                    });
                                  });
      for_each_expr(stmt, [&](const ExprRef& expr) {
        for_each_node(expr, [&](const ExprRef& node) {
          if (node->op == Op::Element && node->symbol == array_)
            found = found && add_reference(node->operands[0], values, may_be_skipped, scan);
        });
      });
      if (stmt.is<Do>()) {
        found = found && visit_loop(stmt, values, conditional, scan);
      } else {
        for_each_block(stmt, [&](const Block& arm) { found = found && visit(arm, values, true, scan); });
      }
      const Symbol* scalar = assigned_scalar(stmt);
      const ExprRef value =
          is_integer_scalar(scalar) ? in_scan(stmt.as<Assign>()->value, values, !conditional) : nullptr;
      forget(stmt, values);
      if (value) values[scalar] = value;
    }
    return found;
  }

  Reaches& reaches_;
  const Stmt& nest_;
  const Symbol* array_;
  const Writes writes_;
  Scan scan_;
  const Do* loop_ = nullptr;
  std::vector<ExprRef> counted_;
};

ExprRef Reaches::highest_subscript(const Symbol* array) {
  if (array->rank() != 1 || !block_.front().is<Do>() || any_stmt(block_, is_leave) ||
      mentions(std::span(block_).subspan(1), array)) {
    return nullptr;
  }
  return Finder(*this, array).find();
}

}  // namespace fortvec::analysis::normalize
