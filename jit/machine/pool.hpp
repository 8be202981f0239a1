#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "jit/machine/instruction.hpp"

namespace fortvec::jit {

// The constants and jump tables of some functions.
class Pool {
 public:
  // The size is a power of two, and the constant is aligned to it. Equal constants share a place.
  Operand constant(std::string_view bytes);
  // The offset of room for so many addresses.
  int32_t table(size_t entries) { return reserve(entries * 8, 8); }
  // A pointer to a function outside the module.
  Operand function(const void* address, std::string_view name);

  // For listings.
  std::string name_at(int32_t offset) const;
  const std::string& bytes() const { return bytes_; }

 private:
  int32_t reserve(size_t size, size_t alignment);

  std::string bytes_;
  std::unordered_map<std::string, int32_t> offsets_;
  std::unordered_map<const void*, int32_t> functions_;
  std::unordered_map<int32_t, std::string> names_;
};

}  // namespace fortvec::jit
