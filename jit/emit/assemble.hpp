#pragma once

#include <vector>

#include "jit/emit/encoder.hpp"
#include "jit/emit/layout.hpp"

namespace fortvec::jit {

// The code of a module, before it has an address.
struct Assembly {
  // Four bytes at `offset` are to hold the distance from `end` to the place.
  struct Reference {
    uint32_t offset;
    uint32_t end;
    Place place;
  };
  struct TableEntry {
    uint32_t pool_offset;
    uint32_t target;
  };
  // Holds up to the next.
  struct Line {
    uint32_t offset;
    Location location;
  };

  std::vector<uint8_t> code;
  std::vector<Reference> references;
  std::vector<TableEntry> table_entries;
  std::vector<Line> lines;
};

// Appends a finished function, with the shortest jumps that reach and its inner loops aligned.
// Returns the offset of its entry.
uint32_t assemble(const Function& function, const std::vector<PlacedBlock>& layout, Location heading,
                  Encoder& encoder, Assembly& assembly);

}  // namespace fortvec::jit
