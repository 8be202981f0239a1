// Typed expressions. Nodes are immutable and shared, so a pass rebuilds only the path that it changes.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/location.hpp"

namespace fortvec {

struct Symbol;

enum class Category : uint8_t { None, Integer, Real, Complex, Logical, Character };

struct Type {
  Category category = Category::None;
  uint8_t kind = 0;  // bytes in the value; in each part of a complex; in each character

  int bytes() const { return category == Category::Complex ? 2 * kind : kind; }
  bool is(Category wanted) const { return category == wanted; }
  bool operator==(const Type&) const = default;
};

inline constexpr Type kInteger{Category::Integer, 4};
inline constexpr Type kInteger8{Category::Integer, 8};
inline constexpr Type kReal{Category::Real, 4};
inline constexpr Type kDouble{Category::Real, 8};
inline constexpr Type kLogical{Category::Logical, 4};
inline constexpr Type kCharacter{Category::Character, 1};

// Operators and intrinsics are one list. A specific name (DSQRT) becomes its generic operation.
// Conversions are explicit: the operands of an arithmetic, logical or relational operation have one type,
// except where noted. An absent optional operand is null.
// clang-format off
enum class Op : uint8_t {
  // Leaves and designators
  Constant,
  Variable,     // symbol: a scalar, or a whole array
  Element,      // symbol(operands); a section if an operand is a Triplet or has rank 1
  Substring,    // operands: any character value; first; last (either may be null)
  Triplet,      // first, last, step (any may be null); has rank 1
  Call,         // symbol(operands): an external or dummy function
  StatementCall,  // symbol(operands): a statement function; see expand_statement_functions
  Procedure,    // symbol, as an actual argument
  Label,        // an alternate return, a FORMAT or an ASSIGNed label: `integer`
  Constructor,  // (/ operands /)
  ImpliedDo,    // symbol = operands[0], operands[1], operands[2] over the rest; in I/O lists and constructors
  AddressOf,    // INTEGER*8 address of a Variable or Element; only in overlap guards

  // Operators
  Parentheses, Convert, Negate, Add, Subtract, Multiply, Divide,
  Power,        // an integer exponent keeps its own type
  Concatenate,
  Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,  // LGE and its kin too
  Not, And, Or, Equivalent, NotEquivalent,

  // Elemental intrinsics. INT, REAL, DBLE, FLOAT and one-argument CMPLX are Convert.
  Abs, Min, Max,  // Min and Max take two operands or more
  Mod, Modulo, Sign, Dim,
  Truncate, Round,            // AINT, ANINT
  Nearest, Floor, Ceiling,    // NINT, FLOOR, CEILING: real to integer
  MakeComplex, Imaginary, Conjugate,
  Sqrt, Exp, Log, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Atan2, Sinh, Cosh, Tanh,
  Asinh, Acosh, Atanh, Erf, Erfc, Gamma, LogGamma,
  Scale,        // the count keeps its integer type
  Neighbour,    // NEAREST
  Hypot,
  IsNan,
  BitAnd, BitOr, BitXor, BitNot,
  Shift, ShiftLeft, ShiftRight, ShiftRightSigned, ShiftCircular,  // counts keep their own integer type
  BitTest, BitSet, BitClear, BitExtract, PopCount, LeadingZeros, TrailingZeros,
  Merge,        // if true, if false, mask; CVMGx too
  Reinterpret,  // the operand's bits as another type of the same size
  Char, CharCode, Length, LengthTrimmed, Index, Scan, Verify, Trim, AdjustLeft, AdjustRight, Repeat,

  // Array intrinsics; operands in the standard's order
  Sum, Product, MaxVal, MinVal, MaxLoc, MinLoc,  // array, dim, mask
  Count, Any, All,                               // mask, dim
  FindLoc,                                       // array, value, dim, mask, back
  DotProduct, MatMul, Transpose, Spread, Reshape, Pack, Unpack, CShift, EOShift,
  Size, LowerBound, UpperBound,
  Sequence,     // SEQ(first, last, step)
};
// clang-format on

struct Expr;
using ExprRef = std::shared_ptr<const Expr>;

struct Expr {
  Op op = Op::Constant;
  Type type;
  uint8_t rank = 0;
  bool hollerith = false;  // a character Constant that was written nH...
  uint16_t height = 0;     // of the tree below, so that the parser can bound it
  Location location;
  const Symbol* symbol = nullptr;  // on a Constant: the PARAMETER that named it
  std::vector<ExprRef> operands;
  // The intrinsic's name as written, in static storage. Empty on an implicit Convert and on made nodes.
  std::string_view spelling;

  // Constant only. A REAL*4 value is already rounded to float.
  int64_t integer = 0;  // integer, logical (0 or 1), Label
  double real = 0;
  double imaginary = 0;
  std::string text;  // a character value; otherwise the literal as written, if there was one
  ExprRef written;   // what the parser folded, for printing only: `n - 1`, `epsilon(x)`
};

}  // namespace fortvec
