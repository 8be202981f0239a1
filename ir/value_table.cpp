#include "ir/value_table.hpp"

#include <bit>

namespace fortvec::ir {
namespace {

uint32_t hash_of(const Instruction& instruction) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t hash = static_cast<uint64_t>(instruction.op) << 16 |
                  static_cast<uint64_t>(instruction.type.element) << 8 | instruction.type.lanes;
  hash = std::rotl(hash * kGoldenRatio, 32) ^ static_cast<uint64_t>(instruction.immediate);
  for (Value operand : instruction.operands) hash = std::rotl(hash * kGoldenRatio, 32) ^ operand;
  return ((hash ^ hash >> 32) * kGoldenRatio) >> 32;
}

bool computes_same(const Instruction& a, const Instruction& b) {
  return a.op == b.op && a.type == b.type && a.immediate == b.immediate && a.operands == b.operands;
}

}  // namespace

ValueTable::ValueTable(const Function& function, size_t expected)
    : function_(function), entries_(std::bit_ceil(2 * expected + 2)) {}

Value& ValueTable::slot(const Instruction& like) {
  if (2 * used_ >= entries_.size()) grow();
  const uint32_t hash = hash_of(like);
  for (size_t index = hash;; ++index) {
    Entry& entry = entries_[index & (entries_.size() - 1)];
    if (entry.value == kNoValue) {
      ++used_;
      entry.hash = hash;
      return entry.value;
    }
    if (entry.hash == hash && computes_same(function_[entry.value], like)) return entry.value;
  }
}

void ValueTable::grow() {
  std::vector<Entry> old(2 * entries_.size());
  old.swap(entries_);
  const size_t mask = entries_.size() - 1;
  used_ = 0;
  for (const Entry& entry : old) {
    if (entry.value == kNoValue) continue;
    size_t index = entry.hash;
    while (entries_[index & mask].value != kNoValue) ++index;
    entries_[index & mask] = entry;
    ++used_;
  }
}

}  // namespace fortvec::ir
