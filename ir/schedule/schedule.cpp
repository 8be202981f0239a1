#include "ir/schedule/schedule.hpp"

namespace fortvec::ir {

std::optional<fortvec::Block> schedule(const fortvec::Block&, Unit&, const LowerOptions&, LoopVerdicts*) {
  return std::nullopt;
}

}  // namespace fortvec::ir
