#include "jit/emit/frame.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>

#include "jit/emit/framed_blocks.hpp"

namespace fortvec::jit {
namespace {

using M = Mnemonic;

constexpr int64_t kPage = 4096;
constexpr int64_t kLargestFrame = int64_t{1} << 30;

int64_t round_up(int64_t size, int64_t alignment) { return (size + alignment - 1) / alignment * alignment; }

class FrameBuilder {
 public:
  explicit FrameBuilder(Function& function)
      : function_(function), blocks_(function.blocks), offsets_(function.slots.size(), -1) {}

  void build() {
    const std::vector<bool> needs_frame = find_needs();
    const std::vector<bool> framed = find_framed_blocks(function_, needs_frame);
    const std::vector<Instruction> opening = prologue();
    const std::vector<Instruction> closing = epilogue();
    for (BlockId id = 0; id < framed.size(); ++id) {
      std::vector<Instruction>& code = blocks_[id].code;
      for (Instruction& instruction : code) resolve(instruction, framed[id]);
      if (framed[id] && code.back().mnemonic == M::ret)
        code.insert(code.end() - 1, closing.begin(), closing.end());
      if (framed[id] && id == 0) code.insert(code.begin(), opening.begin(), opening.end());
      for (size_t edge = 0; edge < blocks_[id].successors.size(); ++edge) {
        if (framed[blocks_[id].successors[edge]] != framed[id])
          add_on_edge(id, edge, framed[id] ? closing : opening);
      }
    }
  }

 private:
  // A call that never returns, such as the report of an error, can align the stack for itself.
  static bool align_for_last_call(std::vector<Instruction>& code) {
    if (code.size() < 2 || code.back().mnemonic != M::ud2 || code.end()[-2].mnemonic != M::call) return false;
    const auto passes_on_stack = [](const Instruction& instruction) {
      return instruction.regs[Instruction::kBase] == kRsp;
    };
    if (std::any_of(code.begin(), code.end(), passes_on_stack)) return false;
    code.insert(code.end() - 2, {M::and_, {physical(kRsp), immediate(-16)}});
    return true;
  }

  // The registers that the block uses; rsp stands for its use of the frame.
  RegSet survey(std::vector<Instruction>& code) {
    const size_t framed = align_for_last_call(code) ? code.size() - 3 : code.size();
    RegSet used = 0;
    for (const Instruction& instruction : std::span(code).first(framed)) {
      for (Reg reg : instruction.regs) used |= bit(reg);
      const Place& place = instruction.place;
      if (place.area == Area::Slot) offsets_[place.item] = 0;
      if (place.area == Area::Incoming) incoming_ = std::max<int64_t>(incoming_, place.displacement + 8);
      if (place.area == Area::Slot || instruction.mnemonic == M::call) used |= bit(kRsp);
    }
    return used;
  }

  std::vector<bool> find_needs() {
    std::vector<RegSet> used;
    used.reserve(blocks_.size());
    RegSet all = 0;
    for (Block& block : blocks_) all |= used.emplace_back(survey(block.code));
    saved_ = all & kCalleeSaved;
    if (holds(all, kRsp)) lay_out();
    const RegSet for_prologue = is_realigned() || size_ >= kPage ? bit(kR11) : 0;
    std::vector<bool> needs;
    needs.reserve(used.size());
    for (RegSet in_block : used) needs.push_back((in_block & (kCalleeSaved | bit(kRsp) | for_prologue)) != 0);
    return needs;
  }

