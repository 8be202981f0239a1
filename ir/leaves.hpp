#pragma once

#include "ir/ir.hpp"
#include "ir/value_table.hpp"

namespace fortvec::ir {

// Keeps one copy of each constant and fixed address, in the entry block, so that equal leaves are the same
// Value. Needs an entry block that holds only parameters, leaves and a Jump.
class Leaves {
 public:
  explicit Leaves(Function& function);

  Value get(Op op, Type type, int64_t immediate);
  // The bits are cut to the type's width.
  Value constant(Type type, int64_t bits);
  Value real(Type type, double value);

 private:
  Function& function_;
  ValueTable table_;
};

}  // namespace fortvec::ir
