#include "ir/optimise/group_strides.hpp"

#include <algorithm>
#include <optional>

#include "ir/optimise/aliases.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

constexpr int kLargestGroup = 4;
constexpr size_t kFurthestApart = 64;  // in memory operations

class StrideGrouper {
 public:
  StrideGrouper(Editor& editor, Op op) : editor_(editor), function_(editor.function), op_(op) {}

  void run() {
    for (const Block& block : function_.blocks) {
      operations_.clear();
      for (Value value : block.instructions) {
        if (has_trait(function_[value].op, kReads | kWrites)) operations_.push_back(value);
      }
      for (size_t first = 0; first < operations_.size(); ++first) {
        if (group_size(operations_[first]) != 0) try_group(first);
      }
    }
    editor_.commit();
  }

 private:
  struct Member {
    int64_t element;  // counted from the first member's
    size_t position;  // in operations_
  };

  // Its stride in elements, if it could be one of a group; else 0.
  int group_size(Value access) const {
    if (function_[access].op != op_ || mask_of(editor_, access) != kNoValue) return 0;
    const Instruction& stride = function_[editor_.operand(access, 1)];
    const int64_t bytes = moved_type(function_, access).element_bytes();
    const bool fits = stride.op == Op::Constant && stride.immediate % bytes == 0 &&
                      stride.immediate > bytes && stride.immediate <= kLargestGroup * bytes;
    return fits ? static_cast<int>(stride.immediate / bytes) : 0;
  }

  // Takes the following accesses that keep the group within one stride, until it is full.
  void try_group(size_t first) {
    if (!aliases_) aliases_.emplace(editor_);
    const Value leader = operations_[first];
    const Type type = moved_type(function_, leader);
    const int size = group_size(leader);
    const Footprint origin = aliases_->footprint(leader);
    members_ = {{0, first}};
    const size_t end = std::min(operations_.size(), first + kFurthestApart);
    for (size_t position = first + 1; position < end && std::ssize(members_) < size; ++position) {
      const Value other = operations_[position];
      if (group_size(other) != size || moved_type(function_, other) != type) continue;
      const Footprint place = aliases_->footprint(other);
      const int64_t distance = place.offset - origin.offset;
      const Member member{distance / type.element_bytes(), position};
      const auto clashes = [&](const Member& known) {
        return known.element == member.element || std::abs(known.element - member.element) >= size;
      };
      if (place.base == origin.base && distance % type.element_bytes() == 0 &&
          function_[other].access.object == function_[leader].access.object &&
          std::none_of(members_.begin(), members_.end(), clashes)) {
        members_.push_back(member);
      }
    }
    if (std::ssize(members_) == size && can_gather()) rewrite(type);
  }

  // Loads go up to the first of them, and stores down to the last.
  bool can_gather() {
    const bool loads = op_ == Op::LoadStrided;
    for (const Member& member : members_) {
      const size_t begin = loads ? members_.front().position : member.position + 1;
      const size_t end = loads ? member.position : members_.back().position;
      for (size_t position = begin; position < end; ++position) {
        const Value other = operations_[position];
        if (has_trait(function_[other].op, loads ? kWrites : kReads | kWrites) &&
            aliases_->may_meet(operations_[member.position], other)) {
          return false;
        }
      }
    }
    return true;
  }

  // A vector whose lane i is element `source(i)` of the vectors laid end to end.
  template <typename Source>
  Value pick(Value anchor, const std::vector<Value>& vectors, Source source) {
    const Type type = function_[vectors[0]].type;
    Value result = vectors[0];
    for (int next = 1; next < std::ssize(vectors); ++next) {
      std::vector<uint8_t> pattern(type.lanes);
      for (int lane = 0; lane < type.lanes; ++lane) {
        const int from = source(lane) / type.lanes;
        const int within = source(lane) % type.lanes;
        pattern[lane] = from == next ? type.lanes + within : from == 0 && next == 1 ? within : lane;
      }
      result =
          editor_.emit(anchor, Op::Shuffle, type, {result, vectors[next]}, shuffle_index(function_, pattern));
    }
    return result;
  }

  void rewrite(Type type) {
    const bool loads = op_ == Op::LoadStrided;
    const Member place = loads ? members_.front() : members_.back();
    const Value anchor = operations_[place.position];
    std::sort(members_.begin(), members_.end(),
              [](const Member& a, const Member& b) { return a.element < b.element; });
    const int size = static_cast<int>(members_.size());
    Instruction whole = function_[anchor];
    whole.op = loads ? Op::Load : Op::Store;
    whole.operands = {whole.operands[0]};
    whole.immediate += (members_[0].element - place.element) * type.element_bytes();
    std::vector<Value> vectors;
    std::vector<Value> stores;
    for (const Member& member : members_) {
      if (!loads) vectors.push_back(editor_.operand(operations_[member.position], 2));
    }
    for (int part = 0; part < size; ++part) {
      if (!loads) {
        const auto source = [&](int lane) {
          const int element = part * type.lanes + lane;
          return element % size * type.lanes + element / size;
        };
        whole.operands = {whole.operands[0], pick(anchor, vectors, source)};
      }
      const Value made = editor_.insert(anchor, whole);
      (loads ? vectors : stores).push_back(made);
      whole.immediate += type.lanes * type.element_bytes();
    }
    for (int index = 0; index < size; ++index) {
      const auto source = [&](int lane) { return lane * size + index; };
      editor_.replace(operations_[members_[index].position],
                      loads ? pick(anchor, vectors, source) : kNoValue);
    }
    // Later groups must not sink past these.
    operations_.insert(operations_.begin() + static_cast<ptrdiff_t>(place.position), stores.begin(),
                       stores.end());
  }

  Editor& editor_;
  Function& function_;
  Op op_;
  std::optional<Aliases> aliases_;
  std::vector<Value> operations_;
  std::vector<Member> members_;
};

}  // namespace

void group_strides(Editor& editor) {
  StrideGrouper(editor, Op::LoadStrided).run();
  StrideGrouper(editor, Op::StoreStrided).run();
}

}  // namespace fortvec::ir
