#include "ir/optimise/share_loads.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "ir/optimise/aliases.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kMostLoadsCompared = 128;

class LoadSharer {
 public:
  explicit LoadSharer(Editor& editor) : editor_(editor), function_(editor.function) {}

  void run() {
    for (const Block& block : function_.blocks) {
      spare_slots_ = spare_slots(block);
      if (spare_slots_ <= 0) continue;
      if (!aliases_) aliases_.emplace(editor_);
      store_offset_.reset();
      for (const Value value : block.instructions) {
        if (function_[value].op == Op::Store) store_offset_ = aliases_->footprint(value).offset;
      }
      for (const Value value : block.instructions) {
        if (has_trait(function_[value].op, kWrites) || loads_.size() == kMostLoadsCompared) share();
        if (is_whole_load(value)) loads_.push_back({value, aliases_->footprint(value)});
      }
      share();
    }
    editor_.commit();
  }

 private:
  struct Candidate {
    Value value;
    Footprint place;
  };

  bool is_whole_load(Value value) const {
    const Instruction& load = function_[value];
    return load.op == Op::Load && load.operands.size() == 1 && load.type.is_vector() &&
           load.access.narrow_bytes == 0 &&
           load.type.lanes * load.type.element_bytes() == editor_.target.vector_bytes;
  }

  // How many loads can become shuffles before arithmetic takes the longer. Two arithmetic operations take
  // about as long as one straddling load.
  int spare_slots(const Block& block) const {
    int loads = 0;
    int operations = 0;
    for (const Value value : block.instructions) {
      const Instruction& instruction = function_[value];
      loads += is_whole_load(value) ? 1 : 0;
      if (instruction.type.is_vector() && is_pure(instruction.op)) {
        operations +=
            instruction.op == Op::Div || instruction.op == Op::Sqrt || instruction.op == Op::Math ? 8 : 1;
      }
    }
    return loads < 3 ? 0 : (3 * loads - operations) / 3;
  }

  // No store lies between the loads, so any of them may move up to the first.
  void share() {
    std::vector<Candidate> row;
    while (!loads_.empty()) {
      const Candidate first = loads_.front();
      const auto is_in_row = [&](const Candidate& other) {
        return other.place.base == first.place.base &&
               function_[other.value].type == function_[first.value].type &&
               function_[other.value].access.object == function_[first.value].access.object;
      };
      row.clear();
      std::copy_if(loads_.begin(), loads_.end(), std::back_inserter(row), is_in_row);
      std::erase_if(loads_, is_in_row);
      if (row.size() >= 3) share_row(row);
    }
  }

  // Stores are aligned, so loads with their subscript are the likeliest to be; or else the stencil's middle.
  int64_t aligned_offset(const std::vector<Candidate>& row, int64_t bytes) const {
    std::vector<int64_t> offsets;
    offsets.reserve(row.size());
    for (const Candidate& load : row) offsets.push_back(load.place.offset);
    const auto is_like_store = [&](int64_t offset) { return (offset - *store_offset_) % bytes == 0; };
    if (store_offset_ && std::any_of(offsets.begin(), offsets.end(), is_like_store)) return *store_offset_;
    std::sort(offsets.begin(), offsets.end());
    const auto first_strip = std::lower_bound(offsets.begin(), offsets.end(), offsets.front() + bytes);
    return offsets[(first_strip - offsets.begin() - 1) / 2];
  }

  void share_row(std::vector<Candidate>& row) {
    const Type type = function_[row.front().value].type;
    const int64_t bytes = editor_.target.vector_bytes;
    const int64_t aligned = aligned_offset(row, bytes);
    for (size_t at = 0; at < row.size() && spare_slots_ > 0; ++at) {
      const int64_t shift = ((row[at].place.offset - aligned) % bytes + bytes) % bytes;
      const auto find = [&](int64_t offset) {
        return std::find_if(row.begin(), row.end(),
                            [&](const Candidate& load) { return load.place.offset == offset; });
      };
      const auto low = find(row[at].place.offset - shift);
      const auto high = find(row[at].place.offset - shift + bytes);
      if (shift == 0 || shift % type.element_bytes() != 0 || low == row.end() || high == row.end()) continue;
      for (const auto source : {low, high}) {
        if (source - row.begin() > static_cast<ptrdiff_t>(at)) move_up(*source, row[at]);
      }
      std::vector<uint8_t> pattern(type.lanes);
      std::iota(pattern.begin(), pattern.end(), shift / type.element_bytes());
      editor_.replace(row[at].value, editor_.emit(row[at].value, Op::Shuffle, type, {low->value, high->value},
                                                  shuffle_index(function_, pattern)));
      --spare_slots_;
    }
    moved_.clear();
  }

  // Its own address may not be computed yet, so it takes that of `before`.
  void move_up(Candidate& load, const Candidate& before) {
    if (std::find(moved_.begin(), moved_.end(), load.value) != moved_.end()) return;
    Instruction earlier = function_[before.value];
    earlier.immediate += load.place.offset - before.place.offset;
    const Value made = editor_.insert(before.value, earlier);
    editor_.replace(load.value, made);
    moved_.push_back(load.value = made);
  }

  Editor& editor_;
  Function& function_;
  std::optional<Aliases> aliases_;
  std::vector<Candidate> loads_;
  std::vector<Value> moved_;
  std::optional<int64_t> store_offset_;
  int spare_slots_ = 0;
};

}  // namespace

void share_loads(Editor& editor) { LoadSharer(editor).run(); }

}  // namespace fortvec::ir
