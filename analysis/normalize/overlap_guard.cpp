#include "analysis/normalize/overlap_guard.hpp"

#include "analysis/conditions.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/reach.hpp"
#include "analysis/normalize/subscript_ranges.hpp"
#include "analysis/program/extent.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr size_t kMostTests = 400;
// Old code declares X(1), X(2) or A(LDA,3) for arrays of any length.
constexpr int64_t kLeastBelievableExtent = 17;
constexpr size_t kMostRegionsPerBlock = 2;

ExprRef bytes(int64_t count) { return integer_constant(count, kInteger8); }
ExprRef address_of(ExprRef designator) {
  return operation(Op::AddressOf, kInteger8, {std::move(designator)});
}
ExprRef plus(ExprRef left, ExprRef right) { return binary(Op::Add, std::move(left), std::move(right)); }
ExprRef minus(ExprRef left, ExprRef right) { return binary(Op::Subtract, std::move(left), std::move(right)); }
ExprRef either(ExprRef left, ExprRef right) { return binary(Op::Or, std::move(left), std::move(right)); }
ExprRef at_most(ExprRef left, ExprRef right) {
  return binary(Op::LessEqual, std::move(left), std::move(right));
}

// The bytes that a nest may touch in one variable, or in several of one COMMON block.
struct Region {
  const Symbol* symbol = nullptr;
  bool written = false;
  ExprRef begin;
  ExprRef end;                       // null if open-ended
  ExprRef scanned_end;               // then this may be found instead
  std::optional<Polynomial> length;  // where it is simple
  ExprRef column_length;             // of a matrix: the bytes touched in each column,
  ExprRef column_stride;             // and from one column to the next
};

ExprRef extreme(Op op, const std::vector<Polynomial>& candidates) {
  ExprRef result;
  for (const Polynomial& candidate : candidates) {
    result = result ? binary(op, result, candidate.to_expr(kInteger8)) : candidate.to_expr(kInteger8);
  }
  return result;
}

Region referenced_region(const Outsider& array, const ArrayRange& range) {
  const Symbol* symbol = array.symbol;
  const ExprRef size = bytes(symbol->type.bytes());
  std::vector<ExprRef> lows;
  std::vector<ExprRef> highs;
  for (const SubscriptRange& dimension : range.dimensions) {
    lows.push_back(extreme(Op::Min, dimension.lows));
    highs.push_back(extreme(Op::Max, dimension.highs));
  }
  Region region{symbol, array.written, address_of(element(symbol, lows)),
                plus(address_of(element(symbol, highs)), size)};
  const Polynomial height = (Polynomial(highs[0]) - Polynomial(lows[0]) + 1) * symbol->type.bytes();
  const SubscriptRange& rows = range.dimensions.front();
  if (symbol->rank() == 1 && rows.lows.size() == 1 && rows.highs.size() == 1) region.length = height;
  if (symbol->rank() == 2) {
    region.column_length = height.to_expr(kInteger8);
    region.column_stride =
        minus(address_of(element(symbol, {lows[0], plus(lows[1], bytes(1))})), region.begin);
  }
  return region;
}

bool has_believable_bounds(const Symbol& array) {
  const Dimension& last = array.dimensions.back();
  if (!last.upper) return false;
  const std::optional<int64_t> upper = integer_value(last.upper);
  return !upper || *upper >= integer_value(last.lower).value_or(1) + kLeastBelievableExtent - 1;
}

Region declared_region(const Outsider& outsider) {
  const Symbol* symbol = outsider.symbol;
  Region region{symbol, outsider.written, address_of(variable(symbol))};
  if (const Extent extent = extent_of(*symbol); extent.end != Extent::kOpen) {
    region.length = extent.end - extent.begin;
    region.end = plus(region.begin, bytes(extent.end - extent.begin));
  } else if (symbol->lives_in(Residence::Dummy) && has_believable_bounds(*symbol)) {
    std::vector<ExprRef> highs;
    highs.reserve(symbol->rank());
    for (int d = 0; d < symbol->rank(); ++d) highs.push_back(upper_bound_of(symbol, d));
    region.end = plus(address_of(element(symbol, std::move(highs))), bytes(symbol->type.bytes()));
  }
  return region;
}

