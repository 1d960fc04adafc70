// A copula's formulas are written once, without branches, and run on either of these.
#pragma once

#include <cmath>
#include <ruin/core/real.hpp>
#include <ruin/detail/vector/vector_math.hpp>

namespace ruin::detail {

template <real Real>
struct scalar_arithmetic {
  using value_type = Real;

  static Real choose(bool condition, const Real& a, const Real& b) { return condition ? a : b; }

  static Real exponential(const Real& x) {
    using std::exp;
    return exp(x);
  }

  static Real exponential_less_one(const Real& x) {
    using std::expm1;
    return expm1(x);
  }

  static Real logarithm(const Real& x) {
    using std::log;
    return log(x);
  }

  /// For x >= 0.
  static Real logarithm_of_one_plus(const Real& x) {
    using std::log1p;
    return log1p(x);
  }

  static Real root(const Real& x) {
    using std::sqrt;
    return sqrt(x);
  }
};

struct vector_arithmetic {
  using value_type = double;

  RUIN_DETAIL_INLINE static double choose(bool condition, double a, double b) { return select(condition, a, b); }
  RUIN_DETAIL_INLINE static double exponential(double x) { return kernel::exp(x); }
  RUIN_DETAIL_INLINE static double exponential_less_one(double x) { return kernel::expm1(x); }
  RUIN_DETAIL_INLINE static double logarithm(double x) { return kernel::log(x); }
  RUIN_DETAIL_INLINE static double logarithm_of_one_plus(double x) { return kernel::log1p_positive(x); }

  /// For x in [0, 1e200]. std::sqrt may set errno, which keeps a loop scalar.
  RUIN_DETAIL_INLINE static double root(double x) {
    x *= 0x1p100;  // No longer subnormal.
    // Halving the exponent gives 1 / sqrt(x) to 4 %, and each Newton step squares the error.
    double inverse = kernel::from_bits(0x5fe6eb50c7b537a9 - (kernel::bits(x) >> 1));
    inverse *= 1.5 - 0.5 * x * inverse * inverse;
    inverse *= 1.5 - 0.5 * x * inverse * inverse;
    inverse *= 1.5 - 0.5 * x * inverse * inverse;
    const double rough = x * inverse;
    return (rough + 0.5 * inverse * (x - rough * rough)) * 0x1p-50;
  }
};

template <class Math>
concept arithmetic = real<typename Math::value_type>;

}  // namespace ruin::detail
