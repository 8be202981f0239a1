// Expressions as text. The printer also notes the names that it prints, so that they can be declared.
#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/operators.hpp"
#include "frontend/print.hpp"

namespace fortvec::frontend {

// Characters that would end the line or the file.
inline constexpr std::string_view kUnquotable("\n\r\x1A\0", 4);

class ExpressionPrinter {
 public:
  explicit ExpressionPrinter(Dialect dialect) : dialect_(dialect) {}

  std::string text(const ExprRef& expr);
  // Without a conversion that assignment makes by itself.
  std::string assigned(const ExprRef& value);
  // A subscript or a bound, written tight: `n+1`. Any kind of integer will do there.
  std::string subscript(const ExprRef& value);
  // `first, last, step` or `first:last:step`, without a step of one.
  std::string loop_bounds(const ExprRef& first, const ExprRef& last, const ExprRef& step);
  std::string triplet(const ExprRef& first, const ExprRef& last, const ExprRef& step);
  std::string bounds(const Dimension& dimension);
  std::string list(const std::vector<ExprRef>& items, size_t first = 0);
  std::string call(const Symbol& callee, const std::vector<ExprRef>& arguments, bool is_function);
  // A constant in the few forms that DATA allows.
  std::string data_value(const ExprRef& constant);
  const std::string& name(const Symbol& symbol);
  std::string label(LabelId id);

  // What has been printed so far.
  std::vector<const Symbol*> symbols_printed;  // with repeats
  std::set<std::string_view> intrinsics_printed;
  std::set<std::string_view> intrinsics_passed;
  std::map<std::string, Type> sequence_indices;
  std::set<LabelId> labels_printed;

  // What to print in place of a symbol's own name, or a label's own number.
  std::unordered_map<const Symbol*, std::string> new_names;
  std::unordered_map<LabelId, LabelId> new_labels;
  // The unit's own procedures. Where one has the paper's name for an intrinsic, Fortran 90's form is printed.
  std::set<std::string_view> procedures;

 private:
  struct Piece {
    std::string text;
    Precedence precedence = Precedence::Primary;
  };

  Piece piece(const ExprRef& expr);
  std::string operand(const ExprRef& expr, Precedence lowest);
  Piece constant(const Expr& expr);
  Piece characters(const std::string& value);
  Piece binary(const Expr& expr, const Operator& spelling);
  std::string designator(const Expr& expr);
  std::string conversion(const std::string& value, Type from, Type to);
  std::string sequence(const Expr& expr);
  std::string intrinsic(const Expr& expr);
  std::string function(std::string_view name, const std::string& arguments);

  Dialect dialect_;
  bool tight_ = false;
};

// Adds an item to a list that commas part.
void append_item(std::string& list, std::string_view item);

}  // namespace fortvec::frontend
