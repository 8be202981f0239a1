#pragma once

#include "frontend/tree.hpp"

namespace fortvec::api {

// Whether a call needs a value for a scalar dummy: it sizes an array, or is read before it is set, here or in
// a procedure that it is passed to. Statements are taken in the order of the text, whatever the jumps.
bool reads_on_entry(const Unit& unit, const Entry& entry, const Symbol& dummy);

}  // namespace fortvec::api
