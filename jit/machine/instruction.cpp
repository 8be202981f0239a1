#include "jit/machine/instruction.hpp"

namespace fortvec::jit {
namespace {

Mnemonic mnemonic_to_move(const Operand& to, const Operand& from) {
  if (to.file == File::General) return Mnemonic::mov;
  if (to.file == File::Mask) return Mnemonic::kmovw;
  // Between registers, movss and movsd would wait for the old value of the target.
  if (to.is_register() && from.is_register()) return Mnemonic::movaps;
  return to.size == 4 ? Mnemonic::movss : to.size == 8 ? Mnemonic::movsd : Mnemonic::movups;
}

}  // namespace

bool keeps_flags(const Instruction& instruction) {
  const Mnemonic mnemonic = instruction.mnemonic;
  if (mnemonic >= Mnemonic::kmovw) return !has_trait(mnemonic, kTests);
  return mnemonic >= Mnemonic::cmov && mnemonic <= Mnemonic::lea;
}

Instruction move(const Operand& to, const Operand& from) {
  Instruction instruction(mnemonic_to_move(to, from), {to, from});
  instruction.defines = to.is_register();
  return instruction;
}

}  // namespace fortvec::jit
