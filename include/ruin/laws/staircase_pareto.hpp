// A Pareto tail bent into smooth steps that grow ever steeper, one for each factor `period` in x:
//
//   -log S(x) = shape log(period) (k + atan(k sin(2 pi k) / (1 + 2 k sin(pi k)^2)) / pi),
//   k = log(x / minimum) / log(period).
//
// The tail stays within a constant factor of x^-shape, so it is in D. Its local index is at most shape (2 k + 2), which
// is o(x), so it is in L. But step k takes a fixed share of the tail within a factor 1 + O(1 / k), so it is not in C.
#pragma once

#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct staircase_pareto_parameters {
  Real shape = detail::missing<Real>();
  Real minimum = detail::missing<Real>();
  Real period = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct staircase_pareto_formulas {
  using tail_class = tail::long_tailed_dominated;

  explicit staircase_pareto_formulas(const staircase_pareto_parameters<Real>& p) : parameters(p) {
    using std::log;
    check_positive("staircase_pareto", "shape", p.shape);
    check_positive("staircase_pareto", "minimum", p.minimum);
    check(p.period > 1 && is_finite(p.period), "staircase_pareto", "period", p.period, "be finite and above 1");
    length_ = log(p.period);
  }

  [[nodiscard]] bounds<Real> support() const { return {parameters.minimum, infinity<Real>()}; }
  [[nodiscard]] bounds<Real> matuszewska_indices() const { return {parameters.shape, parameters.shape}; }

  [[nodiscard]] Real log_survival(const Real& x) const {
    using std::atan2;
    const phase at = phase_of(x);
    return -parameters.shape * length_ * (at.k + atan2(at.rise, at.run) / pi());
  }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    const phase at = phase_of(x);
    const Real slope = (1 + 2 * at.k + at.sine / pi()) / (at.rise * at.rise + at.run * at.run);
    return parameters.shape * slope * survival(x) / x;
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    return parameters.minimum + integrate_power_tail(*this, parameters.minimum, parameters.minimum, x);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    return parameters.shape > 1 ? integrate_tail(*this, "stop_loss", x, infinity<Real>()) : infinity<Real>();
  }

  staircase_pareto_parameters<Real> parameters;

 private:
  struct phase {
    Real k, sine, rise, run;
  };

  static Real pi() { return boost::math::constants::pi<Real>(); }

  phase phase_of(const Real& x) const {
    using std::pow;
    using std::round;
    using std::sin;
    const Real k = log_ratio(x, parameters.minimum) / length_;
    // A steep step would magnify the rounding of k, so whole periods are divided out, in two parts that cannot
    // overflow.
    const Real some = round(k / 2), rest = round(k) - some;
    const Real reduced = x / pow(parameters.period, some) / pow(parameters.period, rest);
    const Real angle = pi() * log_ratio(reduced, parameters.minimum) / length_;
    const Real sine = sin(2 * angle), half = sin(angle);
    return {k, sine, k * sine, 1 + 2 * k * half * half};
  }

  Real length_;
};

}  // namespace detail

/// Long-tailed and dominatedly varying, but not consistently varying.
template <real Real = double>
struct staircase_pareto : detail::checked_law<detail::staircase_pareto_formulas<Real>> {
  explicit staircase_pareto(const staircase_pareto_parameters<Real>& p)
      : staircase_pareto::checked_law(detail::staircase_pareto_formulas<Real>(p)) {}
};

}  // namespace ruin
