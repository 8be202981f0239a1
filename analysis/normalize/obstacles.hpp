// What keeps statements from being normalized.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "analysis/reasons.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

struct Obstacle {
  const Reason* reason = nullptr;
  std::string_view subject;
};

// The first statement, at any depth, that is neither an assignment of numbers nor control flow.
std::optional<Obstacle> find_obstacle(std::span<const Stmt> block);

}  // namespace fortvec::analysis::normalize
