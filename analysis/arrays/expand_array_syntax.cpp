#include "analysis/arrays/expand_array_syntax.hpp"

namespace fortvec::analysis {

void expand_array_syntax(Unit& /*unit*/, const Options& /*options*/) {}

}  // namespace fortvec::analysis
