#include "jit/emit/encoder.hpp"

#include <asmjit/x86.h>

#include <cstdio>
#include <stdexcept>

// Debian's archive of asmjit is not position-independent, and its one reference to the data of another
// library is to stderr. The linker turns that into a reference to this, which a shared library can satisfy.
extern "C" {
extern FILE* __real_stderr;
__attribute__((visibility("hidden"))) FILE* __wrap_stderr = __real_stderr;
}

namespace fortvec::jit {
namespace {

namespace x86 = asmjit::x86;

constexpr std::string_view kNames[] = {
#define FORTVEC_NAME(name, traits) #name,
    FORTVEC_MNEMONICS(FORTVEC_NAME)
#undef FORTVEC_NAME
};

x86::Reg register_of(Reg reg, int size) {
  if (reg >= kXmm0) {
    if (size <= 16) return x86::xmm(reg - kXmm0);
    return size == 32 ? x86::Reg(x86::ymm(reg - kXmm0)) : x86::zmm(reg - kXmm0);
  }
  if (reg < kRax) return x86::k(reg);
  switch (size) {
    case 1: return x86::gpb(reg - kRax);
    case 2: return x86::gpw(reg - kRax);
    case 4: return x86::gpd(reg - kRax);
    default: return x86::gpq(reg - kRax);
  }
}

x86::Mem memory_of(const Instruction& instruction, int size) {
  const Place& place = instruction.place;
  const Reg base = instruction.regs[Instruction::kBase];
  const Reg index = instruction.regs[Instruction::kIndex];
  x86::Mem memory;
  if (place.area != Area::Anywhere) {
    memory = x86::ptr(x86::rip);
  } else if (base != kNoReg) {
    memory = x86::ptr(x86::gpq(base - kRax), place.displacement);
  } else {
    memory = x86::ptr_abs(static_cast<uint64_t>(int64_t{place.displacement}));
  }
  if (index != kNoReg) memory.setIndex(register_of(index, place.index_size), place.shift);
  if (place.broadcast != 0) {
    memory.setBroadcast(static_cast<x86::Mem::Broadcast>(std::countr_zero(place.broadcast)));
    size /= place.broadcast;
  }
  memory.setSize(size);
  return memory;
}

}  // namespace

struct Encoder::State {
  Isa isa = Isa::Sse2;
  asmjit::CodeHolder holder;
  x86::Assembler assembler;
  std::array<asmjit::InstId, std::size(kNames)> ids{};
  std::array<asmjit::Operand, 6> operands;
  size_t operand_count = 0;

  asmjit::InstId id_of(const Instruction& instruction) {
    const auto condition = static_cast<x86::CondCode>(instruction.condition);
    if (instruction.mnemonic == Mnemonic::cmov) return x86::Inst::cmovccFromCond(condition);
    if (instruction.mnemonic == Mnemonic::set) return x86::Inst::setccFromCond(condition);
    asmjit::InstId& id = ids[static_cast<size_t>(instruction.mnemonic)];
    if (id == 0) {
      std::string name = isa != Isa::Sse2 && has_trait(instruction.mnemonic, kVex) ? "v" : "";
      name += kNames[static_cast<size_t>(instruction.mnemonic)];
      if (name.back() == '_') name.pop_back();
      id = asmjit::InstAPI::stringToInstId(asmjit::Arch::kX64, name.data(), name.size());
    }
    return id;
  }

  // Also sets `operands`.
  asmjit::BaseInst translate(const Instruction& instruction) {
    operands = {};
    for (operand_count = 0; operand_count < 4 && instruction.kinds[operand_count] != Kind::None;
         ++operand_count) {
      asmjit::Operand& operand = operands[operand_count];
      const int size = instruction.sizes[operand_count];
      switch (instruction.kinds[operand_count]) {
        case Kind::Register: operand = register_of(instruction.regs[operand_count], size); break;
        case Kind::Memory: operand = memory_of(instruction, size); break;
        default: operand = asmjit::Imm(instruction.bits);
      }
    }
    asmjit::BaseInst translated(id_of(instruction));
    if (instruction.zeroing) translated.addOptions(asmjit::InstOptions::kX86_ZMask);
    const Reg mask = instruction.regs[Instruction::kMask];
    if (mask != kNoReg) translated.setExtraReg(x86::k(mask));
    return translated;
  }
};

Encoder::Encoder(Isa isa) : state_(std::make_unique<State>()) {
  state_->isa = isa;
  state_->holder.init(asmjit::Environment::host());
  state_->holder.attach(&state_->assembler);
  state_->assembler.addEncodingOptions(asmjit::EncodingOptions::kOptimizeForSize);
#ifndef NDEBUG
  state_->assembler.addDiagnosticOptions(asmjit::DiagnosticOptions::kValidateAssembler);
#endif
}

Encoder::~Encoder() = default;

std::span<const uint8_t> Encoder::encode(const Instruction& instruction) {
  x86::Assembler& assembler = state_->assembler;
  const asmjit::BaseInst translated = state_->translate(instruction);
  const auto& operands = state_->operands;
  assembler.setOffset(0);
  assembler.setInstOptions(translated.options());
  assembler.setExtraReg(translated.extraReg());
  const asmjit::Error error =
      assembler._emit(translated.id(), operands[0], operands[1], operands[2], &operands[3]);
  if (error != asmjit::kErrorOk) {
    throw std::logic_error("cannot encode `" + text(instruction) +
                           "`: " + asmjit::DebugUtils::errorAsString(error));
  }
  return {assembler.bufferData(), assembler.offset()};
}

std::string Encoder::text(const Instruction& instruction) {
  const asmjit::BaseInst translated = state_->translate(instruction);
  asmjit::String text;
  asmjit::Formatter::formatInstruction(text, asmjit::FormatFlags::kNone, &state_->assembler,
                                       asmjit::Arch::kX64, translated, state_->operands.data(),
                                       state_->operand_count);
  return text.data();
}

std::string_view suffix_of(Condition condition) {
  constexpr std::string_view kSuffixes[] = {"o", "no", "b", "ae", "e", "ne", "be", "a",
                                            "s", "ns", "p", "np", "l", "ge", "le", "g"};
  return kSuffixes[static_cast<int>(condition)];
}

}  // namespace fortvec::jit
