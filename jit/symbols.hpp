// Tells perf and gdb the names of generated functions.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace fortvec::jit {

struct Symbol {
  std::string name;
  uint32_t offset = 0;
  uint32_t size = 0;
};

// Appends to /tmp/perf-PID.map, where perf looks. Does nothing if that cannot be written.
void write_perf_map(std::span<const uint8_t> code, std::span<const Symbol> symbols);

// While it lasts, an attached gdb knows the names, through its JIT interface.
class DebuggerEntry {
 public:
  DebuggerEntry(std::span<const uint8_t> code, std::span<const Symbol> symbols);
  ~DebuggerEntry();

 private:
  struct Registration;
  std::unique_ptr<Registration> registration_;
};

}  // namespace fortvec::jit
