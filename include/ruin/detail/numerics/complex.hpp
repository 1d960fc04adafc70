// Complex arithmetic that the standard library lacks, or does slowly.
#pragma once

#include <cmath>
#include <complex>
#include <concepts>
#include <ruin/detail/vector/compiler.hpp>
#include <vector>

namespace ruin::detail {

using complex_number = std::complex<double>;
using complex_values = std::vector<complex_number>;

template <class T>
concept solver_scalar = std::same_as<T, double> || std::same_as<T, complex_number>;

/// Within a factor sqrt(2) of the modulus, with no square root.
inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(const complex_number& x) { return std::abs(x.real()) + std::abs(x.imag()); }

/// A product with no check for infinities, which would stop it being inlined.
RUIN_DETAIL_INLINE double times(double a, double b) { return a * b; }
RUIN_DETAIL_INLINE complex_number times(const complex_number& a, const complex_number& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// e^y - 1, with its digits near 0.
inline complex_number exp_less_one(complex_number y) {
  const double sine = std::sin(y.imag() / 2), cosine = std::cos(y.imag() / 2), rise = std::expm1(y.real());
  return {rise - 2 * sine * sine * (1 + rise), 2 * sine * cosine * (1 + rise)};
}

/// log(1 + y), with its digits near 0.
inline complex_number log_one_plus(complex_number y) {
  if (std::norm(y) > 0.25) return std::log(1.0 + y);
  return {std::log1p(2 * y.real() + std::norm(y)) / 2, std::atan2(y.imag(), 1 + y.real())};
}

}  // namespace ruin::detail
