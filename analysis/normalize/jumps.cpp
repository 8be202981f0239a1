#include "analysis/normalize/jumps.hpp"

#include <algorithm>
#include <unordered_map>

#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr size_t kLongestLoop = 500;

// The first and last statements of a block that jump to a label in it.
struct Sources {
  size_t first = 0;
  size_t last = 0;
};

void for_each_jump_within(const Stmt& stmt, const std::function<void(LabelId)>& visit) {
  if (stmt.is<Assign>()) return;
  for_each_jump(stmt, visit);
  for_each_block(stmt, [&](const Block& block) {
    for (const Stmt& inner : block) for_each_jump_within(inner, visit);
  });
}

ExprRef compare_with_zero(Op relation, const ExprRef& value) {
  const bool integer = value->type.is(Category::Integer);
  // Two equal infinities differ by NaN, which only `<` treats as it treats the operands themselves.
  if (value->op == Op::Subtract && (integer || relation == Op::Less)) {
    return binary(relation, value->operands[0], value->operands[1]);
  }
  return binary(relation, value, integer ? integer_constant(0, value->type) : real_constant(0, value->type));
}

}  // namespace

std::vector<JumpLoop> find_jump_loops(const Block& block, const Unit& unit) {
  std::unordered_map<LabelId, Sources> sources;
  for (size_t i = 0; i < block.size(); ++i) {
    if (const auto* label = block[i].as<Label>()) sources[label->id] = {i, i};
  }
  if (sources.empty()) return {};
  for (size_t i = 0; i < block.size(); ++i) {
    for_each_jump_within(block[i], [&](LabelId label) {
      const auto found = sources.find(label);
      if (found != sources.end())
        found->second = {std::min(found->second.first, i), std::max(found->second.last, i)};
    });
  }
  std::vector<JumpLoop> loops;
  for (size_t first = 0; first < block.size(); ++first) {
    const auto* head = block[first].as<Label>();
    const size_t last = head != nullptr ? sources[head->id].last : first;
    if (last == first) continue;
    const auto is_side_entry = [&](const Stmt& stmt) {
      const auto* label = stmt.as<Label>();
      if (label == nullptr) return false;
      return sources[label->id].first < first || sources[label->id].last > last ||
             is_entry_label(label->id, unit);
    };
    const bool regular = last - first < kLongestLoop &&
                         std::none_of(block.begin() + first + 1, block.begin() + last + 1, is_side_entry);
    loops.push_back({first, last, regular});
  }
  return loops;
}

bool is_entry_label(LabelId label, const Unit& unit) {
  return std::any_of(unit.entries.begin(), unit.entries.end(),
                     [&](const Entry& entry) { return entry.label == label; });
}

std::vector<LabelId> outward_jumps(std::span<const Stmt> block) {
  std::vector<LabelId> targets;
  for (const Stmt& stmt : block) for_each_jump_within(stmt, [&](LabelId label) { targets.push_back(label); });
  if (targets.empty()) return targets;
  std::sort(targets.begin(), targets.end());
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  std::vector<LabelId> defined;
  for_each_stmt(block, [&](const Stmt& stmt) {
    if (const auto* label = stmt.as<Label>()) defined.push_back(label->id);
  });
  std::sort(defined.begin(), defined.end());
  std::erase_if(targets,
                [&](LabelId label) { return std::binary_search(defined.begin(), defined.end(), label); });
  return targets;
}

std::vector<Branch> branches_of(const ArithmeticIf& jump) {
  const ExprRef value = without_parentheses(jump.value);
  const auto test = [&](Op relation) { return compare_with_zero(relation, value); };
  if (jump.negative == jump.zero) return {{test(Op::LessEqual), jump.zero}, {nullptr, jump.positive}};
  if (jump.zero == jump.positive) return {{test(Op::Less), jump.negative}, {nullptr, jump.positive}};
  if (jump.negative == jump.positive) return {{test(Op::Equal), jump.zero}, {nullptr, jump.positive}};
  return {{test(Op::Less), jump.negative}, {test(Op::Equal), jump.zero}, {nullptr, jump.positive}};
}

}  // namespace fortvec::analysis::normalize
