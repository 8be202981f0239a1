// Moves between registers and memory, one at a time or many as if at once.
#include "jit/allocate/allocation.hpp"

namespace fortvec::jit {
namespace {

enum Purpose { kBreakingACycle, kLendingARegister };

}  // namespace

void Allocation::emit_move(Holder to, Holder from) {
  if (from.reg == kNoReg && has_recipe(from.value)) {
    Instruction& recipe = output.emplace_back(function.recipes[function.virtuals[from.value].recipe]);
    std::replace(recipe.regs.begin(), recipe.regs.end(), from.value, to.reg);
    return;
  }
  const int size = function.virtuals[to.value].size;
  const auto operand_for = [&](Holder holder) {
    return holder.reg != kNoReg ? physical(holder.reg, size) : memory_of(holder.value).sized(size);
  };
  output.push_back(move(operand_for(to), operand_for(from)));
}

// A value that only ever lies in memory.
Reg Allocation::scratch(int purpose, Virtual shape) {
  const int kind = (purpose * 4 + static_cast<int>(shape.file)) * 256 + shape.size;
  for (const auto& [known, value] : scratches_) {
    if (known == kind) return value;
  }
  const Reg value = function.virtuals.size();
  function.virtuals.push_back({shape.file, shape.size});
  webs.web.push_back(value);
  webs.hull.push_back({0, UINT32_MAX});
  readers_.push_back(0);
  scratches_.emplace_back(kind, value);
  return value;
}

RegSet Allocation::spare_for(Reg value, RegSet busy) const {
  return registers_for(value) & ~busy & (touched | ~kCalleeSaved);
}

void Allocation::emit_any_move(const Move& move, RegSet busy) {
  if (move.to.reg != kNoReg || move.from.reg != kNoReg) return emit_move(move.to, move.from);
  const Instruction& recipe = function.recipes[function.virtuals[move.from.value].recipe];
  if (recipe.kinds[1] == Kind::Immediate && fits_32_bits(recipe.bits)) {
    return output.push_back(jit::move(memory_of(move.to.value), immediate(recipe.bits)));
  }
  const RegSet spare = spare_for(move.to.value, busy);
  const Holder between{move.to.value, lowest(spare != 0 ? spare : registers_for(move.to.value))};
  Reg lent = kNoReg;
  if (spare == 0) {
    const File file = file_of(between.reg);
    lent = scratch(kLendingARegister,
                   {file, file == File::Vector ? widest_ : uint8_t(file == File::Mask ? 2 : 8)});
    emit_move({lent, kNoReg}, {lent, between.reg});
  }
  emit_move(between, move.from);
  emit_move(move.to, between);
  if (lent != kNoReg) emit_move({lent, between.reg}, {lent, kNoReg});
}

// Every move left lies on a cycle, so each source has one reader. Sets one source aside.
void Allocation::break_cycle(RegSet& busy) {
  Move& move = moves.front();
  const RegSet spare = spare_for(move.to.value, busy);
  const Holder aside = spare != 0
                           ? Holder{move.to.value, lowest(spare)}
                           : Holder{scratch(kBreakingACycle, function.virtuals[move.to.value]), kNoReg};
  emit_any_move({aside, move.from}, busy);
  busy |= bit(aside.reg);
  --readers_[key_of(move.from)];
  move.from = aside;
  ++readers_[key_of(aside)];
}

void Allocation::emit_moves(RegSet busy) {
  for (const Move& move : moves) busy |= bit(move.to.reg) | bit(move.from.reg);
  std::erase_if(moves, [&](const Move& move) { return key_of(move.to) == key_of(move.from); });
  for (const Move& move : moves) ++readers_[key_of(move.from)];
  while (!moves.empty()) {
    size_t waiting = 0;
    for (const Move& move : moves) {
      if (readers_[key_of(move.to)] != 0) {
        moves[waiting++] = move;
        continue;
      }
      emit_any_move(move, busy);
      --readers_[key_of(move.from)];
    }
    if (waiting == moves.size()) break_cycle(busy);
    moves.resize(waiting);
  }
}

}  // namespace fortvec::jit
