#include "ir/ops.hpp"

namespace fortvec::ir {
namespace {

struct RelationFacts {
  std::string_view name;
  Relation negated;
  Relation mirrored;
};

constexpr RelationFacts kRelations[] = {
    {"eq", Relation::NotEqual, Relation::Equal},       {"ne", Relation::Equal, Relation::NotEqual},
    {"lt", Relation::GreaterEqual, Relation::Greater}, {"le", Relation::Greater, Relation::GreaterEqual},
    {"gt", Relation::LessEqual, Relation::Less},       {"ge", Relation::Less, Relation::LessEqual},
    {"below", Relation::AboveEqual, Relation::Below},  {"above_eq", Relation::Below, Relation::AboveEqual},
};

}  // namespace

std::string_view name_of(Op op) {
  static constexpr std::string_view kNames[] = {
#define FORTVEC_NAME(name, traits) #name,
      FORTVEC_IR_OPS(FORTVEC_NAME)
#undef FORTVEC_NAME
  };
  return kNames[static_cast<int>(op)];
}

Relation negated(Relation relation) { return kRelations[static_cast<int>(relation)].negated; }
Relation mirrored(Relation relation) { return kRelations[static_cast<int>(relation)].mirrored; }
std::string_view name_of(Relation relation) { return kRelations[static_cast<int>(relation)].name; }

}  // namespace fortvec::ir
