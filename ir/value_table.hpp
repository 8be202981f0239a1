#pragma once

#include <vector>

#include "ir/ir.hpp"

namespace fortvec::ir {

// Finds an instruction by what it computes: its operation, type, immediate and operands.
class ValueTable {
 public:
  explicit ValueTable(const Function& function, size_t expected = 32);

  // The place for instructions like this one. It holds kNoValue if there is none yet, and the caller may
  // fill or overwrite it until the next call.
  Value& slot(const Instruction& like);

 private:
  struct Entry {
    uint32_t hash = 0;
    Value value = kNoValue;
  };

  void grow();

  const Function& function_;
  std::vector<Entry> entries_;
  size_t used_ = 0;
};

}  // namespace fortvec::ir
