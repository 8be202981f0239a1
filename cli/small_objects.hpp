// The command line's operator new. Compiling makes millions of small objects, and glibc's malloc spends a
// sixth of the instructions on them. Free lists by size save about 12% of the time; mimalloc and tcmalloc
// saved 5%.
#pragma once

namespace fortvec::cli {

// Until this is called, if it fails, and once its memory is used up, every object comes from malloc.
// Needs the process to have one thread.
void reserve_small_objects();

}  // namespace fortvec::cli
