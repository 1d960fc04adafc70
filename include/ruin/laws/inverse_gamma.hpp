#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct inverse_gamma_parameters {
  Real shape = detail::missing<Real>();
  Real scale = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct inverse_gamma_formulas {
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit inverse_gamma_formulas(const inverse_gamma_parameters<Real>& p) : parameters(p) {
    check_positive("inverse_gamma", "shape", p.shape);
    check_positive("inverse_gamma", "scale", p.scale);
  }

  [[nodiscard]] Real tail_index() const { return parameters.shape; }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return is_far(x) ? Real(exp(log_survival(x))) : gamma_cdf(parameters.shape, inverse(x));
  }

  [[nodiscard]] Real log_survival(const Real& x) const {
    if (!is_far(x)) return gamma_log_cdf(parameters.shape, inverse(x));
    return -parameters.shape * log_ratio(x, parameters.scale) - log_factorial();
  }

  [[nodiscard]] Real cdf(const Real& x) const {
    using std::expm1;
    return is_far(x) ? Real(-expm1(log_survival(x))) : gamma_survival(parameters.shape, inverse(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    if (x == 0) return 0;
    return parameters.shape * (is_far(x) ? survival(x) : gamma_pdf(Real(parameters.shape + 1), inverse(x))) / x;
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    const Real far = scaled_exp(Real((hazard - log_factorial()) / parameters.shape), parameters.scale);
    return is_far(far) ? far : Real(parameters.scale / gamma_inverse_hazard(parameters.shape, hazard, -1));
  }

  [[nodiscard]] Real mean() const {
    return parameters.shape > 1 ? Real(parameters.scale / (parameters.shape - 1)) : infinity<Real>();
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    if (parameters.shape < 1.001) return integrate_power_tail(*this, Real(0), parameters.scale, x);
    if (is_far(x)) return mean() - stop_loss(x);
    return mean() * gamma_survival(Real(parameters.shape - 1), inverse(x)) + x * survival(x);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    if (parameters.shape <= 1) return infinity<Real>();
    if (is_far(x)) return scaled_exp(log_survival(x), x) / (parameters.shape - 1);
    return std::max<Real>((mean() - x) * survival(x) + mean() * gamma_pdf(parameters.shape, inverse(x)), 0);
  }

  inverse_gamma_parameters<Real> parameters;

 private:
  Real inverse(const Real& x) const { return x > 0 ? Real(parameters.scale / x) : infinity<Real>(); }
  Real log_factorial() const { return boost::math::lgamma(Real(parameters.shape + 1), math_policy()); }

  /// Whether the tail is a power to the last place. Further out, scale / x would underflow.
  bool is_far(const Real& x) const { return inverse(x) < epsilon<Real>(); }
};

}  // namespace detail

/// scale / X is gamma with this shape and rate 1. The tail index is the shape.
template <real Real = double>
struct inverse_gamma : detail::checked_law<detail::inverse_gamma_formulas<Real>> {
  explicit inverse_gamma(const inverse_gamma_parameters<Real>& p)
      : inverse_gamma::checked_law(detail::inverse_gamma_formulas<Real>(p)) {}
};

}  // namespace ruin
