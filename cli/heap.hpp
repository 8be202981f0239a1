#pragma once

namespace fortvec::cli {

// Page faults would take a quarter of a compilation. Asks for a heap of huge pages that is not given back
// between procedures. Only a program may decide this; the library leaves its host's heap alone.
void prepare_heap();

}  // namespace fortvec::cli
