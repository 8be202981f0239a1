#pragma once

#include "analysis/arrays/form/lanes.hpp"

namespace fortvec::analysis::form {

// The statements that go around a vector loop's array statements.
struct Frame {
  Block before;
  Block after;
  // They do harm unless the loop would have run.
  bool needs_a_trip = false;
};

// An array with an element for each lane, as that element.
ExprRef lane_temporary(Surroundings& around, std::string_view stem, Type type, const Lanes& order,
                       Location location, Frame& frame);

// The order of dimensions that suits the arrays which the body stores.
Lanes preferred_order(const Surroundings& around, const Block& body, const Lanes& lanes);

// Rids the body of the Private and WrapAround scalars that differ from lane to lane: each is substituted
// forward or expanded into an array (Allen and Kennedy, section 5.3.2). The loop is the first of `lanes`.
// Guarantees that a scalar which is still assigned has one value for all lanes, has another role, or is never
// read and is set under an If with only its like; and that the frame gives live ones their last values. False
// if that cannot be done.
bool remove_lane_scalars(Surroundings& around, Do& loop, Location location, const Lanes& lanes,
                         bool is_masked, Frame& frame);

}  // namespace fortvec::analysis::form
