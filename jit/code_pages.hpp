#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "jit/compile_part.hpp"

namespace fortvec::jit {

// Code and constants at their final address. The pages are filled, and only then made executable and
// read-only.
class CodePages {
 public:
  // Throws std::system_error if the system refuses the memory.
  explicit CodePages(std::span<const Part> parts);
  ~CodePages();
  CodePages(const CodePages&) = delete;
  CodePages& operator=(const CodePages&) = delete;

  std::span<const uint8_t> code() const { return {start_, code_size_}; }
  // As an offset into the code.
  uint32_t start_of_part(size_t part) const { return part_starts_[part]; }

 private:
  void fill(const Part& part, uint32_t code_start, uint32_t pool_start);

  std::vector<uint32_t> part_starts_;
  std::vector<uint32_t> entries_;  // by function
  uint8_t* start_ = nullptr;
  size_t code_size_ = 0;
  size_t mapped_size_ = 0;
};

}  // namespace fortvec::jit