Region hull_in_common(const std::vector<Outsider>& members) {
  const Outsider* lowest = &members.front();
  int64_t end = 0;
  for (const Outsider& member : members) {
    if (member.symbol->offset < lowest->symbol->offset) lowest = &member;
    end = std::max(end, extent_of(*member.symbol).end);
  }
  Region region{lowest->symbol, lowest->written, address_of(variable(lowest->symbol))};
  if (end == Extent::kOpen) return region;
  region.length = end - lowest->symbol->offset;
  region.end = plus(region.begin, region.length->to_expr(kInteger8));
  return region;
}

// Lowering knows this shape, `d < 0 .OR. d >= length` with one node for d, and compares without sign.
ExprRef in_one_comparison(const Region& a, const Region& b) {
  const ExprRef distance = plus(minus(b.begin, a.begin), (*b.length - 1).to_expr(kInteger8));
  const ExprRef span = (*a.length + *b.length - 1).to_expr(kInteger8);
  return either(binary(Op::Less, distance, bytes(0)), binary(Op::GreaterEqual, distance, span));
}

// Two parts of one matrix whose columns interleave: each takes its own stretch of every column.
ExprRef in_different_rows(const Region& a, const Region& b) {
  const ExprRef shift =
      binary(Op::Modulo, minus(b.begin, a.begin), binary(Op::Max, a.column_stride, bytes(1)));
  return both(binary(Op::Equal, a.column_stride, b.column_stride),
              both(at_most(a.column_length, shift), at_most(plus(shift, b.column_length), a.column_stride)));
}

// Whether the block is one loop round one assignment, in which both arrays are subscripted by the index
// alone. They may then be the very same array: each iteration reads what it stores over, and no other does.
bool may_coincide(const Block& block, const Symbol* a, const Symbol* b) {
  const Do* loop = block.size() == 1 ? block.front().as<Do>() : nullptr;
  const Assign* assign =
      loop != nullptr && loop->body.size() == 1 ? loop->body.front().as<Assign>() : nullptr;
  if (assign == nullptr || a->type != b->type || a->rank() != 1 || b->rank() != 1) return false;
  const ExprRef& target = assign->target;
  if (target->op != Op::Element || !same(target->operands[0], variable(loop->index))) return false;
  return !any_node(assign->value, [&](const Expr& node) {
    return (node.symbol == a || node.symbol == b) &&
           (node.op != Op::Element || !same(node.operands[0], target->operands[0]));
  });
}

class GuardBuilder {
 public:
  GuardBuilder(const Block& block, Unit& unit, const Overlaps& overlaps)
      : block_(block), reaches_(block, unit), overlaps_(overlaps) {}

  OverlapGuard build(const std::vector<Outsider>& outsiders, const Facts& facts) {
    std::vector<Outsider> exposed;
    std::copy_if(outsiders.begin(), outsiders.end(), std::back_inserter(exposed), [&](const Outsider& one) {
      return std::any_of(outsiders.begin(), outsiders.end(), [&](const Outsider& other) {
        return (one.written || other.written) && overlap(one.symbol, other.symbol) != Overlap::None;
      });
    });
    if (exposed.empty()) return {};
    find_regions(exposed, facts);
    size_t tests = 0;
    ExprRef with_scans;
    ExprRef open_tests;  // that a scan could still pass
    ExprRef other_tests = logical_constant(true);
    const auto add = [](ExprRef& all, const ExprRef& test) { all = both(all, test); };
    for (auto a = regions_.begin(); a != regions_.end(); ++a) {
      for (auto b = a + 1; b != regions_.end(); ++b) {
        if ((!a->written && !b->written) || overlap(a->symbol, b->symbol) == Overlap::None) continue;
        if (!a->end && !b->end) return {.obstacle = Obstacle{&reason::kUnguardable, a->symbol->name}};
        if (++tests > kMostTests) return {.obstacle = Obstacle{&reason::kTooLarge}};
        const ExprRef test = apart(*a, *b);
        add(guard_.disjoint, test);
        const auto [open, other] = a->scanned_end ? std::pair(a, b) : std::pair(b, a);
        add(with_scans, open->scanned_end ? either(test, at_most(open->scanned_end, other->begin)) : test);
        add(open->scanned_end ? open_tests : other_tests, test);
      }
    }
    if (open_tests) {
      guard_.scanned = {std::move(reaches_.start), both(negation(open_tests), other_tests),
                        std::move(reaches_.scans), with_scans};
    }
    return guard_;
  }

 private:
  Overlap overlap(const Symbol* a, const Symbol* b) const {
    return overlaps_.between(a->storage, b->storage);
  }

