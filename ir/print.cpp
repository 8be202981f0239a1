#include "ir/print.hpp"

#include <fmt/core.h>

#include "ir/fold.hpp"

namespace fortvec::ir {
namespace {

std::string operand_text(const Function& function, Value value) {
  if (value >= function.instructions.size() || function[value].op != Op::Constant) {
    return fmt::format("v{}", value);
  }
  const Instruction& constant = function[value];
  if (!constant.type.is_real()) return std::to_string(constant.immediate);
  return fmt::format("{:#}", real_of(constant.type.element, constant.immediate));
}

std::string access_text(const Function& function, const Instruction& instruction) {
  const Access& access = instruction.access;
  std::string text = instruction.immediate != 0 ? fmt::format(" {:+}", instruction.immediate) : "";
  if (access.object != 0) text += " in " + function.objects[access.object].name;
  if (access.scope != 0) text += fmt::format(" scope {}", access.scope);
  if (access.narrow_bytes != 0) text += fmt::format(" bytes {}", access.narrow_bytes);
  if (access.streamed) text += " streamed";
  return access.always_valid ? text + " valid" : text;
}

std::string immediate_text(const Function& function, Value value) {
  const Instruction& instruction = function[value];
  if (is_memory_access(instruction.op)) return access_text(function, instruction);
  switch (instruction.op) {
    case Op::Constant: return " " + operand_text(function, value);
    case Op::Compare: return fmt::format(" {}", name_of(static_cast<Relation>(instruction.immediate)));
    case Op::Reduce: return fmt::format(" {}", name_of(static_cast<Op>(instruction.immediate)));
    case Op::Shuffle: {
      std::string text = " lanes";
      for (uint8_t lane : function.shuffles[instruction.immediate]) text += fmt::format(" {}", lane);
      return text;
    }
    case Op::Parameter:
    case Op::ReadVariable:
    case Op::WriteVariable:
    case Op::StaticAddress:
    case Op::FrameAddress:
    case Op::ProcedureAddress:
    case Op::Math:
    case Op::Call:
    case Op::CallRuntime: return fmt::format(" #{}", instruction.immediate);
    default: return "";
  }
}

std::string block_list(std::string_view lead, const std::vector<BlockId>& blocks) {
  std::string text(blocks.empty() ? "" : lead);
  for (BlockId block : blocks) text += fmt::format(" b{}", block);
  return text;
}

}  // namespace

std::string to_string(Type type) {
  static constexpr const char* kNames[] = {"void", "bool", "i32", "i64", "f32", "f64"};
  const char* name = kNames[static_cast<int>(type.element)];
  return type.is_vector() ? fmt::format("{}x{}", name, type.lanes) : name;
}

std::string to_string(const Function& function, Value value) {
  const Instruction& instruction = function[value];
  std::string text(name_of(instruction.op));
  if (instruction.type != kVoid) text = fmt::format("v{} = {} {}", value, text, to_string(instruction.type));
  for (size_t index = 0; index < instruction.operands.size(); ++index) {
    text += (index == 0 ? " " : ", ") + operand_text(function, instruction.operands[index]);
  }
  text += immediate_text(function, value);
  if (has_trait(instruction.op, kEndsBlock)) {
    text += block_list(" ->", function.blocks[instruction.block].successors);
  }
  return text;
}

std::string to_string(const Function& function) {
  std::string text = "function " + function.name + "\n";
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    const Block& block = function.blocks[id];
    text += fmt::format("b{}:{}{}\n", id, block.cold ? " cold" : "", block_list(" from", block.predecessors));
    for (Value value : block.instructions) {
      if (function[value].op != Op::Constant) text += "  " + to_string(function, value) + "\n";
    }
  }
  return text;
}

std::string to_string(const Module& module) {
  std::string text;
  for (const Function& function : module.functions) text += to_string(function) + "\n";
  return text;
}

}  // namespace fortvec::ir
