// Compiled for AVX2 and FMA; see CMakeLists.txt.
#include <immintrin.h>

#include "jit/math/same_bits.hpp"

namespace fortvec::jit::math {
namespace {

struct WithAvx2 {
  using Reals = double __attribute__((vector_size(32)));
  using Singles = float __attribute__((vector_size(32)));
  using Words = unsigned long long __attribute__((vector_size(32)));

  static Reals fma(Reals a, Reals b, Reals c) { return _mm256_fmadd_pd(a, b, c); }
  static unsigned less(Reals a, Reals b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)); }
  static unsigned equal(Reals a, Reals b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)); }
  // By the lowest four bits of each index.
  static Reals look_up(const double* table, Words index) {
    index &= kTableSize - 1;
    return Reals{table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
  }
  static Reals with_lane(Reals all, int lane, double value) {
    return Reals{0, 1, 2, 3} == static_cast<double>(lane) ? _mm256_set1_pd(value) : all;
  }
  static Singles with_lane(Singles all, int lane, float value) {
    return Singles{0, 1, 2, 3, 4, 5, 6, 7} == static_cast<float>(lane) ? _mm256_set1_ps(value) : all;
  }
  static Reals lower_half(Singles all) { return _mm256_cvtps_pd(_mm256_castps256_ps128(all)); }
  static Reals upper_half(Singles all) { return _mm256_cvtps_pd(_mm256_extractf128_ps(all, 1)); }
  static Singles join(Reals lower, Reals upper) {
    return _mm256_set_m128(_mm256_cvtpd_ps(upper), _mm256_cvtpd_ps(lower));
  }
};

}  // namespace

const void* same_bits_with_avx2(runtime::Service service) { return SameBits<WithAvx2>::find(service); }

}  // namespace fortvec::jit::math
