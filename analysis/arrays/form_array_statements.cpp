#include "analysis/arrays/form_array_statements.hpp"

namespace fortvec::analysis {

void form_array_statements(Unit& /*unit*/, Dialect /*dialect*/, const Options& /*options*/) {}

}  // namespace fortvec::analysis