  void find_regions(const std::vector<Outsider>& exposed, const Facts& facts) {
    SymbolSet arrays;
    for (const Outsider& outsider : exposed) arrays.insert(outsider.symbol);
    const auto ranges = find_subscript_ranges(block_, facts, arrays);
    for (const Outsider& outsider : exposed) {
      std::vector<Outsider> alike;
      std::copy_if(exposed.begin(), exposed.end(), std::back_inserter(alike), [&](const Outsider& other) {
        return other.symbol->storage == outsider.symbol->storage && other.written == outsider.written;
      });
      const auto range = ranges.find(outsider.symbol);
      if (alike.size() > kMostRegionsPerBlock) {
        if (alike.front().symbol == outsider.symbol) regions_.push_back(hull_in_common(alike));
      } else if (range != ranges.end() && range->second.known) {
        regions_.push_back(referenced_region(outsider, range->second));
      } else if (range != ranges.end() || !outsider.symbol->is_array()) {
        regions_.push_back(declared_region(outsider));
        if (!regions_.back().end) add_scan(regions_.back());
        guard_.loose = guard_.loose || (!regions_.back().end && !range->second.indirect);
      }
    }
  }

  void add_scan(Region& region) {
    const Symbol* array = region.symbol;
    if (const ExprRef highest =
            array->lives_in(Residence::Dummy) ? reaches_.highest_subscript(array) : nullptr)
      region.scanned_end = plus(address_of(element(array, {highest})), bytes(array->type.bytes()));
  }

  ExprRef apart(const Region& a, const Region& b) {
    const bool seen = overlap(a.symbol, b.symbol) == Overlap::Seen;
    guard_.may_interleave = guard_.may_interleave || seen;
    if (!a.end || !b.end) return a.end ? at_most(a.end, b.begin) : at_most(b.end, a.begin);
    if (a.length && b.length) {
      ExprRef test = in_one_comparison(a, b);
      const bool exact = a.begin->operands[0]->op == Op::Element && b.begin->operands[0]->op == Op::Element;
      return exact && may_coincide(block_, a.symbol, b.symbol)
                 ? either(test, binary(Op::Equal, a.begin, b.begin))
                 : test;
    }
    ExprRef test = either(at_most(a.end, b.begin), at_most(b.end, a.begin));
    return seen && a.column_stride && b.column_stride ? either(test, in_different_rows(a, b)) : test;
  }

  const Block& block_;
  Reaches reaches_;
  const Overlaps& overlaps_;
  std::vector<Region> regions_;
  OverlapGuard guard_;
};

}  // namespace

void add_outsiders(const Block& block, std::vector<Outsider>& outsiders) {
  const auto add = [&](const Symbol* symbol, bool written) {
    if (!symbol->lives_in(Residence::Dummy) && !symbol->lives_in(Residence::Common)) return;
    auto known = std::find_if(outsiders.begin(), outsiders.end(),
                              [&](const Outsider& o) { return o.symbol == symbol; });
    if (known == outsiders.end()) return outsiders.push_back({symbol, written});
    known->written = known->written || written;
  };
  const std::function<void(const ExprRef&)> read = [&](const ExprRef& expr) {
    if (!expr) return;
    if (expr->op == Op::Variable || expr->op == Op::Element) add(expr->symbol, false);
    for (const ExprRef& operand : expr->operands) read(operand);
  };
  for_each_stmt(block, [&](const Stmt& stmt) {
    if (const auto* assign = stmt.as<Assign>()) add(assign->target->symbol, true);
    if (const auto* loop = stmt.as<Do>()) add(loop->index, true);
    for_each_expr(stmt, read);
  });
}

OverlapGuard build_overlap_guard(const Block& block, const std::vector<Outsider>& outsiders,
                                 const Normalization& normalization, const Overlaps& overlaps) {
  return GuardBuilder(block, normalization.unit, overlaps).build(outsiders, normalization.facts);
}

std::vector<VariablePair> pairs_taken_apart(const std::vector<Outsider>& outsiders) {
  std::vector<VariablePair> pairs;
  for (auto dummy = outsiders.begin(); dummy != outsiders.end(); ++dummy) {
    if (!dummy->symbol->lives_in(Residence::Dummy)) continue;
    for (auto other = outsiders.begin(); other != outsiders.end(); ++other) {
      const bool counted = other <= dummy && other->symbol->lives_in(Residence::Dummy);
      if (!counted && (dummy->written || other->written)) pairs.emplace_back(dummy->symbol, other->symbol);
    }
  }
  return pairs;
}

}  // namespace fortvec::analysis::normalize
