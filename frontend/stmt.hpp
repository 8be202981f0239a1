// Statements. They are values: copying one copies its blocks and shares its expressions.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "frontend/expr.hpp"
#include "frontend/vector_plan.hpp"

namespace fortvec {

struct Stmt;
using Block = std::vector<Stmt>;

// A source label, or one above 99999 from Unit::new_label. Each is defined once in a unit.
using LabelId = int;

// The value has the target's type. ASSIGN is an assignment of an Op::Label. With a target of rank above
// zero, the whole value is fetched before anything is stored.
struct Assign {
  ExprRef target;
  ExprRef value;
};

struct If {
  ExprRef condition;
  Block then_block;
  Block else_block;
};

enum class LoopDirective : uint8_t { None, IgnoreDependences, NoVector };

// Bounds have the index's type and are evaluated once. A label that ends the loop is last in its body.
struct Do {
  const Symbol* index = nullptr;
  ExprRef first;
  ExprRef last;
  ExprRef step;  // never null
  Block body;
  LoopDirective directive = LoopDirective::None;
  std::optional<VectorPlan> vector;
  // Its body is one IF on a variable, with no ELSE, and nothing reads its index afterwards. So it ends once
  // the variable is false in every lane. See analysis/normalize/ragged_loops.hpp.
  bool is_ragged = false;
  // Within a strip of a loop around it, each register of lanes runs the whole body before the next does.
  bool takes_registers_in_turn = false;
};

struct While {
  ExprRef condition;  // the constant .TRUE. for a bare DO
  Block body;
};

// Directly inside a vector loop: statements on a dependence cycle. They run one iteration at a time, for the
// whole strip, before the next statement starts. They may be of any kind that does not leave the block.
struct Recurrence {
  Block body;
};

// A loop nest in two versions with the same effect.
struct Nest {
  // Relies on different arguments not overlapping each other or COMMON.
  Block translated;
  // As the user wrote it. Right whatever overlaps. Empty where nothing could choose it.
  Block original;
  // True when `translated` may run. Null where that is proved or assumed.
  ExprRef disjoint;
  // Scalars and DO indices that `translated` sets, and whose values nothing reads once it is left.
  std::vector<const Symbol*> dead_after;
};

struct Label {
  LabelId id = 0;
};

struct GoTo {
  enum class Spelling : uint8_t { GoTo, Exit, Cycle };
  LabelId target = 0;
  Spelling spelling = Spelling::GoTo;
};

struct ComputedGoTo {
  ExprRef selector;
  std::vector<LabelId> targets;
};

struct AssignedGoTo {
  ExprRef variable;
  std::vector<LabelId> targets;  // as listed, or else every ASSIGNed statement label of the unit
};

struct ArithmeticIf {
  ExprRef value;
  LabelId negative = 0;
  LabelId zero = 0;
  LabelId positive = 0;
};

struct Call {
  const Symbol* callee = nullptr;
  std::vector<ExprRef> arguments;  // null for an absent optional argument of an intrinsic
};

struct Return {
  ExprRef alternate;  // may be null
};

struct Stop {
  // A Failure is made by a pass: an error at run time, with the code as its message.
  enum class Kind : uint8_t { Stop, ErrorStop, Pause, Failure };
  Kind kind = Kind::Stop;
  ExprRef code;  // integer, character or null
};

struct IoSpecifier {
  std::string keyword;  // lower case: "file", "status", "rec", "iostat"...
  ExprRef value;
};

struct Io {
  enum class Verb : uint8_t { Read, Write, Open, Close, Inquire, Rewind, Backspace, EndFile, Flush };
  Verb verb = Verb::Write;
  ExprRef unit;  // integer; character for an internal file; null for `*` and for INQUIRE by file
  // An Op::Label; a character expression or any array holding the text; an ASSIGNed integer scalar; or null.
  ExprRef format;
  bool list_directed = false;
  const Symbol* namelist = nullptr;
  std::vector<IoSpecifier> specifiers;
  std::vector<ExprRef> items;
  LabelId on_error = 0;
  LabelId on_end = 0;
};

struct Allocate {
  const Symbol* array = nullptr;
  std::vector<ExprRef> bounds;  // lower and upper of each dimension in turn
};

struct Deallocate {
  const Symbol* array = nullptr;
};

// The statements below are Fortran 8x. They are expanded into loops before code is made.

struct Where {
  ExprRef mask;
  Block then_block;
  Block else_block;
};

struct IndexRange {
  const Symbol* index = nullptr;  // local to the statement
  ExprRef first;
  ExprRef last;
  ExprRef step;  // never null
};

struct Forall {
  std::vector<IndexRange> ranges;
  ExprRef mask;  // may be null
  Block body;
};

// IDENTIFY /ranges/ alias(indices) = element
struct Identify {
  const Symbol* alias = nullptr;
  std::vector<IndexRange> ranges;
  ExprRef element;
};

struct Stmt {
  Location location;
  std::variant<Assign, If, Do, While, Recurrence, Nest, Label, GoTo, ComputedGoTo, AssignedGoTo, ArithmeticIf,
               Call, Return, Stop, Io, Allocate, Deallocate, Where, Forall, Identify>
      node;

  template <class Node>
  Node* as() {
    return std::get_if<Node>(&node);
  }
  template <class Node>
  const Node* as() const {
    return std::get_if<Node>(&node);
  }
  template <class Node>
  bool is() const {
    return std::holds_alternative<Node>(node);
  }
};

}  // namespace fortvec