  void lay_out() {
    std::vector<uint32_t> order;
    for (uint32_t slot = 0; slot < offsets_.size(); ++slot) {
      if (offsets_[slot] == 0) order.push_back(slot);
    }
    const auto& slots = function_.slots;
    std::sort(order.begin(), order.end(), [&](uint32_t a, uint32_t b) {
      return std::pair(slots[a].size, a) < std::pair(slots[b].size, b);
    });
    size_ = function_.outgoing_bytes;
    for (uint32_t slot : order) {
      alignment_ = std::max(alignment_, slots[slot].alignment);
      offsets_[slot] = round_up(size_, slots[slot].alignment);
      size_ = offsets_[slot] + slots[slot].size;
      if (size_ > kLargestFrame) throw std::length_error("a procedure's stack frame exceeds 1 GiB");
    }
    // What lies between the frame and the last aligned address above it.
    const int64_t pushed = is_realigned() ? incoming_ + 8 : 8 * std::popcount(saved_) + 8;
    size_ = round_up(size_ + pushed, alignment_) - pushed;
  }

  bool is_realigned() const { return alignment_ > 16; }

  void resolve(Instruction& instruction, bool framed) const {
    Place& place = instruction.place;
    if (place.area == Area::Slot) {
      place.displacement += offsets_[place.item];
    } else if (place.area == Area::Incoming) {
      place.displacement += !framed ? 8 : is_realigned() ? size_ : size_ + 8 * std::popcount(saved_) + 8;
    } else {
      return;
    }
    place.area = Area::Anywhere;
    instruction.regs[Instruction::kBase] = kRsp;
  }

  std::vector<Instruction> prologue() const {
    std::vector<Instruction> code;
    const Operand rsp = physical(kRsp);
    const Operand r11 = physical(kR11);
    for (Reg reg : Members{saved_}) code.push_back({M::push, {physical(reg)}});
    if (is_realigned()) {
      code.push_back(move(r11, rsp));
      code.push_back({M::and_, {rsp, immediate(-alignment_)}});
      code.push_back({M::push, {r11}});
      for (int64_t offset = incoming_; offset > 0; offset -= 8) {
        code.push_back({M::push, {memory_at(kR11, 8 * std::popcount(saved_) + offset)}});
      }
    }
    int64_t rest = size_;
    if (rest >= kPage) {
      // Touches each page in turn, so that a large frame cannot step over the stack's guard page.
      code.push_back({M::lea, {r11, memory_at(kRsp, -(rest - rest % kPage))}});
      code.push_back({M::sub, {rsp, immediate(kPage)}});
      code.push_back({M::test, {memory_at(kRsp), rsp}});
      code.push_back({M::cmp, {rsp, r11}});
      code.push_back(skip(Condition::NotEqual, -4));
      rest %= kPage;
    }
    if (rest != 0) code.push_back({M::sub, {rsp, immediate(rest)}});
    return code;
  }

  std::vector<Instruction> epilogue() const {
    std::vector<Instruction> code;
    if (is_realigned()) {
      code.push_back(move(physical(kRsp), memory_at(kRsp, size_ + incoming_)));
    } else if (size_ != 0) {
      code.push_back({M::add, {physical(kRsp), immediate(size_)}});
    }
    for (Reg reg = kR15; reg >= kRax; --reg) {
      if (holds(saved_, reg)) code.push_back({M::pop, {physical(reg)}});
    }
    return code;
  }

  void add_on_edge(BlockId from, size_t edge, const std::vector<Instruction>& code) {
    Block& source = blocks_[from];
    if (source.successors.size() == 1) {
      source.code.insert(source.code.end() - 1, code.begin(), code.end());
      return;
    }
    const Block& target = blocks_[source.successors[edge]];
    Block block{.code = code,
                .successors = {source.successors[edge]},
                .cold = source.cold || target.cold,
                .rank = target.rank - 1};
    block.code.emplace_back(M::jump);
    source.successors[edge] = blocks_.size();
    blocks_.push_back(std::move(block));
  }

  Function& function_;
  std::vector<Block>& blocks_;
  std::vector<int64_t> offsets_;  // by slot; -1 if unused
  RegSet saved_ = 0;
  int64_t incoming_ = 0;
  int64_t size_ = 0;
  int alignment_ = 16;
};

}  // namespace

void build_frame(Function& function) { FrameBuilder(function).build(); }

}  // namespace fortvec::jit
