// A module compiled to x86-64, ready to call.
//
//   NativeCode code(module, instance, {.isa = best_host_isa()});
//   const uint64_t arguments[] = {reinterpret_cast<uint64_t>(&n), reinterpret_cast<uint64_t>(x)};
//   const double norm = std::bit_cast<double>(call(code.entry(procedure), arguments).xmm0);
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ir/ir.hpp"
#include "jit/isa.hpp"

namespace fortvec::runtime {
class Instance;
}

namespace fortvec::jit {

struct CodeOptions {
  Isa isa = Isa::Sse2;
  // The address of an external procedure. Where there is none, a call to it traps.
  std::function<const void*(const ir::Procedure&)> resolve;
  bool listing = false;
  // The comment that the listing puts before the code of a source line; "line N" if not given.
  std::function<std::string(Location)> describe_line;
  // Names for perf (in /tmp/perf-PID.map) and for gdb. FORTVEC_PERF_MAP=1 and FORTVEC_GDB=1 ask for them too.
  bool perf_map = false;
  bool debugger_symbols = false;
  // Whether to use the gather and scatter instructions. If not given, where they pay on the host.
  std::optional<bool> hardware_gather;
};

struct CodePlace {
  std::string_view procedure;
  Location location;
};

// The code is never writable and executable at once, and is released with this object. It holds the addresses
// of the instance and of its static storage, which must outlive it; it does not fill that storage.
// It has no unwind tables, so no exception may cross it.
class NativeCode {
 public:
  // Needs functions as ir::optimise leaves them for target_for(options.isa).
  NativeCode(const ir::Module& module, runtime::Instance& instance, const CodeOptions& options);
  NativeCode(NativeCode&&) noexcept;
  NativeCode& operator=(NativeCode&&) noexcept;
  ~NativeCode();

  // A System V function, by index into Module::procedures.
  const void* entry(int procedure) const;
  size_t size() const;
  const std::string& listing() const;

  // Both may be called from a signal handler.
  bool contains(const void* address) const;
  std::optional<CodePlace> place_of(const void* address) const;

 private:
  struct Image;
  std::unique_ptr<Image> image_;
};

// The result registers, as bits. A 32-bit result is in the low half, and the rest is undefined.
struct CallResult {
  uint64_t integer = 0;
  uint64_t xmm0 = 0;
  uint64_t xmm1 = 0;
};

// Calls a System V function that takes any number of addresses and integers.
CallResult call(const void* entry, std::span<const uint64_t> arguments);

}  // namespace fortvec::jit
