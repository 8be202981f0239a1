#include "bench/stopwatch/peaks.hpp"

#include <xbyak/xbyak.h>

#include "jit/isa.hpp"

namespace fortvec::bench {
namespace {

constexpr int kRegisters = 14;

// A function of a count and an address that runs its body so many times.
class Probe : public Xbyak::CodeGenerator {
 public:
  Probe() : CodeGenerator(4096, Xbyak::DontSetProtectRWE) {}

  int vector_bytes() const { return 16 << static_cast<int>(isa_); }

  void compute(bool fused) {
    const Xbyak::Xmm zero = vector(kRegisters);
    for (int index = 0; index <= kRegisters; ++index) xorpd(Xbyak::Xmm(index), Xbyak::Xmm(index));
    repeat([&] {
      for (int index = 0; index < kRegisters; ++index) {
        const Xbyak::Xmm sum = vector(index);
        if (isa_ == jit::Isa::Sse2) {
          index % 2 == 0 ? mulpd(sum, zero) : addpd(sum, zero);
        } else if (fused) {
          vfmadd231pd(sum, zero, zero);
        } else {
          index % 2 == 0 ? vmulpd(sum, sum, zero) : vaddpd(sum, sum, zero);
        }
      }
    });
  }

  void read() {
    repeat([&] {
      for (int index = 0; index < kRegisters; ++index) {
        const Xbyak::Address source = ptr[rsi + index * vector_bytes()];
        isa_ == jit::Isa::Sse2 ? movapd(vector(index), source) : vmovapd(vector(index), source);
      }
      add(rsi, kRegisters * vector_bytes());
    });
  }

  void operator()(int64_t count, const void* address) const {
    getCode<void (*)(int64_t, const void*)>()(count, address);
  }

 private:
  Xbyak::Xmm vector(int index) const {
    if (isa_ == jit::Isa::Avx512) return Xbyak::Zmm(index);
    return isa_ == jit::Isa::Avx2 ? Xbyak::Ymm(index) : Xbyak::Xmm(index);
  }

  void repeat(const std::function<void()>& body) {
    Xbyak::Label top;
    align(64);
    L(top);
    body();
    dec(rdi);
    jnz(top, T_NEAR);
    if (isa_ != jit::Isa::Sse2) vzeroupper();
    ret();
    setProtectModeRE();
  }

  jit::Isa isa_ = jit::best_host_isa();
};

}  // namespace

double peak_flops(bool fused, const Sampling& sampling) {
  Probe probe;
  probe.compute(fused);
  const double seconds = race({{[] {}, [&](int64_t times) { probe(times, nullptr); }}}, sampling)[0];
  const int each = fused && jit::host_supports(jit::Isa::Avx2) ? 2 : 1;
  return each * kRegisters * (probe.vector_bytes() / 8.0) / seconds;
}

double peak_bandwidth(size_t bytes, const Sampling& sampling) {
  struct alignas(64) Line {
    char first = 1;
  };
  Probe probe;
  probe.read();
  const std::vector<Line> buffer(bytes / sizeof(Line));
  const int64_t step = kRegisters * probe.vector_bytes();
  const int64_t steps = static_cast<int64_t>(bytes) / step;
  const auto sweep = [&](int64_t times) {
    for (; times > 0; --times) probe(steps, buffer.data());
  };
  return static_cast<double>(steps * step) / race({{[] {}, sweep}}, sampling)[0];
}

}  // namespace fortvec::bench
