#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/dependence/copula.hpp>

namespace ruin {
namespace detail {

/// Written in a = |theta|: a change of sign reflects v. No exponential is left to overflow, and factors of a small
/// a are divided out, so that they cannot make a small probability underflow.
template <real Real>
class frank_formulas {
 public:
  static constexpr bool has_edge_density = true;
  static constexpr bool branch_free = true;

  explicit frank_formulas(const Real& theta)
      : parameter(theta),
        a_(std::max<Real>(theta < 0 ? Real(-theta) : theta, epsilon<Real>() * epsilon<Real>())),
        small_(std::min<Real>(a_, 1)),
        large_(std::max<Real>(a_, 1)) {
    check_finite("frank", "theta", theta);
    whole_ = rise(scalar_arithmetic<Real>(), 1);
  }

  /// For u <= v.
  [[nodiscard]] Real cdf(const Real& u, const Real& v) const {
    using std::exp;
    using std::log;
    using std::log1p;
    const scalar_arithmetic<Real> math;
    const Real product = rise(math, u) * (rise(math, v) / whole_);
    if (parameter < 0) return soft_logarithm(math, product, a_ * (u - (1 - v)));
    if (small_ * product < epsilon<Real>()) return product / large_;
    if (small_ * product < 0.5) return -log1p(-small_ * product) / a_;
    return u - log((exp(-a_ * (v - u)) * rise(math, u) + rise(math, 1 - u)) / whole_) / a_;
  }

  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real edge_density(Math math, const Real& v) const {
    return large_ * Math::exponential(-a_ * distance(math, v)) / whole_;
  }

  /// The odds are rise(s) to rise(1 - s) e^tilt.
  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real conditional_survival(Math math, const Real& s, const Real& v) const {
    const Real tilt = a_ * (distance(math, v) - s);
    const Real damping = Math::exponential(Math::choose(tilt > 0, -tilt, tilt));
    const Real above = rise(math, s) * Math::choose(tilt > 0, damping, 1);
    return above / (above + rise(math, 1 - s) * Math::choose(tilt > 0, 1, damping));
  }

  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real inverse_conditional_survival(Math math, const Real& q, const Real& v) const {
    const Real rest = (1 - q) + q * Math::exponential(-a_ * Math::choose(parameter < 0, 1 - v, v));
    return soft_logarithm(math, q * whole_ / rest, a_ * distance(math, v));
  }

  Real parameter;

 private:
  /// How far v is from the end that goes with a large U.
  template <arithmetic Math>
  RUIN_DETAIL_INLINE Real distance(Math /*math*/, const Real& v) const {
    return Math::choose(parameter < 0, v, 1 - v);
  }

  /// (1 - e^(-a x)) / min(a, 1).
  template <arithmetic Math>
  RUIN_DETAIL_INLINE Real rise(Math /*math*/, const Real& x) const {
    return Math::choose(a_ * x < epsilon<Real>(), large_ * x, Math::exponential_less_one(-a_ * x) * (-1 / small_));
  }

  /// log(1 + min(a, 1) factor e^exponent) / a.
  template <arithmetic Math>
  RUIN_DETAIL_INLINE Real soft_logarithm(Math /*math*/, const Real& factor, const Real& exponent) const {
    const Real half = Math::exponential(exponent / 2);
    const Real product = factor * half * half;
    const Real x = small_ * product;
    const Real moderate = Math::logarithm_of_one_plus(Math::choose(x < 1e300, x, 0));
    const Real logarithm = Math::choose(x < 1e300, moderate, exponent + Math::logarithm(small_ * factor));
    return Math::choose(x < epsilon<Real>(), product, logarithm * (1 / small_)) / large_;
  }

  Real a_;
  Real small_;
  Real large_;
  Real whole_ = 0;
};

}  // namespace detail

/// C(u, v) = -log(1 + (e^(-theta u) - 1) (e^(-theta v) - 1) / (e^-theta - 1)) / theta, for any theta. At 0 it is
/// independence.
template <real Real = double>
struct frank : detail::checked_copula<detail::frank_formulas<Real>> {
  explicit frank(const Real& theta) : frank::checked_copula(detail::frank_formulas<Real>(theta)) {}
};

template <detail::number T>
requires(!real<T>) frank(T)
->frank<double>;

}  // namespace ruin
