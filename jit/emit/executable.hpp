#pragma once

#include <cstdint>
#include <span>

#include "jit/emit/assemble.hpp"
#include "jit/machine/pool.hpp"

namespace fortvec::jit {

// Code and constants at their final address. The pages are filled, and only then made executable and
// read-only.
class Executable {
 public:
  // `entries` are the offsets of the functions. Throws std::system_error if the system refuses the memory.
  Executable(const Assembly& assembly, const Pool& pool, std::span<const uint32_t> entries);
  ~Executable();
  Executable(const Executable&) = delete;
  Executable& operator=(const Executable&) = delete;

  std::span<const uint8_t> code() const { return {start_, code_size_}; }

 private:
  uint8_t* start_ = nullptr;
  size_t code_size_ = 0;
  size_t mapped_size_ = 0;
};

}  // namespace fortvec::jit
