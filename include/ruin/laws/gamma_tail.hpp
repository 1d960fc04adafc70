// The tail Q(shape, y) of the gamma law of rate 1, also where it underflows. Each y >= 0 is allowed, infinity too.
#pragma once

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <ruin/core/real.hpp>
#include <ruin/detail/tail_integral.hpp>
#include <ruin/laws/continued_fraction.hpp>
#include <ruin/laws/math_policy.hpp>

namespace ruin::detail {

template <real Real>
Real gamma_survival(const Real& shape, const Real& y) {
  return is_finite(y) ? boost::math::gamma_q(shape, y, math_policy()) : Real(0);
}

template <real Real>
Real gamma_cdf(const Real& shape, const Real& y) {
  return is_finite(y) ? boost::math::gamma_p(shape, y, math_policy()) : Real(1);
}

template <real Real>
Real gamma_pdf(const Real& shape, const Real& y) {
  if (y == 0 && shape < 1) return infinity<Real>();
  return is_finite(y) ? boost::math::gamma_p_derivative(shape, y, math_policy()) : Real(0);
}

/// E(Y - y | Y > y), from Legendre's continued fraction. For y well above the shape.
template <real Real>
Real gamma_mean_excess(const Real& shape, const Real& y) {
  if (y - shape > (1 + shape) / epsilon<Real>()) return 1;
  const auto term = [&](const Real& n) {
    return fraction_term<Real>{(n + 1) * (shape - n - 1), y - shape + 2 * n + 3};
  };
  return 1 + (shape - 1) / continued_fraction("gamma", Real(y - shape + 3), term);
}

template <real Real>
Real gamma_log_survival(const Real& shape, const Real& y) {
  using std::log;
  using std::log1p;
  if (!is_finite(y)) return -y;
  const Real tail = gamma_survival(shape, y);
  if (tail > 0.5) return log1p(-gamma_cdf(shape, y));
  if (tail > smallest_probability) return log(tail);
  return shape * log(y) - y - boost::math::lgamma(shape, math_policy()) - log(y - shape + gamma_mean_excess(shape, y));
}

/// E max(Y - y, 0).
template <real Real>
Real gamma_stop_loss(const Real& shape, const Real& y) {
  using std::sqrt;
  const Real tail = gamma_survival(shape, y);
  if (y > shape + 3 * sqrt(shape) + 3) return tail * gamma_mean_excess(shape, y);
  return (shape - y) * tail + (y > 0 ? Real(shape * gamma_pdf(Real(shape + 1), y)) : Real(0));
}

}  // namespace ruin::detail
