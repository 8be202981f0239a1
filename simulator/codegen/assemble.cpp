#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

// A jump's target is a block until every block has its place.
void append_exit(const Block& block, int following, std::vector<Instruction>& program) {
  const auto append = [&](Opcode opcode, Register tested, int target) {
    program.push_back({.opcode = opcode, .j = tested, .immediate = target, .location = block.location});
  };
  if (block.exit == Opcode::Return) return append(Opcode::Return, b_register(0), 0);
  if (block.exit == Opcode::Trap) return append(Opcode::Trap, kNoRegister, 0);
  int otherwise = block.next;
  if (block.exit != Opcode::Jump) {
    const bool reversed = block.taken == following;
    append(reversed ? opposite(block.exit) : block.exit, tested_by(block.exit),
           reversed ? block.next : block.taken);
    if (reversed) otherwise = block.taken;
  }
  if (otherwise != following) append(Opcode::Jump, kNoRegister, otherwise);
}

}  // namespace

void assemble(const Code& code, std::vector<Instruction>& program) {
  const size_t entry = program.size();
  std::vector<int64_t> starts(code.blocks.size());
  for (size_t place = 0; place < code.layout.size(); ++place) {
    const Block& block = code.blocks[code.layout[place]];
    starts[code.layout[place]] = static_cast<int64_t>(program.size());
    program.insert(program.end(), block.steps.begin(), block.steps.end());
    append_exit(block, place + 1 < code.layout.size() ? code.layout[place + 1] : kNoBlock, program);
  }
  for (size_t index = entry; index < program.size(); ++index) {
    const Kind kind = info(program[index].opcode).kind;
    if (kind == Kind::Branch || kind == Kind::Jump)
      program[index].immediate = starts[program[index].immediate];
  }
}

}  // namespace fortvec::simulator::codegen
