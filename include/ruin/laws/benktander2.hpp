#pragma once

#include <cmath>
#include <concepts>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/benktander_tail.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct benktander2_parameters {
  Real alpha = detail::missing<Real>();
  Real beta = detail::missing<Real>();
  Real minimum = 1;
};

namespace detail {

template <real Real>
struct benktander2_curve {
  explicit benktander2_curve(const benktander2_parameters<Real>& p) : parameters(p) {
    check_positive("benktander2", "alpha", p.alpha);
    check_open_probability("benktander2", "beta", p.beta);
    check_positive("benktander2", "minimum", p.minimum);
  }

  [[nodiscard]] Real decay(const Real& y) const {
    using std::expm1;
    return parameters.alpha * expm1(parameters.beta * y) / parameters.beta;
  }

  [[nodiscard]] Real hazard(const Real& y) const { return (1 - parameters.beta) * y + decay(y); }
  [[nodiscard]] Real hazard_slope(const Real& y) const {
    return 1 - parameters.beta + parameters.alpha + parameters.beta * decay(y);
  }

  void hazards_of_logs(std::span<double> values) const requires std::same_as<Real, double> {
    vector_map(values, [factor = parameters.alpha / parameters.beta, beta = parameters.beta](double y) {
      return (1 - beta) * y + factor * kernel::expm1(beta * y);
    });
  }

  benktander2_parameters<Real> parameters;
};

template <real Real>
using benktander2_formulas = benktander_tail<Real, benktander2_curve<Real>>;

}  // namespace detail

/// Benktander's type II, close to the Weibull: S(x) = r^(beta - 1) exp(-alpha (r^beta - 1) / beta), with
/// r = x / minimum.
template <real Real = double>
struct benktander2 : detail::checked_law<detail::benktander2_formulas<Real>> {
  explicit benktander2(const benktander2_parameters<Real>& p)
      : benktander2::checked_law(detail::benktander2_formulas<Real>(p)) {}
};

}  // namespace ruin
