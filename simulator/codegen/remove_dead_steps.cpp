#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

bool has_effect(const Step& step) { return !is_virtual(step.result) || step.kind() == Kind::Service; }

}  // namespace

void remove_dead_steps(Code& code) {
  std::vector<std::vector<const Step*>> writers(code.files.size());
  std::vector<const Step*> work;
  for (const int block : code.layout) {
    for (const Step& step : code.blocks[block].steps)
      (has_effect(step) ? work : writers[step.result]).push_back(&step);
  }
  std::vector<bool> needed(code.files.size());
  while (!work.empty()) {
    const Step* step = work.back();
    work.pop_back();
    for (const Register source : step->sources()) {
      if (needed[source]) continue;
      needed[source] = true;
      work.insert(work.end(), writers[source].begin(), writers[source].end());
    }
  }
  for (const int block : code.layout) {
    std::erase_if(code.blocks[block].steps,
                  [&](const Step& step) { return !has_effect(step) && !needed[step.result]; });
  }
}

}  // namespace fortvec::simulator::codegen
