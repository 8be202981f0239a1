// Compiled for AVX2 and FMA; see CMakeLists.txt.
#include <immintrin.h>

#include "jit/math/long_tables.hpp"
#include "jit/math/same_bits.hpp"

namespace fortvec::jit::math {

using Ymm = double __attribute__((vector_size(32)));

template <>
struct Machine<Ymm> {
  using Reals = Ymm;
  using Floats = float __attribute__((vector_size(32)));
  using Words = unsigned long long __attribute__((vector_size(32)));

  static Reals fma(Reals a, Reals b, Reals c) { return _mm256_fmadd_pd(a, b, c); }
  static Reals sqrt(Reals a) { return _mm256_sqrt_pd(a); }
  static unsigned less(Reals a, Reals b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)); }
  static unsigned equal(Reals a, Reals b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)); }
  static Reals look_up(const double* table, Words index) {
    index &= kShortTableSize - 1;
    return Reals{table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
  }
  static Sum<Reals> look_up(const ShortTable& table, Words index) {
    return look_up_pairs(table.pairs, index & (kShortTableSize - 1));
  }
  static Sum<Reals> look_up_pairs(const Split* table, Words index) {
    const Words offset = index * sizeof(Split);
    const auto row = [&](int lane) {
      return reinterpret_cast<const double*>(reinterpret_cast<const char*>(table) + offset[lane]);
    };
    const Reals even = _mm256_loadu2_m128d(row(2), row(0));
    const Reals odd = _mm256_loadu2_m128d(row(3), row(1));
    return {_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
  }
  static Reals with_lane(Reals all, int lane, double value) {
    return Reals{0, 1, 2, 3} == static_cast<double>(lane) ? _mm256_set1_pd(value) : all;
  }
  static Floats with_lane(Floats all, int lane, float value) {
    return Floats{0, 1, 2, 3, 4, 5, 6, 7} == static_cast<float>(lane) ? _mm256_set1_ps(value) : all;
  }
  static Reals lower_half(Floats all) { return _mm256_cvtps_pd(_mm256_castps256_ps128(all)); }
  static Reals upper_half(Floats all) { return _mm256_cvtps_pd(_mm256_extractf128_ps(all, 1)); }
  static Floats join(Reals lower, Reals upper) {
    return _mm256_set_m128(_mm256_cvtpd_ps(upper), _mm256_cvtpd_ps(lower));
  }
};

const void* same_bits_with_avx2(runtime::Service service) {
  return SameBits<Ymm, LongTables<Ymm>>::find(service);
}

}  // namespace fortvec::jit::math
