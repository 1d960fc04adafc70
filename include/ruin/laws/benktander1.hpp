#pragma once

#include <algorithm>
#include <boost/math/special_functions/log1p.hpp>
#include <cmath>
#include <concepts>
#include <ruin/detail/special/math_policy.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/benktander_tail.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct benktander1_parameters {
  Real alpha = detail::missing<Real>();
  Real beta = detail::missing<Real>();
  Real minimum = 1;
};

namespace detail {

template <real Real>
struct benktander1_curve {
  explicit benktander1_curve(const benktander1_parameters<Real>& p) : parameters(p) {
    check_positive("benktander1", "alpha", p.alpha);
    check(p.beta > 0 && p.beta <= p.alpha * (p.alpha + 1) / 2 && is_finite(p.beta), "benktander1", "beta", p.beta,
          "be positive and at most alpha (alpha + 1) / 2");
    check_positive("benktander1", "minimum", p.minimum);
  }

  [[nodiscard]] Real decay(const Real& y) const { return (parameters.alpha + parameters.beta * y) * y; }

  /// In terms of one sign: at the largest beta the linear ones cancel.
  [[nodiscard]] Real hazard(const Real& y) const {
    return (first_slope() + parameters.beta * y) * y - boost::math::log1pmx(Real(ratio() * y), math_policy());
  }

  [[nodiscard]] Real hazard_slope(const Real& y) const {
    return first_slope() + (2 * parameters.beta + ratio() * ratio() / (1 + ratio() * y)) * y;
  }

  void hazards_of_logs(std::span<double> values) const requires std::same_as<Real, double> {
    vector_map(values, [slope = parameters.alpha + 1, beta = parameters.beta, c = ratio()](double y) {
      return select(y < infinity(), greater(0, (slope + beta * y) * y - kernel::log1p_positive(c * y)), y);
    });
  }

  [[nodiscard]] Real ratio() const { return 2 * parameters.beta / parameters.alpha; }
  [[nodiscard]] Real first_slope() const { return std::max<Real>(parameters.alpha + 1 - ratio(), 0); }

  benktander1_parameters<Real> parameters;
};

template <real Real>
using benktander1_formulas = benktander_tail<Real, benktander1_curve<Real>>;

}  // namespace detail

/// Benktander's type I, close to the lognormal: S(x) = (1 + 2 beta y / alpha) exp(-(alpha + 1) y - beta y^2), with
/// y = log(x / minimum).
template <real Real = double>
struct benktander1 : detail::checked_law<detail::benktander1_formulas<Real>> {
  explicit benktander1(const benktander1_parameters<Real>& p)
      : benktander1::checked_law(detail::benktander1_formulas<Real>(p)) {}
};

}  // namespace ruin
