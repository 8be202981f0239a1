#pragma once

namespace fortvec::analysis {

struct Options {
  bool vectorize = true;
  bool fast_math = false;
  bool assume_no_alias = false;
  // Every call is in sight, so call sites can prove arguments distinct or constant.
  bool whole_program = false;
  // Subscripts must be met in the source's order, so nothing is transformed.
  bool check_bounds = false;
  // The result is to be printed: the user's array statements and calls stay as written, and since no
  // overlap guard can be shown, arguments are taken to be distinct.
  bool for_printing = false;
  int theta = 2;  // the shortest vector worth making
};

}  // namespace fortvec::analysis
