#include "jit/emit/frame.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>

namespace fortvec::jit {
namespace {

using M = Mnemonic;

constexpr int64_t kPage = 4096;
constexpr int64_t kLargestFrame = int64_t{1} << 30;
constexpr int kMostPrologues = 2;
constexpr size_t kLongestCopiedReturn = 6;

int64_t round_up(int64_t size, int64_t alignment) { return (size + alignment - 1) / alignment * alignment; }

class FrameBuilder {
 public:
  explicit FrameBuilder(Function& function)
      : function_(function), blocks_(function.blocks), offsets_(function.slots.size(), -1) {}

  void build() {
    find_needs();
    spread_frame();
    const std::vector<BlockId*> entrances = find_entrances();
    for (BlockId id = 0; id < blocks_.size(); ++id) {
      for (Instruction& instruction : blocks_[id].code) resolve(instruction, framed_[id]);
      if (framed_[id] && blocks_[id].code.back().mnemonic == M::ret) add_epilogue(blocks_[id].code);
    }
    if (framed_[0]) {
      const std::vector<Instruction> code = prologue();
      blocks_[0].code.insert(blocks_[0].code.begin(), code.begin(), code.end());
    }
    for (BlockId* target : entrances) *target = add_prologue_before(*target);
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

  void find_needs() {
    std::vector<RegSet> used;
    used.reserve(blocks_.size());
    RegSet all = 0;
    for (Block& block : blocks_) all |= used.emplace_back(survey(block.code));
    saved_ = all & kCalleeSaved;
    if (holds(all, kRsp)) lay_out();
    const RegSet for_prologue = is_realigned() || size_ >= kPage ? bit(kR11) : 0;
    for (RegSet in_block : used)
      needs_frame_.push_back((in_block & (kCalleeSaved | bit(kRsp) | for_prologue)) != 0);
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

  void spread_frame() {
    framed_ = needs_frame_;
    std::vector<BlockId> pending;
    for (BlockId id = 0; id < blocks_.size(); ++id) {
      if (framed_[id]) pending.push_back(id);
    }
    while (!pending.empty()) {
      const BlockId id = pending.back();
      pending.pop_back();
      for (BlockId successor : blocks_[id].successors) {
        if (!framed_[successor]) pending.push_back(successor);
        framed_[successor] = true;
      }
    }
  }

  // The edges on which the frame is built. If they are many, it is built at the start instead.
  std::vector<BlockId*> find_entrances() {
    std::vector<BlockId*> entrances;
    std::vector<BlockId*> early_returns;
    int hot = 0;
    for (BlockId id = 0; id < blocks_.size(); ++id) {
      if (framed_[id]) continue;
      for (BlockId& successor : blocks_[id].successors) {
        if (!framed_[successor]) continue;
        const std::vector<Instruction>& code = blocks_[successor].code;
        const bool returns =
            !needs_frame_[successor] && code.back().mnemonic == M::ret && code.size() <= kLongestCopiedReturn;
        (returns ? early_returns : entrances).push_back(&successor);
        hot += !returns && !blocks_[successor].cold;
      }
    }
    if (hot > kMostPrologues || entrances.size() > 4 * kMostPrologues) {
      framed_.assign(blocks_.size(), true);
      return {};
    }
    for (BlockId* target : early_returns) *target = copy_without_frame(*target);
    return entrances;
  }

  BlockId copy_without_frame(BlockId id) {
    if (copied_.first != id) {
      copied_ = {id, blocks_.size()};
      blocks_.push_back(Block(blocks_[id]));
      ++blocks_.back().rank;
      framed_.push_back(false);
    }
    return copied_.second;
  }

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

  BlockId add_prologue_before(BlockId target) {
    Block block;
    block.code = prologue();
    block.code.emplace_back(M::jump);
    block.successors = {target};
    block.cold = blocks_[target].cold;
    block.rank = blocks_[target].rank - 1;
    blocks_.push_back(std::move(block));
    return blocks_.size() - 1;
  }

  void add_epilogue(std::vector<Instruction>& code) const {
    const Instruction leave = code.back();
    code.pop_back();
    if (is_realigned()) {
      code.push_back(move(physical(kRsp), memory_at(kRsp, size_ + incoming_)));
    } else if (size_ != 0) {
      code.push_back({M::add, {physical(kRsp), immediate(size_)}});
    }
    for (Reg reg = kR15; reg >= kRax; --reg) {
      if (holds(saved_, reg)) code.push_back({M::pop, {physical(reg)}});
    }
    code.push_back(leave);
  }

  Function& function_;
  std::vector<Block>& blocks_;
  std::vector<int64_t> offsets_;  // by slot; -1 if unused
  std::vector<bool> needs_frame_;
  std::vector<bool> framed_;
  std::pair<BlockId, BlockId> copied_;
  RegSet saved_ = 0;
  int64_t incoming_ = 0;
  int64_t size_ = 0;
  int alignment_ = 16;
};

}  // namespace

void build_frame(Function& function) { FrameBuilder(function).build(); }

}  // namespace fortvec::jit
