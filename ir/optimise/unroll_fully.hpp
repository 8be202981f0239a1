#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Replaces each small loop of one block and a few known trips by copies of its body. Says if there was one.
bool unroll_fully(Editor& editor);

}  // namespace fortvec::ir
