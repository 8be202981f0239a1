#include "simulator/compile.hpp"

#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator {
namespace {

codegen::Code generate(const ir::Function& function) {
  codegen::Code code = codegen::select_instructions(function);
  codegen::remove_dead_steps(code);
  codegen::coalesce_copies(code);
  codegen::tidy_blocks(code);
  codegen::alternate_accumulators(code);
  // The first schedule finds the chains while registers are plentiful; the second hides the transfers to and
  // from B and T that allocation adds.
  codegen::schedule(code, function.objects);
  codegen::allocate_registers(code);
  codegen::schedule(code, function.objects);
  codegen::tidy_blocks(code);
  return code;
}

}  // namespace

Program compile(const ir::Module& module) {
  Program program;
  for (const ir::Procedure& procedure : module.procedures) {
    Procedure& compiled = program.procedures.emplace_back(Procedure{procedure.name});
    if (procedure.function < 0) continue;
    const codegen::Code code = generate(module.functions[procedure.function]);
    compiled.entry = static_cast<int>(program.code.size());
    compiled.frame_bytes = codegen::aligned(code.frame_bytes, codegen::kFrameAlignment);
    codegen::assemble(code, program.code);
  }
  assign_parcels(program);
  return program;
}

}  // namespace fortvec::simulator
