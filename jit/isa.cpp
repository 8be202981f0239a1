#include "jit/isa.hpp"

#include <unistd.h>

#define XBYAK_ONLY_CLASS_CPU
#include <xbyak/xbyak_util.h>

namespace fortvec::jit {
namespace {

using Xbyak::util::Cpu;

constexpr std::string_view kIsaNames[] = {"sse2", "avx2", "avx512"};
constexpr int kZen5Family = 0x1a;

// Asked once, because CPUID traps in a virtual machine. Xbyak reports the AVX features only where the
// operating system saves their registers.
const Cpu& host() {
  static const Cpu cpu;
  return cpu;
}

// Xbyak knows the caches of Intel processors only; the C library knows AMD's too.
int64_t cache_bytes(int name, int64_t otherwise) {
  const int64_t bytes = sysconf(name);
  return bytes > 0 ? bytes : otherwise;
}

bool has_all(std::initializer_list<Cpu::Type> features) {
  for (const Cpu::Type& feature : features) {
    if (!host().has(feature)) return false;
  }
  return true;
}

}  // namespace

std::string_view name_of(Isa isa) { return kIsaNames[static_cast<int>(isa)]; }

std::optional<Isa> isa_named(std::string_view name) {
  for (Isa isa : kAllIsas) {
    if (name_of(isa) == name) return isa;
  }
  return std::nullopt;
}

Isa best_host_isa() {
  if (!has_all({Cpu::tAVX2, Cpu::tFMA, Cpu::tBMI1, Cpu::tBMI2, Cpu::tLZCNT, Cpu::tPOPCNT})) return Isa::Sse2;
  return has_all({Cpu::tAVX512F, Cpu::tAVX512VL, Cpu::tAVX512DQ, Cpu::tAVX512BW}) ? Isa::Avx512 : Isa::Avx2;
}

// AMD's are slower than scalar loads, and microcode slows those of the Intel processors before Sapphire
// Rapids, which is the first with FP16.
bool host_gathers_quickly() { return host().has(Cpu::tINTEL) && host().has(Cpu::tAVX512_FP16); }

ir::Target target_for(Isa isa) {
  const bool avx512 = isa == Isa::Avx512;
  const bool avx = isa != Isa::Sse2;
  ir::Target target;
  target.vector_bytes = 16 << static_cast<int>(isa);
  target.vector_registers = avx512 ? 32 : 16;
  target.mask_registers = avx512;
  target.masked_memory = avx;
  target.slow_masked_stores =
      !avx || (!avx512 && host().has(Cpu::tAMD) && host().displayFamily < kZen5Family);
  target.narrow_memory = avx512;
  target.compress = avx;
  target.shuffles = true;
  target.fused_multiply_add = avx;
  target.root_estimates = isa == Isa::Avx2;
  target.indexed_addressing = true;
  target.cheap_split_stores = avx512 && host().has(Cpu::tAMD);
  target.level2_cache_bytes = cache_bytes(_SC_LEVEL2_CACHE_SIZE, target.level2_cache_bytes);
  return target;
}

}  // namespace fortvec::jit
