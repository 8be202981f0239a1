#include "ir/optimise/transpose_strides.hpp"

#include <algorithm>
#include <optional>

#include "ir/optimise/aliases.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

constexpr int kSmallestSquare = 4;
constexpr size_t kFurthestRow = 256;  // in memory operations

class SquareFinder {
 public:
  explicit SquareFinder(Editor& editor) : editor_(editor), function_(editor.function) {}

  void run() {
    for (const Block& block : function_.blocks) {
      operations_.clear();
      for (const Value value : block.instructions) {
        if (has_trait(function_[value].op, kReads | kWrites)) operations_.push_back(value);
      }
      for (size_t first = 0; first < operations_.size(); ++first) {
        if (is_row(operations_[first])) try_square(first);
      }
    }
    editor_.commit();
  }

 private:
  bool is_row(Value access) const {
    const Op op = function_[access].op;
    return (op == Op::LoadStrided || op == Op::StoreStrided) && mask_of(editor_, access) == kNoValue &&
           moved_type(function_, access).lanes >= kSmallestSquare;
  }

  // Rows must come in order, each one element on from the last.
  void try_square(size_t first) {
    if (!aliases_) aliases_.emplace(editor_);
    const Value leader = operations_[first];
    const Type type = moved_type(function_, leader);
    const bool loads = function_[leader].op == Op::LoadStrided;
    const Footprint origin = aliases_->footprint(leader);
    std::vector<size_t> rows{first};
    const size_t end = std::min(operations_.size(), first + kFurthestRow);
    for (size_t at = first + 1; at < end && rows.size() < type.lanes; ++at) {
      const Value other = operations_[at];
      const bool is_alike = function_[other].op == function_[leader].op && is_row(other) &&
                            moved_type(function_, other) == type &&
                            editor_.operand(other, 1) == editor_.operand(leader, 1) &&
                            function_[other].access.object == function_[leader].access.object;
      const Footprint place = is_alike ? aliases_->footprint(other) : Footprint{};
      if (is_alike && place.base == origin.base &&
          place.offset == origin.offset + std::ssize(rows) * type.element_bytes()) {
        rows.push_back(at);
      } else if (has_trait(function_[other].op, loads ? kWrites : kReads | kWrites) &&
                 aliases_->objects_may_meet(leader, other)) {
        return;
      }
    }
    if (rows.size() < type.lanes) return;
    loads ? load_square(rows, type) : store_square(rows, type);
  }

  // Swaps blocks of 1, 2, 4... lanes between pairs of vectors.
  void transpose(Value anchor, std::vector<Value>& vectors, Type type) {
    const int lanes = type.lanes;
    std::vector<uint8_t> lower(lanes);
    std::vector<uint8_t> upper(lanes);
    for (int apart = 1; apart < lanes; apart *= 2) {
      for (int lane = 0; lane < lanes; ++lane) {
        lower[lane] = (lane & apart) == 0 ? lane : lanes + lane - apart;
        upper[lane] = lower[lane] + apart;
      }
      for (int at = 0; at < lanes; ++at) {
        if ((at & apart) != 0) continue;
        const Operands pair{vectors[at], vectors[at + apart]};
        vectors[at] = editor_.emit(anchor, Op::Shuffle, type, pair, shuffle_index(function_, lower));
        vectors[at + apart] = editor_.emit(anchor, Op::Shuffle, type, pair, shuffle_index(function_, upper));
      }
    }
  }

  // A plain Load or Store of one column, at the first row's address, to go before `anchor`.
  Instruction column(Value anchor, Value first_row, int index, Op op) {
    Instruction access = function_[first_row];
    const Value offset = editor_.with_constant(anchor, Op::Mul, editor_.operand(first_row, 1), index);
    access.op = op;
    access.operands = {editor_.binary(anchor, Op::Add, editor_.operand(first_row, 0), offset)};
    return access;
  }

  void load_square(const std::vector<size_t>& rows, Type type) {
    const Value first = operations_[rows.front()];
    std::vector<Value> vectors(type.lanes);
    for (int index = 0; index < type.lanes; ++index) {
      vectors[index] = editor_.insert(first, column(first, first, index, Op::Load));
    }
    operations_[rows.front()] = vectors.front();
    transpose(first, vectors, type);
    editor_.replace(first, vectors.front());
    for (size_t index = 1; index < rows.size(); ++index)
      editor_.replace(operations_[rows[index]], vectors[index]);
  }

  // Columns that lie less than their length apart overlap, and there the later row must win. With a rising
  // stride that is the earlier column, so it is stored later. Where the sign is not known, each column after
  // the first stores only its last lanes instead.
  Value lanes_beyond_column_before(Value anchor, Value stride, Type type) {
    const auto with = [&](Op op, Value left, int64_t right) {
      return editor_.with_constant(anchor, op, left, right);
    };
    const Value zero = editor_.leaves.constant(kI64, 0);
    const Value apart = with(Op::Min, with(Op::Sar, stride, type.element_bytes() == 8 ? 3 : 2), type.lanes);
    const Value rises =
        editor_.emit(anchor, Op::Compare, kBool, {stride, zero}, static_cast<int64_t>(Relation::Greater));
    const Value shared = editor_.binary(anchor, Op::Sub, editor_.leaves.constant(kI64, type.lanes), apart);
    const Value count = editor_.emit(anchor, Op::Select, kI64, {rises, shared, zero});
    const Type mask = type.with_element(Element::Bool);
    return editor_.emit(anchor, Op::Not, mask, {editor_.emit(anchor, Op::FirstLanes, mask, {count})});
  }

  void store_square(const std::vector<size_t>& rows, Type type) {
    const Value last = operations_[rows.back()];
    std::vector<Value> vectors;
    vectors.reserve(rows.size());
    for (const size_t row : rows) vectors.push_back(editor_.operand(operations_[row], 2));
    transpose(last, vectors, type);
    const bool rises = function_[last].access.rises;
    const Value mask = rises ? kNoValue : lanes_beyond_column_before(last, editor_.operand(last, 1), type);
    Value made = kNoValue;
    for (int turn = 0; turn < type.lanes; ++turn) {
      const int index = rises ? type.lanes - 1 - turn : turn;
      Instruction store = column(last, operations_[rows.front()], index, Op::Store);
      store.operands.push_back(vectors[index]);
      if (!rises && index > 0) store.operands.push_back(mask);
      made = editor_.insert(last, store);
    }
    for (const size_t row : rows) editor_.remove(operations_[row]);
    // Later squares must not move past it.
    operations_[rows.back()] = made;
  }

  Editor& editor_;
  Function& function_;
  std::optional<Aliases> aliases_;
  std::vector<Value> operations_;
};

}  // namespace

void transpose_strides(Editor& editor) { SquareFinder(editor).run(); }

}  // namespace fortvec::ir
