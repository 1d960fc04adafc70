#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct weibull_parameters {
  Real shape = detail::missing<Real>();
  Real scale = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct weibull_formulas {
  using tail_class = tail::unclassified;
  static constexpr bool smooth_tail = true;

  explicit weibull_formulas(const weibull_parameters<Real>& p, const char* who = "weibull") : parameters(p) {
    check_positive(who, "shape", p.shape);
    check_positive(who, "scale", p.scale);
  }

  [[nodiscard]] Real log_survival(const Real& x) const { return -power(x, parameters.shape); }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    const Real tail = survival(x);
    return tail > 0 ? Real(parameters.shape * power(x, parameters.shape - 1) / parameters.scale * tail) : Real(0);
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    using std::pow;
    return parameters.scale * pow(hazard, order());
  }

  [[nodiscard]] Real mean() const {
    using std::exp;
    const Real factor = boost::math::tgamma(Real(1 + order()), math_policy());
    return is_finite(factor) ? Real(parameters.scale * factor) : Real(exp(log_mean()));
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    const Real hazard = -log_survival(x);
    if (hazard > order()) return mean() * gamma_cdf(order(), hazard);
    // The series of the same incomplete gamma function, for where the mean overflows or the hazard underflows.
    Real sum = 1;
    Real term = 1;
    for (int n = 1; term > epsilon<Real>() / 16 * sum; ++n) {
      term *= hazard / (order() + n);
      sum += term;
    }
    return x * survival(x) * sum;
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    using std::exp;
    const Real hazard = -log_survival(x);
    if (hazard < epsilon<Real>()) return mean() - x;
    const Real share = gamma_survival(order(), hazard);
    if (share > smallest_probability && is_finite(mean())) return mean() * share;
    return exp(log_mean() + gamma_log_survival(order(), hazard));
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    vector_log(x, {.scale = 1 / parameters.scale});
    vector_exp(x, {.scale = parameters.shape});
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    vector_log(hazard);
    vector_exp(hazard, {.scale = order()}, {.scale = parameters.scale});
  }

  weibull_parameters<Real> parameters;

 private:
  /// The shape of the gamma law that the moments come from.
  Real order() const { return 1 / parameters.shape; }

  Real log_mean() const {
    using std::log;
    return log(parameters.scale) + boost::math::lgamma(Real(1 + order()), math_policy());
  }

  /// (x / scale)^exponent, also where the ratio is out of range.
  Real power(const Real& x, const Real& exponent) const {
    using std::exp;
    using std::log;
    using std::pow;
    if (x == 0) return exponent < 0 ? infinity<Real>() : Real(exponent == 0 ? 1 : 0);
    const Real ratio = x / parameters.scale;
    if (is_finite(ratio) && ratio >= std::numeric_limits<Real>::min()) return pow(ratio, exponent);
    return exp(exponent * (log(x) - log(parameters.scale)));
  }
};

}  // namespace detail

/// S(x) = exp(-(x / scale)^shape), for any positive shape. It has no tail class: see heavy_weibull.
template <real Real = double>
struct weibull : detail::checked_law<detail::weibull_formulas<Real>> {
  explicit weibull(const weibull_parameters<Real>& p) : weibull::checked_law(detail::weibull_formulas<Real>(p)) {}
};

}  // namespace ruin
