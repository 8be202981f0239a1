#include "simulator/machine/listing.hpp"

#include <fmt/core.h>

#include <map>

#include "runtime/services.hpp"
#include "simulator/machine/arithmetic.hpp"

namespace fortvec::simulator {
namespace {

std::string name_of(Register reg) {
  static constexpr const char* kSpecial[] = {"0", "0", "1", "SB", "VL", "VM"};
  if (reg < kA0) return kSpecial[reg];
  if (reg >= t_register(0)) return fmt::format("T{:02o}", reg - t_register(0));
  if (reg >= b_register(0)) return fmt::format("B{:02o}", reg - b_register(0));
  return fmt::format("{}{}", "ASV"[(reg - kA0) / kRegistersInFile], reg % kRegistersInFile);
}

std::string routine_name(const Instruction& instruction) {
  switch (instruction.function) {
    case Function::Sqrt: return "Sqrt";
    case Function::Multiply: return "Multiply";
    case Function::Divide: return "Divide";
    case Function::Remainder: return "Remainder";
    case Function::ShiftLeft: return "ShiftLeft";
    case Function::ShiftRight: return "ShiftRight";
    default: return std::string(runtime::info(static_cast<runtime::Service>(instruction.immediate)).name);
  }
}

// A routine's registers are shown as `$name(operands)` and a result.
std::string routine_call(const Instruction& instruction) {
  std::string text = "$" + routine_name(instruction);
  if (instruction.j != kNoRegister) {
    const std::string second = instruction.k == kNoRegister ? "" : "," + name_of(instruction.k);
    text += fmt::format("({}{})", name_of(instruction.j), second);
  }
  return instruction.result == kNoRegister ? text : text + ">" + name_of(instruction.result);
}

std::string mask_text(Word mask) {
  if (mask == 0 || mask == 1 || mask == ~Word{0}) return std::to_string(static_cast<int64_t>(mask));
  return fmt::format("{}{}", (mask & 1) != 0 ? '<' : '>', std::popcount(mask));
}

std::string constant_text(const Program& program, const Instruction& instruction) {
  const int64_t value = instruction.immediate;
  switch (instruction.base) {
    case Base::Static: return fmt::format("DATA{:+}", value);
    case Base::Frame: return fmt::format("FRAME{:+}", value);
    case Base::NextFrame: return fmt::format("ARGS{:+}", value);
    case Base::Instance: return "INSTANCE";
    case Base::Procedure: return program.procedures[value].name;
    case Base::None: break;
  }
  if (instruction.opcode == Opcode::SMask) return mask_text(value);
  if (instruction.opcode != Opcode::SLiteral || !is_real(instruction.format)) return std::to_string(value);
  return instruction.format == Format::Real32 ? fmt::format("{:#}", real32_of(value))
                                              : fmt::format("{:#}", real64_of(value));
}

std::string immediate_text(const Program& program, const Instruction& instruction) {
  switch (info(instruction.opcode).kind) {
    case Kind::Branch:
    case Kind::Jump: return address_of(program.code[instruction.immediate]);
    case Kind::Call: return program.procedures[instruction.immediate].name;
    case Kind::Service:
    case Kind::Routine:
    case Kind::VRoutine: return routine_call(instruction);
    default: return constant_text(program, instruction);
  }
}

int code_of(const Instruction& instruction) {
  const OpcodeInfo& about = info(instruction.opcode);
  const bool has_scalar_form = (about.kind == Kind::Vector || about.kind == Kind::Merge) &&
                               about.unit != Unit::VectorShift && instruction.k != kNoRegister;
  if (has_scalar_form) return about.code + is_in(File::V, instruction.j);
  // The index register of a scalar reference is part of its code.
  const bool indexed =
      (about.kind == Kind::Load || about.kind == Kind::Store) && is_in(File::A, instruction.j);
  return about.code + (indexed ? static_cast<int>(instruction.j - kA0) : 0);
}

}  // namespace

std::string address_of(const Instruction& instruction) {
  return fmt::format("{:o}{}", instruction.parcel / 4, "abcd"[instruction.parcel % 4]);
}

std::string assembly_of(const Program& program, const Instruction& instruction) {
  constexpr size_t kOperandColumn = 10;
  std::string text;
  for (const char symbol : info(instruction.opcode).syntax) {
    switch (symbol) {
      case 'i': text += name_of(instruction.result); break;
      case 'j': text += name_of(instruction.j); break;
      case 'k': text += name_of(instruction.k); break;
      case 'v': text += name_of(instruction.v); break;
      case 'x': text += immediate_text(program, instruction); break;
      case ' ': text.resize(std::max(text.size() + 1, kOperandColumn), ' '); break;
      default: text += symbol;
    }
  }
  return text;
}

std::string listing_of(const Program& program, const std::function<std::string(Location)>& describe_line,
                       const std::function<std::string(size_t instruction)>& annotate) {
  std::map<size_t, std::string> entries;
  for (const Procedure& procedure : program.procedures) {
    if (procedure.entry >= 0) entries[procedure.entry] = procedure.name;
  }
  std::string text;
  Location shown;
  for (size_t index = 0; index < program.code.size(); ++index) {
    const Instruction& instruction = program.code[index];
    if (const auto entry = entries.find(index); entry != entries.end()) {
      text += fmt::format("{}{:14}ENTRY     {}\n", index == 0 ? "" : "\n", "", entry->second);
    }
    const Location line = line_of(instruction.location);
    if (line.line != 0 && line != shown) {
      text += fmt::format("* {}\n", describe_line(line));
      shown = line;
    }
    std::string row = fmt::format("{:>7}  {:03o}  {:28}{}", address_of(instruction), code_of(instruction),
                                  assembly_of(program, instruction), annotate ? annotate(index) : "");
    row.erase(row.find_last_not_of(' ') + 1);
    text += row + '\n';
  }
  return text;
}

}  // namespace fortvec::simulator
