// The state of lowering one procedure, and the small tools that every part of it uses.
#pragma once

#include <functional>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "ir/builder.hpp"
#include "ir/lower/lower.hpp"
#include "ir/lower/module_builder.hpp"
#include "ir/schedule/schedule.hpp"
#include "runtime/services.hpp"

namespace fortvec::ir {

// The tree and the IR share these names.
using TreeOp = fortvec::Op;
using TreeType = fortvec::Type;
using TreeBlock = fortvec::Block;
using runtime::Service;

// A numeric or logical value: scalar, or in a strip a vector if it differs between lanes. A logical is a
// Bool.
struct Number {
  Value value = kNoValue;
  Value imaginary = kNoValue;
};

// A character value. The length is an I64, never negative.
struct Text {
  Value address = kNoValue;
  Value length = kNoValue;
  Access access;
};

// The IR variables that hold a scalar.
struct Cell {
  int value = -1;
  int imaginary = -1;

  bool exists() const { return value >= 0; }
};

// Where a variable lives: in a cell, or in memory.
struct Home {
  Cell cell;
  int slot = -1;  // where a scalar in a cell stays during a call
  Value address = kNoValue;
  Access access;
  Access loop_access;       // inside loops, where the members of a block are told apart
  Value length = kNoValue;  // of a character
  // For each dimension, as I64: lower bound, upper bound (none for `*`) and stride in bytes.
  std::vector<Value> shape;
  // An allocatable array keeps its address and shape in variables: the first of a run of them.
  int descriptor = -1;
  int wide_index = -1;  // while it is the index of a running DO loop, the variable with its I64 value
};

struct Copy;
using JumpCounts = std::unordered_map<LabelId, int>;

struct Context {
  Context(ModuleBuilder& module_builder, const analysis::Translation& facts, const LowerOptions& settings,
          Unit& source, Builder& builder, LoopVerdicts* verdicts)
      : module(module_builder),
        translation(facts),
        options(settings),
        unit(source),
        b(builder),
        scheduler(source, settings, verdicts) {}

  ModuleBuilder& module;
  const analysis::Translation& translation;
  const LowerOptions& options;
  Unit& unit;
  Builder& b;
  schedule::Scheduler scheduler;
  bool is_inlined = false;  // into the function of another procedure
  int inlined_statements = 0;

  // Homes are made on first use, by code added to the end of the prologue.
  BlockId prologue = 0;
  BlockId epilogue = 0;
  std::vector<BlockId> seams;  // see cut_into_pieces
  std::unordered_map<const Symbol*, Home> homes;
  std::unordered_map<const Storage*, Value> storage_addresses;
  std::unordered_map<const Symbol*, Value> passed_lengths;
  std::vector<const Symbol*> homed;  // in order of first use
  // The memory objects of each storage, with the bytes that they cover.
  struct Span {
    int64_t begin = 0;
    int64_t end = 0;
    ObjectId object = 0;
  };
  std::unordered_map<const Storage*, std::vector<Span>> spans;
  // For each storage, the runs of members that overlap one another, in order. Made when first needed.
  std::unordered_map<const Storage*, std::vector<Span>> member_runs;
  std::unordered_set<const Symbol*> in_namelists;
  int remembered_cells = 0;
  int64_t frame_bytes = 0;
  Value entry_mark = kNoValue;      // of the temporaries, if automatic storage was taken
  Value statement_mark = kNoValue;  // the same, for the statement being lowered
  int bad_subscript = -1;           // the frame slot that failed bounds checks report through
  int alternate_return = -1;        // a variable

  std::unordered_map<LabelId, BlockId> labels;
  std::optional<JumpCounts> jumps_to;  // in the whole unit; counted when first needed
  int loop_depth = 0;
  bool short_runs_have_left = false;  // the nest being lowered; see schedule::ShortRuns
  uint16_t scope = 0;
  uint16_t scopes_used = 0;
  Copy* copy = nullptr;  // the iterations that expressions are evaluated for; null outside strips
};

Type ir_type(TreeType type);  // of one part of a complex; narrow integers are I32, logicals Bool
BlockId label_block(Context& cx, LabelId label);

// The value with so many lanes, if it is a scalar.
inline Value widen(Builder& b, Value value, int lanes) { return lanes > 1 ? b.splat(value, lanes) : value; }
// Like Builder::branch, but tests the equality of complex numbers one part at a time.
void branch_by_parts(Builder& b, Value condition, BlockId if_true, BlockId if_false);

// A Bool: whether any lane of a mask is active.
Value any_lane(Builder& b, Value mask);

// Passes the instance and the site where the service takes them. Integer arguments are converted to fit.
Value call_service(Context& cx, Service service, std::initializer_list<Value> arguments);
// Calls one of the services that never return if the scalar condition holds.
void fail_if(Context& cx, Value condition, Service service);
// Runs `emit` under a scalar condition.
void when(Context& cx, Value condition, const std::function<void()>& emit);

// Room for the widest type, since a dummy may be wider than what is passed to it.
inline constexpr int kArgumentBytes = 16;

int frame_slot(Context& cx, int64_t size);
// New bytes in the frame. Calls may read and write them.
Text frame_buffer(Context& cx, int64_t size);
// Bytes that last until release_temporaries.
Text temporary(Context& cx, Value size);
// Needs to be in a block that the allocations dominate.
void release_temporaries(Context& cx);
Text static_text(Context& cx, std::string_view text);

}  // namespace fortvec::ir
