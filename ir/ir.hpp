// The IR that both back ends take: SSA over scalars and one-register vectors.
// Procedures follow gfortran's convention, so their parameters are addresses and hidden lengths.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "frontend/location.hpp"
#include "ir/operands.hpp"
#include "ir/ops.hpp"

namespace fortvec::ir {

enum class Element : uint8_t { Void, Bool, I32, I64, F32, F64 };

struct Type {
  Element element = Element::Void;
  // A power of two. All vectors of a loop have the same count: 32-bit ones beside 64-bit ones fill half a
  // register.
  uint8_t lanes = 1;

  bool is_vector() const { return lanes > 1; }
  bool is_real() const { return element == Element::F32 || element == Element::F64; }
  bool is_integer() const { return element == Element::I32 || element == Element::I64; }
  int element_bytes() const { return element == Element::I64 || element == Element::F64 ? 8 : 4; }
  Type scalar() const { return {element, 1}; }
  Type with_lanes(int count) const { return {element, static_cast<uint8_t>(count)}; }
  Type with_element(Element other) const { return {other, lanes}; }
  bool operator==(const Type&) const = default;
};

inline constexpr Type kVoid{Element::Void};
inline constexpr Type kBool{Element::Bool};
inline constexpr Type kI32{Element::I32};
inline constexpr Type kI64{Element::I64};
inline constexpr Type kF32{Element::F32};
inline constexpr Type kF64{Element::F64};

using BlockId = uint32_t;
using ObjectId = uint32_t;

// What a memory operation touches. Operations on different objects are independent, unless the objects list
// each other as overlapping and the two do not lie in the same nonzero scope.
struct Access {
  ObjectId object = 0;        // 0: anything
  uint16_t scope = 0;         // a region entered through an overlap guard
  uint8_t narrow_bytes = 0;   // 1 or 2: each I32 is held in so many bytes, loaded with its sign
  bool always_valid = false;  // a load that cannot fault, wherever it is moved
  // A hint for consecutive vectors: a load prefetches. A store, which is then aligned and unmasked, passes
  // the caches, and other threads may miss it until a DrainStores.
  bool streamed : 1 = false;
  bool rises : 1 = false;         // of a strided store: its stride is above zero
  bool complex_part : 1 = false;  // a hint: the other part is loaded or stored beside it
};

struct MemoryObject {
  std::string name;
  bool calls_may_write = true;  // they may always read it
  std::vector<ObjectId> overlaps;
};

struct Instruction {
  Op op = Op::Nop;
  Type type;  // Void where there is no result
  BlockId block = 0;
  Location location;
  int64_t immediate = 0;
  Access access;
  Operands operands;
};

struct Block {
  std::vector<Value> instructions;  // phis first, a terminator last
  std::vector<BlockId> predecessors;
  std::vector<BlockId> successors;  // all different
  bool cold = false;                // seldom run: errors, and the slow side of a guard
};

struct FrameSlot {
  int64_t size = 0;
  int alignment = 8;  // at most 64
};

struct Function {
  std::string name;
  Location location;
  std::vector<Type> parameters;
  std::vector<Instruction> instructions{1};  // by Value; the first stands for none
  std::vector<Block> blocks;                 // the entry first
  std::vector<FrameSlot> frame_slots;
  std::vector<MemoryObject> objects{1};
  std::vector<Type> variables;
  // For each result lane, its source among the lanes of a and then b.
  std::vector<std::vector<uint8_t>> shuffles;
  bool fast_math = false;

  Instruction& operator[](Value value) { return instructions[value]; }
  const Instruction& operator[](Value value) const { return instructions[value]; }
};

struct Procedure {
  std::string name;   // lower case, with no underscore added
  int function = -1;  // index into Module::functions; -1 for an external
  Location first_use;
};

struct StaticData {
  int64_t offset = 0;
  std::string bytes;
  int64_t repeat = 1;
};

struct CommonBlock {
  std::string name;
  int64_t offset = 0;
  int64_t size = 0;
};

// The source of a procedure whose code may stand within that of its callers.
struct InlinedProcedure {
  std::string name;
  Location first;
  Location last;
};

struct Module {
  std::vector<Function> functions;
  std::vector<Procedure> procedures;
  std::vector<InlinedProcedure> inlined;  // once for each call
  int main_procedure = -1;
  // COMMON, saved variables and constants lie in one area, aligned to 64 bytes and zero but for static_data.
  int64_t static_size = 0;
  std::vector<StaticData> static_data;
  std::vector<CommonBlock> commons;
};

}  // namespace fortvec::ir
