// A Pareto tail whose local index swings for ever, once for each factor `period` in x:
//
//   -log S(x) = shape (y + amplitude sin(w y) / w),   y = log(x / minimum),   w = 2 pi / log(period).
//
// S(k x) / S(x) has no limit, so the tail is not regularly varying. The local index stays within
// shape (1 +- amplitude), which is extended regular variation, and so consistent variation.
#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct log_periodic_pareto_parameters {
  Real shape = detail::missing<Real>();
  Real minimum = detail::missing<Real>();
  Real amplitude = detail::missing<Real>();
  Real period = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct log_periodic_pareto_formulas {
  using tail_class = tail::extended_regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit log_periodic_pareto_formulas(const log_periodic_pareto_parameters<Real>& p) : parameters(p) {
    using std::log;
    check_positive("log_periodic_pareto", "shape", p.shape);
    check_positive("log_periodic_pareto", "minimum", p.minimum);
    check(p.amplitude >= 0 && p.amplitude < 1, "log_periodic_pareto", "amplitude", p.amplitude, "lie in [0, 1)");
    check(p.period > 1 && is_finite(p.period), "log_periodic_pareto", "period", p.period, "be finite and above 1");
    frequency = boost::math::constants::two_pi<Real>() / log(p.period);
  }

  [[nodiscard]] bounds<Real> support() const { return {parameters.minimum, infinity<Real>()}; }
  [[nodiscard]] bounds<Real> matuszewska_indices() const { return {parameters.shape, parameters.shape}; }

  [[nodiscard]] Real log_survival(const Real& x) const {
    using std::sin;
    const Real y = log_ratio(x, parameters.minimum);
    return -parameters.shape * (y + parameters.amplitude * sin(frequency * y) / frequency);
  }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    using std::cos;
    return parameters.shape * (1 + parameters.amplitude * cos(frequency * log_ratio(x, parameters.minimum))) / x *
           survival(x);
  }

  /// One period out, the tail is period^-shape times itself, so the integral is a geometric series.
  [[nodiscard]] Real stop_loss(const Real& x) const {
    using std::exp;
    using std::expm1;
    using std::log;
    if (parameters.shape <= 1) return infinity<Real>();
    const Real length = log(parameters.period), start = log_ratio(x, parameters.minimum);
    auto sum = scalar_panel_sum<Real>([&](const Real& step) -> Real {
      using std::sin;
      const Real y = start + step;
      return exp(y - parameters.shape * (y + parameters.amplitude * sin(frequency * y) / frequency));
    });
    sum.add(0, length);
    return parameters.minimum * sum.finish().value / -expm1((1 - parameters.shape) * length);
  }

  log_periodic_pareto_parameters<Real> parameters;
  Real frequency;
};

}  // namespace detail

template <real Real = double>
struct log_periodic_pareto : detail::checked_law<detail::log_periodic_pareto_formulas<Real>> {
  explicit log_periodic_pareto(const log_periodic_pareto_parameters<Real>& p)
      : log_periodic_pareto::checked_law(detail::log_periodic_pareto_formulas<Real>(p)) {}
};

}  // namespace ruin
