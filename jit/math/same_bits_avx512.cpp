// Compiled for AVX-512; see CMakeLists.txt.
#include <immintrin.h>

#include "jit/math/same_bits.hpp"

namespace fortvec::jit::math {

using Zmm = double __attribute__((vector_size(64)));

template <>
struct Machine<Zmm> {
  using Reals = Zmm;
  using Floats = float __attribute__((vector_size(64)));
  using Words = unsigned long long __attribute__((vector_size(64)));

  static Reals fma(Reals a, Reals b, Reals c) { return _mm512_fmadd_pd(a, b, c); }
  static Reals sqrt(Reals a) { return _mm512_sqrt_pd(a); }
  static unsigned less(Reals a, Reals b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
  static unsigned equal(Reals a, Reals b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
  static Reals look_up(const double* table, Words index) {
    return _mm512_permutex2var_pd(_mm512_load_pd(table), __builtin_bit_cast(__m512i, index),
                                  _mm512_load_pd(table + 8));
  }
  static Sum<Reals> look_up(const ShortTable& table, Words index) {
    return {look_up(table.high, index), look_up(table.low, index)};
  }
  static Reals with_lane(Reals all, int lane, double value) {
    return _mm512_mask_mov_pd(all, 1 << lane, _mm512_set1_pd(value));
  }
  static Floats with_lane(Floats all, int lane, float value) {
    return _mm512_mask_mov_ps(all, 1 << lane, _mm512_set1_ps(value));
  }
  static Reals lower_half(Floats all) { return _mm512_cvtps_pd(_mm512_castps512_ps256(all)); }
  static Reals upper_half(Floats all) { return _mm512_cvtps_pd(_mm512_extractf32x8_ps(all, 1)); }
  static Floats join(Reals lower, Reals upper) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(lower)), _mm512_cvtpd_ps(upper), 1);
  }
};

const void* same_bits_with_avx512(runtime::Service service) {
  return SameBits<Zmm, ShortTables<Zmm>>::find(service);
}

}  // namespace fortvec::jit::math
