// Powers and complex functions. Each makes the same operations in the same order as code from gfortran -O0.
#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <type_traits>

namespace fortvec::runtime {

template <class Number, class Multiply>
Number power_by_squaring(Number base, int64_t exponent, Multiply multiply) {
  Number result = 1;
  const auto bits = static_cast<uint64_t>(exponent);
  for (uint64_t rest = exponent < 0 ? -bits : bits; rest != 0; rest >>= 1) {
    if ((rest & 1) != 0) result = multiply(result, base);
    base = multiply(base, base);
  }
  return result;
}

template <class Number>
Number power_by_squaring(Number base, int64_t exponent) {
  return power_by_squaring(base, exponent, [](Number a, Number b) { return a * b; });
}

// A negative default integer inverts the power, as libgcc does; a wider one the base, as libgfortran does.
template <class Real>
Real power_by_int32(Real base, int32_t exponent) {
  const Real power = power_by_squaring(base, exponent);
  return exponent < 0 ? 1 / power : power;
}

template <class Real>
Real power_by_int64(Real base, int64_t exponent) {
  return power_by_squaring(exponent < 0 ? 1 / base : base, exponent);
}

template <class Integer>
Integer integer_power(Integer base, Integer exponent) {
  if (exponent < 0 && base != 1 && base != -1) return 0;
  return static_cast<Integer>(power_by_squaring(static_cast<std::make_unsigned_t<Integer>>(base), exponent));
}

// Results may lie in storage of any alignment that suits their parts.
#define FORTVEC_COMPLEX_FUNCTION(name)                                         \
  template <class Real>                                                        \
  void complex_##name(std::complex<Real>* result, Real real, Real imaginary) { \
    *result = std::name(std::complex<Real>(real, imaginary));                  \
  }
FORTVEC_COMPLEX_FUNCTION(sqrt)

FORTVEC_COMPLEX_FUNCTION(log)
FORTVEC_COMPLEX_FUNCTION(sin)
FORTVEC_COMPLEX_FUNCTION(cos)
FORTVEC_COMPLEX_FUNCTION(tan)
#undef FORTVEC_COMPLEX_FUNCTION

// Most arguments are phases, of which glibc's cexp gives just what its sincos gives, but later.
template <class Real>
void complex_exp(std::complex<Real>* result, Real real, Real imaginary) {
  if (real != 0 || !std::isnormal(imaginary)) {
    *result = std::exp(std::complex<Real>(real, imaginary));
    return;
  }
  Real sine = 0;
  Real cosine = 0;
  if constexpr (std::is_same_v<Real, float>) {
    sincosf(imaginary, &sine, &cosine);
  } else {
    sincos(imaginary, &sine, &cosine);
  }
  *result = {cosine, sine};
}

template <class Real>
Real real_of_exp(Real real, Real imaginary) {
  std::complex<Real> result;
  complex_exp(&result, real, imaginary);
  return result.real();
}

template <class Real>
Real imaginary_of_exp(Real real, Real imaginary) {
  std::complex<Real> result;
  complex_exp(&result, real, imaginary);
  return result.imag();
}

template <class Real>
void complex_power(std::complex<Real>* result, Real real, Real imaginary, Real exponent_real,
                   Real exponent_imaginary) {
  *result =
      std::pow(std::complex<Real>(real, imaginary), std::complex<Real>(exponent_real, exponent_imaginary));
}

// Smith's division of 1 + 0i. Its zero terms are kept, since they decide the signs of zeros.
template <class Real>
std::complex<Real> reciprocal(Real real, Real imaginary) {
  const Real zero = 0;
  if (std::abs(real) < std::abs(imaginary)) {
    const Real ratio = real / imaginary;
    const Real divisor = real * ratio + imaginary;
    return {(ratio + zero) / divisor, (zero * ratio - 1) / divisor};
  }
  const Real ratio = imaginary / real;
  const Real divisor = imaginary * ratio + real;
  return {(zero * ratio + 1) / divisor, (zero - ratio) / divisor};
}

template <class Real>
void complex_power_integer(std::complex<Real>* result, Real real, Real imaginary, int64_t exponent) {
  using Complex = std::complex<Real>;
  const Complex base = exponent < 0 ? reciprocal(real, imaginary) : Complex(real, imaginary);
  // Fortran's product makes no attempt to recover infinities from NaN, where that of C++ does.
  *result = power_by_squaring(base, exponent, [](Complex a, Complex b) {
    return Complex(a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real());
  });
}

}  // namespace fortvec::runtime
