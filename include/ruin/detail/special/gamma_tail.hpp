// The tail Q(shape, y) of the gamma law of rate 1, also where it underflows. Each y >= 0 is allowed, infinity too.
#pragma once

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/detail/special/continued_fraction.hpp>
#include <ruin/detail/special/large_gamma.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/detail/special/math_policy.hpp>

namespace ruin::detail {

template <real Real>
Real gamma_survival(const Real& shape, const Real& y) {
  if (!is_finite(y)) return 0;
  return shape > large_gamma_shape<Real> ? large_gamma_tail(shape, y, 1)
                                         : boost::math::gamma_q(shape, y, math_policy());
}

template <real Real>
Real gamma_cdf(const Real& shape, const Real& y) {
  if (!is_finite(y)) return 1;
  return shape > large_gamma_shape<Real> ? large_gamma_tail(shape, y, -1)
                                         : boost::math::gamma_p(shape, y, math_policy());
}

/// The logarithm of y times the density, for a positive, finite y.
template <real Real>
Real gamma_log_weight(const Real& shape, const Real& y) {
  using std::log;
  if (shape > large_gamma_shape<Real>) return large_gamma_log_weight(shape, y);
  return shape * log(y) - y - boost::math::lgamma(shape, math_policy());
}

template <real Real>
Real gamma_pdf(const Real& shape, const Real& y) {
  using std::exp;
  if (y == 0) return shape < 1 ? infinity<Real>() : Real(shape == 1 ? 1 : 0);
  if (!is_finite(y)) return 0;
  if (shape > large_gamma_shape<Real>) return exp(large_gamma_log_weight(shape, y)) / y;
  return boost::math::gamma_p_derivative(shape, y, math_policy());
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
  return gamma_log_weight(shape, y) - log(y - shape + gamma_mean_excess(shape, y));
}

template <real Real>
Real gamma_log_cdf(const Real& shape, const Real& y) {
  using std::floor;
  using std::log;
  using std::log1p;
  if (y == 0) return -infinity<Real>();
  const Real below = gamma_cdf(shape, y);
  if (below > 0.5) return log1p(-gamma_survival(shape, y));
  if (below > smallest_probability) return log(below);
  const auto term = [&](const Real& n) {
    const Real half = floor(n / 2);
    return fraction_term<Real>{(2 * half == n ? half : Real(-shape - half)) * y, shape + n};
  };
  return gamma_log_weight(shape, y) - log(continued_fraction("gamma", shape, term));
}

/// The y at which the logarithm of P(Y > y), for side 1, or of P(Y <= y), for side -1, is -hazard. Boost's inverses
/// stop where the probability underflows, and throw for large shapes.
template <real Real>
Real gamma_inverse_hazard(const Real& shape, const Real& hazard, int side = 1) {
  const bool upper = (hazard > 0.7) == (side > 0);
  const Real target = hazard > 0.7 ? Real(-hazard) : log1m_exp(hazard);
  const auto excess = [&](const Real& y) -> Real {
    return upper ? Real(target - gamma_log_survival(shape, y)) : Real(gamma_log_cdf(shape, y) - target);
  };
  return positive_crossing(excess, shape);
}

/// Whether y is far enough out for gamma_mean_excess.
template <real Real>
bool is_in_gamma_tail(const Real& shape, const Real& y) {
  using std::sqrt;
  return y > shape + 3 * sqrt(shape) + 3;
}

/// E max(Y - y, 0).
template <real Real>
Real gamma_stop_loss(const Real& shape, const Real& y) {
  const Real tail = gamma_survival(shape, y);
  if (is_in_gamma_tail(shape, y)) return tail * gamma_mean_excess(shape, y);
  return (shape - y) * tail + (y > 0 ? Real(shape * gamma_pdf(Real(shape + 1), y)) : Real(0));
}

RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_survival<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_cdf<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_pdf<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_log_survival<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_log_cdf<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_inverse_hazard<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_stop_loss<double>);

}  // namespace ruin::detail
