// Names, and the storage behind them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "frontend/expr.hpp"

namespace fortvec {

struct Unit;

enum class Residence : uint8_t {
  Local,        // undefined on entry
  Remembered,   // a scalar local that may be read before it is set: zero at first, kept between calls
  Saved,        // SAVE, DATA or --save-locals; zero where no DATA says otherwise
  Common,       // one Storage for the whole program, as large as its largest layout
  Dummy,        // the caller's
  Automatic,    // sized on entry from its bounds or length
  Allocatable,  // sized by Allocate; released by Deallocate or on return
};

struct InitialValue {
  int64_t offset = 0;
  std::string bytes;
  int64_t repeat = 1;
};

// A run of bytes. Variables share one through COMMON, EQUIVALENCE or the results of ENTRYs.
struct Storage {
  Residence residence = Residence::Local;
  std::string name;            // of a COMMON block; empty for blank COMMON
  int64_t size = 0;            // 0 where it is not known before run time
  bool shared = false;         // two variables of one unit overlap in it
  bool saved_unasked = false;  // a local that is Saved only because it may be read before it is set
  std::vector<InitialValue> initial;
};

struct Dimension {
  ExprRef lower;  // never null, except in an Allocatable or an Identified array
  ExprRef upper;  // null for `*`
};

enum class SymbolKind : uint8_t { Variable, Constant, Procedure, StatementFunction, Namelist, Identified };

struct Symbol {
  std::string name;  // lower case
  SymbolKind kind = SymbolKind::Variable;
  Type type;  // None for a subroutine
  Location location;
  ExprRef length;  // of a character; null for `*(*)`
  // Adjustable bounds are evaluated once, on entry: the variables in them may change afterwards.
  std::vector<Dimension> dimensions;
  Storage* storage = nullptr;  // of a Variable, and of a dummy Procedure
  int64_t offset = 0;          // bytes into the storage
  bool generated = false;      // made by a pass
  bool intrinsic = false;      // a Procedure that the runtime supplies: SECOND, CPU_TIME, DSIN as an argument

  ExprRef value;                       // of a Constant; the body of a StatementFunction
  std::vector<const Symbol*> members;  // a StatementFunction's dummies; a Namelist's variables
  const Unit* definition = nullptr;    // of a Procedure that the program defines (by any of its entries)
  // Of a Procedure in an INTERFACE block. An array-valued function has one: its `dimensions` are those of the
  // interface's result, in terms of the interface's dummies.
  const Unit* interface = nullptr;

  int rank() const { return static_cast<int>(dimensions.size()); }
  bool is_array() const { return !dimensions.empty(); }
  bool lives_in(Residence residence) const { return storage != nullptr && storage->residence == residence; }
};

}  // namespace fortvec
