#pragma once

#include <functional>
#include <string>

#include "jit/emit/encoder.hpp"
#include "jit/emit/layout.hpp"

namespace fortvec::jit {

struct ListingNotes {
  std::function<std::string(Location)> line;
  std::function<std::string(Place)> place;  // of a constant or a procedure
};

// The function's assembly language, in Intel syntax, with a comment where the source line changes.
std::string list_function(const Function& function, const std::vector<PlacedBlock>& layout, Encoder& encoder,
                          const ListingNotes& notes);

}  // namespace fortvec::jit
