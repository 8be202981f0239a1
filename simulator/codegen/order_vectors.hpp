#pragma once

#include <bitset>

#include "simulator/codegen/sketch.hpp"

namespace fortvec::simulator::codegen {

// Dependences are found pair by pair, so a long block is scheduled a window at a time.
inline constexpr size_t kWindow = 128;
using StepSet = std::bitset<kWindow>;

// The order for the steps in `vectors`, each after its ancestors, that ends soonest among those tried.
//
// Issuing whatever can go first is not enough: in Y + A*X, loading X first has the product still under way in
// the one clock at which the sum could chain to Y. So each choice is judged by playing the rest out.
std::vector<size_t> order_vectors(const Sketch& sketch, const StepSet& vectors,
                                  const std::vector<StepSet>& ancestors);

}  // namespace fortvec::simulator::codegen
