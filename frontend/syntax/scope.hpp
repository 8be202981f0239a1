// What is known of the names of the unit being parsed.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/parse.hpp"
#include "frontend/syntax/cursor.hpp"

namespace fortvec::frontend {

using NameSet = std::set<std::string, std::less<>>;

// What an earlier reading of the program, or of its earlier units, has shown.
struct Hindsight {
  NameSet user_procedures;  // these win over non-standard intrinsics
  // The heading and declarations of each array-valued function, which serve a caller that has no INTERFACE.
  std::unordered_map<std::string, std::vector<SourceStatement>> array_functions;
};

// What the units of one program share while they are parsed.
struct ProgramContext {
  const ParseOptions& options;
  Hindsight& hindsight;
  Program program;
  Diagnostics diagnostics;
  NameSet assumed_intrinsic;  // non-standard names that were taken for intrinsics
  std::unordered_map<std::string, Storage*> commons;
  int64_t data_steps = 0;  // spent so far, against their limits
  int64_t data_bytes = 0;
  int64_t kept_elements = 0;  // see Name::elements
  int64_t text_bytes = 0;
  bool refused = false;    // something in this file was refused, so other errors may be mere consequences
  bool abandoned = false;  // the rest of this file is not read

  void report(Location location, std::string message) {
    if (!refused && !abandoned) diagnostics.error(location, std::move(message));
  }
  void abandon(Location location, std::string message) {
    diagnostics.error(location, std::move(message));
    abandoned = true;
  }

  // Runs a step of parsing, and reports the error if it throws one.
  template <class Step>
  bool attempt(const Step& step) {
    try {
      step();
      return true;
    } catch (const Refusal& refusal) {
      refused = true;
      diagnostics.error(refusal);
    } catch (const SourceError& error) {
      report(error.location, error.what());
    }
    return false;
  }
};

struct TypeSpec {
  Type type;
  int64_t length = 1;
  std::optional<Cursor> length_text;  // `*` or an expression, in place of `length`
};

// Declarations come in any order, so a name's length and bounds are parsed only once it is used: see settle.
struct Name {
  Symbol* symbol = nullptr;
  TypeSpec declared;
  std::optional<Cursor> bounds_text;
  Name* result = nullptr;  // of a function named apart from its RESULT
  bool settled = false;
  bool referenced = false;  // as a variable
  bool dummy = false;
  bool is_result = false;
  bool external = false;
  bool intrinsic = false;
  bool saved = false;
  bool allocatable = false;
  bool in_common = false;
  bool read_only = false;  // an array PARAMETER
  bool counts_loop = false;
  int value_uses = 0;  // references, but for those where a statement only passes it to a procedure
  // Of an array PARAMETER that is not text: the constants in order, or one for all. Empty if too many.
  std::vector<ExprRef> elements;

  bool is_array() const { return bounds_text || symbol->is_array(); }
  bool is(SymbolKind kind) const { return symbol->kind == kind; }
};

class Scope {
 public:
  Scope(ProgramContext& shared, Unit& parsed);

  Name* find(std::string_view text);
  // Finds the name, or makes it a variable of no type yet.
  Name& declare(std::string_view text, Location location);
  Name& declare(Cursor& cursor);
  // Fixes the name's type, length and bounds.
  void settle(Name& name);
  // Hides a name behind a scalar of the same type, until the statement or construct drops it.
  const Symbol* push_local(Cursor& cursor);
  size_t local_count() const { return locals_.size(); }
  void drop_locals(size_t count_to_keep) { locals_.resize(std::min(count_to_keep, locals_.size())); }
  // The value, computed once before the statement if it calls a function. Warns if there is no place for
  // that.
  ExprRef evaluate_once(const ExprRef& value);

  // Most nodes are scalar variables and small integers, and memory is most of the cost of parsing. So once
  // such an operand of an executable statement has passed its checks, it gives up its location and one node
  // serves all.
  ExprRef shared_leaf(ExprRef operand);

  // Counts the value against the limit on character constants, which folding can make far longer than the
  // source.
  ExprRef charged(ExprRef value);

  Type default_real() const { return context.options.real8 ? kDouble : kReal; }
  Type default_complex() const { return {Category::Complex, default_real().kind}; }
  // Whether a name outside FORTRAN 77 may be taken for an intrinsic; if so, notes that it was.
  bool claim_for_intrinsic(std::string_view text);

  ProgramContext& context;
  Unit& unit;
  std::deque<Name> names;
  std::array<TypeSpec, 'z' - 'a' + 1> implicit;
  bool save_all = false;
  std::vector<Cursor> equivalences;  // the inside of each set
  // Steps such as DATA, which wait until the unit's declarations are all known.
  std::vector<std::function<void()>> postponed;
  std::unordered_map<LabelId, bool> labels;  // each one defined, and whether it is on an executable statement
  std::unordered_map<const Storage*, size_t> common_list_numbers;
  std::vector<ExprRef> format_references;
  std::vector<ExprRef> assigned_labels;
  Block* prelude = nullptr;  // where evaluate_once may put an assignment
  int expression_depth = 0;
  int interface_depth = 0;
  // With statement functions written out in full: the nodes in each one, and the uses of each of their
  // dummies.
  std::unordered_map<const Symbol*, int64_t> operations_in;

 private:
  TypeSpec type_of(const Name* name, std::string_view text, Location location);
  void set_type(Symbol& symbol, const TypeSpec& spec);
  ExprRef parse_bound(Cursor& cursor);
  Dimension parse_dimension(Cursor cursor, bool allocatable, bool last);
  void set_bounds(Name& name, Cursor cursor);

  std::unordered_map<std::string_view, Name*> by_text_;
  std::deque<Name> locals_;
  size_t hidden_locals_ = 0;
  std::unordered_map<const Symbol*, ExprRef> named_leaves_;
  std::array<ExprRef, 10> digit_leaves_;
};

// Gives a variable a value until the end of a C++ scope.
template <class Value>
class Override {
 public:
  Override(Value& variable, Value value) : variable_(variable), before_(variable) { variable = value; }
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;
  ~Override() { variable_ = before_; }

 private:
  Value& variable_;
  Value before_;
};

// Throws "'name' PROBLEM".
[[noreturn]] void fail_name(Location location, std::string_view name, std::string_view problem);

}  // namespace fortvec::frontend
