#include "frontend/intrinsics.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

namespace fortvec::frontend {
namespace {

using enum Gives;
using enum Standing;

// The generic name of an operation comes before its specific ones.
constexpr Intrinsic kIntrinsics[] = {
    // Conversions
    {"int", Op::Convert, "a:irc kind?:i", Integer, Fortran77},
    {"ifix", Op::Convert, "a:r", Integer, Fortran77},
    {"idint", Op::Convert, "a:r", Integer, Fortran77},
    {"int2", Op::Convert, "a:irc", Integer2},
    {"int8", Op::Convert, "a:irc", Integer8},
    {"real", Op::Convert, "a:irc kind?:i", Real, Fortran77},
    {"float", Op::Convert, "a:i", Real, Fortran77},
    {"sngl", Op::Convert, "a:r", Real, Fortran77},
    {"dble", Op::Convert, "a:irc", Double, Fortran77},
    {"dfloat", Op::Convert, "a:i", Double},
    {"dreal", Op::Convert, "a:c", Double},
    {"realpart", Op::Convert, "a:c", Real},
    {"logical", Op::Convert, "l:l kind?:i", Logical},
    {"cmplx", Op::MakeComplex, "x:irc y?:ir kind?:i", Complex, Fortran77},
    {"dcmplx", Op::MakeComplex, "x:irc y?:ir", DoubleComplex},
    {"aint", Op::Truncate, "a:r kind?:i", Argument, Fortran77},
    {"dint", Op::Truncate, "a:d", Argument, Fortran77},
    {"anint", Op::Round, "a:r kind?:i", Argument, Fortran77},
    {"dnint", Op::Round, "a:d", Argument, Fortran77},
    {"nint", Op::Nearest, "a:r kind?:i", Integer, Fortran77},
    {"idnint", Op::Nearest, "a:r", Integer, Fortran77},
    {"floor", Op::Floor, "a:r kind?:i", Integer},
    {"ceiling", Op::Ceiling, "a:r kind?:i", Integer},
    {"transfer", Op::Reinterpret, "source:irclt mold:ircl size?:iS"},
    {"exponent", Op::Reinterpret, "x:r", Integer},
    {"fraction", Op::Reinterpret, "x:r"},
    {"rrspacing", Op::Reinterpret, "x:r"},
    {"spacing", Op::Reinterpret, "x:r"},
    {"set_exponent", Op::Reinterpret, "x:r i:i"},
    {"scale", Op::Scale, "x:r i:i"},
    {"nearest", Op::Neighbour, "x:r s:r"},
    // Arithmetic
    {"abs", Op::Abs, "a:irc", Part, Fortran77},
    {"iabs", Op::Abs, "a:i", Part, Fortran77},
    {"dabs", Op::Abs, "a:d", Part, Fortran77},
    {"cabs", Op::Abs, "a:c", Part, Fortran77},
    {"cdabs", Op::Abs, "a:z", Part},
    {"zabs", Op::Abs, "a:z", Part},
    {"mod", Op::Mod, "a=ir p=ir", Argument, Fortran77},
    {"amod", Op::Mod, "a=r p=r", Argument, Fortran77},
    {"dmod", Op::Mod, "a=d p=d", Argument, Fortran77},
    {"modulo", Op::Modulo, "a=ir p=ir"},
    {"sign", Op::Sign, "a=ir b=ir", Argument, Fortran77},
    {"isign", Op::Sign, "a=i b=i", Argument, Fortran77},
    {"dsign", Op::Sign, "a=d b=d", Argument, Fortran77},
    {"dim", Op::Dim, "x=ir y=ir", Argument, Fortran77},
    {"idim", Op::Dim, "x=i y=i", Argument, Fortran77},
    {"ddim", Op::Dim, "x=d y=d", Argument, Fortran77},
    {"dprod", Op::Multiply, "x=d y=d", Argument, Fortran77},
    {"max", Op::Max, "a1=ir a2=ir ...", Argument, Fortran77},
    {"max0", Op::Max, "a1=i a2=i ...", Integer, Fortran77},
    {"amax1", Op::Max, "a1=r a2=r ...", Real, Fortran77},
    {"dmax1", Op::Max, "a1=d a2=d ...", Argument, Fortran77},
    {"amax0", Op::Max, "a1=i a2=i ...", Real, Fortran77},
    {"max1", Op::Max, "a1=r a2=r ...", Integer, Fortran77},
    {"min", Op::Min, "a1=ir a2=ir ...", Argument, Fortran77},
    {"min0", Op::Min, "a1=i a2=i ...", Integer, Fortran77},
    {"amin1", Op::Min, "a1=r a2=r ...", Real, Fortran77},
    {"dmin1", Op::Min, "a1=d a2=d ...", Argument, Fortran77},
    {"amin0", Op::Min, "a1=i a2=i ...", Real, Fortran77},
    {"min1", Op::Min, "a1=r a2=r ...", Integer, Fortran77},
    {"aimag", Op::Imaginary, "z:c", Part, Fortran77},
    {"imag", Op::Imaginary, "z:c", Part},
    {"imagpart", Op::Imaginary, "z:c", Part},
    {"dimag", Op::Imaginary, "z:z", Part},
    {"conjg", Op::Conjugate, "z:c", Argument, Fortran77},
    {"dconjg", Op::Conjugate, "z:z"},
    {"isnan", Op::IsNan, "x:r", Logical},
    // Mathematical functions
    {"sqrt", Op::Sqrt, "x:rc", Argument, Fortran77},
    {"dsqrt", Op::Sqrt, "x:d", Argument, Fortran77},
    {"csqrt", Op::Sqrt, "x:c", Argument, Fortran77},
    {"cdsqrt", Op::Sqrt, "x:z"},
    {"zsqrt", Op::Sqrt, "x:z"},
    {"exp", Op::Exp, "x:rc", Argument, Fortran77},
    {"dexp", Op::Exp, "x:d", Argument, Fortran77},
    {"cexp", Op::Exp, "x:c", Argument, Fortran77},
    {"cdexp", Op::Exp, "x:z"},
    {"zexp", Op::Exp, "x:z"},
    {"log", Op::Log, "x:rc", Argument, Fortran77},
    {"alog", Op::Log, "x:r", Argument, Fortran77},
    {"dlog", Op::Log, "x:d", Argument, Fortran77},
    {"clog", Op::Log, "x:c", Argument, Fortran77},
    {"cdlog", Op::Log, "x:z"},
    {"zlog", Op::Log, "x:z"},
    {"sin", Op::Sin, "x:rc", Argument, Fortran77},
    {"dsin", Op::Sin, "x:d", Argument, Fortran77},
    {"csin", Op::Sin, "x:c", Argument, Fortran77},
    {"cdsin", Op::Sin, "x:z"},
    {"zsin", Op::Sin, "x:z"},
    {"cos", Op::Cos, "x:rc", Argument, Fortran77},
    {"dcos", Op::Cos, "x:d", Argument, Fortran77},
    {"ccos", Op::Cos, "x:c", Argument, Fortran77},
    {"cdcos", Op::Cos, "x:z"},
    {"zcos", Op::Cos, "x:z"},
    {"log10", Op::Log10, "x:r", Argument, Fortran77},
    {"alog10", Op::Log10, "x:r", Argument, Fortran77},
    {"dlog10", Op::Log10, "x:d", Argument, Fortran77},
    {"tan", Op::Tan, "x:rc", Argument, Fortran77},
    {"dtan", Op::Tan, "x:d", Argument, Fortran77},
    {"asin", Op::Asin, "x:r", Argument, Fortran77},
    {"dasin", Op::Asin, "x:d", Argument, Fortran77},
    {"acos", Op::Acos, "x:r", Argument, Fortran77},
    {"dacos", Op::Acos, "x:d", Argument, Fortran77},
    {"atan", Op::Atan, "x:r", Argument, Fortran77},
    {"datan", Op::Atan, "x:d", Argument, Fortran77},
    {"sinh", Op::Sinh, "x:r", Argument, Fortran77},
    {"dsinh", Op::Sinh, "x:d", Argument, Fortran77},
    {"cosh", Op::Cosh, "x:r", Argument, Fortran77},
    {"dcosh", Op::Cosh, "x:d", Argument, Fortran77},
    {"tanh", Op::Tanh, "x:r", Argument, Fortran77},
    {"dtanh", Op::Tanh, "x:d", Argument, Fortran77},
    {"atan2", Op::Atan2, "y=r x=r", Argument, Fortran77},
    {"datan2", Op::Atan2, "y=d x=d", Argument, Fortran77},
    {"asinh", Op::Asinh, "x:r"},
    {"dasinh", Op::Asinh, "x:d"},
    {"acosh", Op::Acosh, "x:r"},
    {"dacosh", Op::Acosh, "x:d"},
    {"atanh", Op::Atanh, "x:r"},
    {"datanh", Op::Atanh, "x:d"},
    {"erf", Op::Erf, "x:r"},
    {"derf", Op::Erf, "x:d"},
    {"erfc", Op::Erfc, "x:r"},
    {"derfc", Op::Erfc, "x:d"},
    {"gamma", Op::Gamma, "x:r"},
    {"dgamma", Op::Gamma, "x:d"},
    {"log_gamma", Op::LogGamma, "x:r"},
    {"lgamma", Op::LogGamma, "x:r"},
    {"algama", Op::LogGamma, "x:r"},
    {"dlgama", Op::LogGamma, "x:d"},
    {"hypot", Op::Hypot, "x=r y=r"},
    // Bits
    {"iand", Op::BitAnd, "i=i j=i"},
    {"and", Op::BitAnd, "i=il j=il"},
    {"ior", Op::BitOr, "i=i j=i"},
    {"or", Op::BitOr, "i=il j=il"},
    {"ieor", Op::BitXor, "i=i j=i"},
    {"xor", Op::BitXor, "i=il j=il"},
    {"not", Op::BitNot, "i:i"},
    {"ishft", Op::Shift, "i:i shift:i"},
    {"shiftl", Op::ShiftLeft, "i:i shift:i"},
    {"lshift", Op::ShiftLeft, "i:i shift:i"},
    {"shiftr", Op::ShiftRight, "i:i shift:i"},
    {"shifta", Op::ShiftRightSigned, "i:i shift:i"},
    {"rshift", Op::ShiftRightSigned, "i:i shift:i"},
    {"ishftc", Op::ShiftCircular, "i:i shift:i size?:i"},
    {"btest", Op::BitTest, "i:i pos:i", Logical},
    {"ibset", Op::BitSet, "i:i pos:i"},
    {"ibclr", Op::BitClear, "i:i pos:i"},
    {"ibits", Op::BitExtract, "i:i pos:i len:i"},
    {"popcnt", Op::PopCount, "i:i", Integer},
    {"leadz", Op::LeadingZeros, "i:i", Integer},
    {"trailz", Op::TrailingZeros, "i:i", Integer},
    // Selection. Cray's CVMGP and its kin compare a third argument with zero.
    {"merge", Op::Merge, "tsource=irclt fsource=irclt mask:l"},
    {"cvmgt", Op::Merge, "a=ircl b=ircl mask:l"},
    {"cvmgp", Op::GreaterEqual, "a=ircl b=ircl test:ir"},
    {"cvmgm", Op::Less, "a=ircl b=ircl test:ir"},
    {"cvmgz", Op::Equal, "a=ircl b=ircl test:ir"},
    {"cvmgn", Op::NotEqual, "a=ircl b=ircl test:ir"},
    // Characters
    {"char", Op::Char, "i:i kind?:i", Character, Fortran77},
    {"achar", Op::Char, "i:i kind?:i", Character},
    {"ichar", Op::CharCode, "c:t kind?:i", Integer, Fortran77},
    {"iachar", Op::CharCode, "c:t kind?:i", Integer},
    {"len", Op::Length, "string:t kind?:i", Integer, Fortran77},
    {"len_trim", Op::LengthTrimmed, "string:t kind?:i", Integer},
    {"lnblnk", Op::LengthTrimmed, "string:t", Integer},
    {"index", Op::Index, "string:t substring:t back?:l kind?:i", Integer, Fortran77},
    {"scan", Op::Scan, "string:t set:t back?:l kind?:i", Integer},
    {"verify", Op::Verify, "string:t set:t back?:l kind?:i", Integer},
    {"lge", Op::GreaterEqual, "string_a:t string_b:t", Logical, Fortran77},
    {"lgt", Op::Greater, "string_a:t string_b:t", Logical, Fortran77},
    {"lle", Op::LessEqual, "string_a:t string_b:t", Logical, Fortran77},
    {"llt", Op::Less, "string_a:t string_b:t", Logical, Fortran77},
    {"trim", Op::Trim, "string:tS"},
    {"adjustl", Op::AdjustLeft, "string:t"},
    {"adjustr", Op::AdjustRight, "string:t"},
    {"repeat", Op::Repeat, "string:tS ncopies:iS"},
    // Arrays
    {"sum", Op::Sum, "array:ircA dim?:iS mask?:l"},
    {"product", Op::Product, "array:ircA dim?:iS mask?:l"},
    {"maxval", Op::MaxVal, "array:irA dim?:iS mask?:l"},
    {"minval", Op::MinVal, "array:irA dim?:iS mask?:l"},
    {"maxloc", Op::MaxLoc, "array:irA dim?:iS mask?:l kind?:i back?:lS", Integer},
    {"minloc", Op::MinLoc, "array:irA dim?:iS mask?:l kind?:i back?:lS", Integer},
    {"findloc", Op::FindLoc, "array=irclA value=irclS dim?:iS mask?:l kind?:i back?:lS", Integer},
    {"count", Op::Count, "mask:lA dim?:iS kind?:i", Integer},
    {"any", Op::Any, "mask:lA dim?:iS"},
    {"all", Op::All, "mask:lA dim?:iS"},
    {"dot_product", Op::DotProduct, "vector_a=irclA vector_b=irclA"},
    {"dotproduct", Op::DotProduct, "vector_a=irclA vector_b=irclA"},
    {"matmul", Op::MatMul, "matrix_a=irclA matrix_b=irclA"},
    {"transpose", Op::Transpose, "matrix:ircltA"},
    {"spread", Op::Spread, "source:irclt dim:iS ncopies:iS"},
    {"reshape", Op::Reshape, "source=ircltA shape:iA pad?=ircltA order?:iA"},
    {"pack", Op::Pack, "array=ircltA mask:l vector?=ircltA"},
    {"unpack", Op::Unpack, "vector=ircltA mask:lA field=irclt"},
    {"cshift", Op::CShift, "array:ircltA shift:i dim?:iS"},
    {"eoshift", Op::EOShift, "array=ircltA shift:i boundary?=irclt dim?:iS"},
    {"size", Op::Size, "array:ircltA dim?:iS kind?:i", Integer},
    {"lbound", Op::LowerBound, "array:ircltA dim?:iS kind?:i", Integer},
    {"ubound", Op::UpperBound, "array:ircltA dim?:iS kind?:i", Integer},
    {"shape", Op::Constructor, "source:ircltA", Integer},
    {"seq", Op::Sequence, "first=iS last=iS step?=iS"},
    // Inquiries
    {"epsilon", Op::Constant, "x:r"},
    {"tiny", Op::Constant, "x:r"},
    {"huge", Op::Constant, "x:ir"},
    {"kind", Op::Constant, "x:irclt", Integer},
    {"digits", Op::Constant, "x:ir", Integer},
    {"radix", Op::Constant, "x:ir", Integer},
    {"range", Op::Constant, "x:irc", Integer},
    {"precision", Op::Constant, "x:rc", Integer},
    {"minexponent", Op::Constant, "x:r", Integer},
    {"maxexponent", Op::Constant, "x:r", Integer},
    {"bit_size", Op::Constant, "i:i"},
    {"selected_int_kind", Op::Constant, "r:iS", Integer},
    {"selected_real_kind", Op::Constant, "p?:iS r?:iS", Integer},
    // Functions that the runtime supplies
    {"second", Op::Call, "", Real},
    {"etime", Op::Call, "values:rA", Real},
    {"dtime", Op::Call, "values:rA", Real},
    {"time", Op::Call, "", Integer},
    {"fdate", Op::Call, "", Character},
    {"iargc", Op::Call, "", Integer},
    {"command_argument_count", Op::Call, "", Integer},
    {"rand", Op::Call, "flag?:iS", Real},
    {"ran", Op::Call, "flag?:iS", Real},
    {"irand", Op::Call, "flag?:iS", Integer},
    // Subroutines that the runtime supplies
    {"second", Op::Call, "time:rS", Nothing},
    {"cpu_time", Op::Call, "time:rS", Nothing},
    {"etime", Op::Call, "values:rA time:rS", Nothing},
    {"dtime", Op::Call, "values:rA time:rS", Nothing},
    {"system_clock", Op::Call, "count?:iS count_rate?:irS count_max?:iS", Nothing},
    {"date_and_time", Op::Call, "date?:tS time?:tS zone?:tS values?:iA", Nothing},
    {"itime", Op::Call, "values:iA", Nothing},
    {"idate", Op::Call, "values:iA", Nothing},
    {"fdate", Op::Call, "date:tS", Nothing},
    {"exit", Op::Call, "status?:iS", Nothing},
    {"abort", Op::Call, "", Nothing},
    {"flush", Op::Call, "unit?:iS", Nothing},
    {"getarg", Op::Call, "pos:iS value:tS", Nothing},
    {"getenv", Op::Call, "name:tS value:tS", Nothing},
    {"srand", Op::Call, "seed:iS", Nothing},
    {"random_number", Op::Call, "harvest:r", Nothing},
    {"random_seed", Op::Call, "size?:iS put?:iA get?:iA", Nothing},
    // Becomes an assignment.
    {"mvbits", Op::BitExtract, "from=i frompos:i len:i to=i topos:i", Nothing},
    // The rest of Fortran 90
    {"allocated", Op::Call, "", Argument, Unsupported},
    {"associated", Op::Call, "", Argument, Unsupported},
    {"present", Op::Call, "", Argument, Unsupported},
};

struct Passable {
  std::string_view name;
  std::string_view doubled;  // what --real8 makes of it
};

constexpr Passable kPassable[] = {
    {"abs", "dabs"},      {"aint", "dint"},   {"anint", "dnint"},   {"nint", "idnint"},  {"amod", "dmod"},
    {"sign", "dsign"},    {"dim", "ddim"},    {"sqrt", "dsqrt"},    {"exp", "dexp"},     {"alog", "dlog"},
    {"alog10", "dlog10"}, {"sin", "dsin"},    {"cos", "dcos"},      {"tan", "dtan"},     {"asin", "dasin"},
    {"acos", "dacos"},    {"atan", "datan"},  {"atan2", "datan2"},  {"sinh", "dsinh"},   {"cosh", "dcosh"},
    {"tanh", "dtanh"},    {"erf", "derf"},    {"erfc", "derfc"},    {"cabs", "zabs"},    {"aimag", "dimag"},
    {"conjg", "dconjg"},  {"csqrt", "zsqrt"}, {"cexp", "zexp"},     {"clog", "zlog"},    {"csin", "zsin"},
    {"ccos", "zcos"},     {"iabs", "iabs"},   {"mod", "mod"},       {"isign", "isign"},  {"idim", "idim"},
    {"dprod", "dprod"},   {"len", "len"},     {"index", "index"},   {"asinh", "dasinh"}, {"acosh", "dacosh"},
    {"atanh", "datanh"},  {"cdabs", "cdabs"}, {"cdsqrt", "cdsqrt"}, {"cdexp", "cdexp"},  {"cdlog", "cdlog"},
    {"cdsin", "cdsin"},   {"cdcos", "cdcos"},
};

IntrinsicParameter read_parameter(std::string_view word) {
  const size_t sign = word.find_first_of(":=");
  const bool optional = word[sign - 1] == '?';
  return {word.substr(0, optional ? sign - 1 : sign), word.substr(sign + 1), optional, word[sign] == '='};
}

std::vector<IntrinsicParameter> read_parameters(std::string_view text) {
  std::vector<IntrinsicParameter> parameters;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (word == "...") {
      parameters.back().repeats = true;
    } else {
      parameters.push_back(read_parameter(word));
    }
  }
  return parameters;
}

struct Index {
  Index() {
    for (const Intrinsic& row : kIntrinsics) {
      (row.gives == Nothing ? subroutines : functions).emplace(row.name, &row);
      parameters.push_back(read_parameters(row.parameters));
    }
  }
  std::unordered_map<std::string_view, const Intrinsic*> functions;
  std::unordered_map<std::string_view, const Intrinsic*> subroutines;
  std::vector<std::vector<IntrinsicParameter>> parameters;
};

const Index& table_index() {
  static const Index index;
  return index;
}

const Intrinsic* find(const std::unordered_map<std::string_view, const Intrinsic*>& rows,
                      std::string_view name) {
  const auto found = rows.find(name);
  return found == rows.end() ? nullptr : found->second;
}

}  // namespace

const Intrinsic* find_intrinsic_function(std::string_view name) {
  return find(table_index().functions, name);
}

const Intrinsic* find_intrinsic_subroutine(std::string_view name) {
  return find(table_index().subroutines, name);
}

const Intrinsic& generic_intrinsic(Op op) {
  for (const Intrinsic& row : kIntrinsics) {
    if (row.op == op) return row;
  }
  throw std::logic_error("the operation is not an intrinsic");
}

const std::vector<IntrinsicParameter>& parameters_of(const Intrinsic& intrinsic) {
  return table_index().parameters[&intrinsic - kIntrinsics];
}

std::string_view passable_name(std::string_view name, bool real8) {
  for (const Passable& row : kPassable) {
    if (row.name == name) return real8 ? row.doubled : row.name;
    if (row.doubled == name) return row.doubled;
  }
  return {};
}

}  // namespace fortvec::frontend
