#include "analysis/exits.hpp"

#include <algorithm>

namespace fortvec::analysis {

bool is_leave(const Stmt& stmt) {
  if (const auto* stop = stmt.as<Stop>()) return stop->kind != Stop::Kind::Pause;
  return stmt.is<GoTo>() || stmt.is<Return>();
}

bool is_exit(const Stmt& stmt) {
  const auto* branch = stmt.as<If>();
  return branch != nullptr && branch->else_block.empty() && !branch->then_block.empty() &&
         is_leave(branch->then_block.back());
}

bool has_exit(const Block& block) { return std::any_of(block.begin(), block.end(), is_exit); }

}  // namespace fortvec::analysis
