#pragma once

#include <cmath>
#include <concepts>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct frechet_parameters {
  Real shape = detail::missing<Real>();
  Real scale = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct frechet_formulas {
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit frechet_formulas(const frechet_parameters<Real>& p) : parameters(p) {
    check_positive("frechet", "shape", p.shape);
    check_positive("frechet", "scale", p.scale);
  }

  [[nodiscard]] Real tail_index() const { return parameters.shape; }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::expm1;
    return -expm1(-power(x));
  }

  [[nodiscard]] Real log_survival(const Real& x) const {
    const Real t = power(x);
    return t < epsilon<Real>() ? log_power(x) : log1m_exp(t);
  }

  [[nodiscard]] Real cdf(const Real& x) const {
    using std::exp;
    return exp(-power(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    using std::exp;
    using std::log;
    const Real t = power(x);
    return is_finite(t) ? Real(parameters.shape * exp(log_power(x) - t - log(x))) : Real(0);
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    using std::log;
    const Real t = -log1m_exp(hazard);
    return scaled_exp(Real((t < epsilon<Real>() ? hazard : Real(-log(t))) / parameters.shape), parameters.scale);
  }

  [[nodiscard]] Real mean() const {
    return parameters.shape > 1 ? Real(parameters.scale * boost::math::tgamma(order(), math_policy()))
                                : infinity<Real>();
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    if (parameters.shape < 1.001) return integrate_power_tail(*this, Real(0), parameters.scale, x);
    const Real t = power(x);
    return t < epsilon<Real>() ? Real(mean() - stop_loss(x))
                               : Real(mean() * gamma_survival(order(), t) + x * survival(x));
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    if (parameters.shape <= 1) return infinity<Real>();
    const Real t = power(x);
    if (t < epsilon<Real>()) return scaled_exp(log_power(x), x) / (parameters.shape - 1);
    return mean() * gamma_cdf(order(), t) - x * survival(x);
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    vector_log_ratio(x, parameters.scale, parameters.shape);
    vector_map(x, [](double y) { return select(y > 40, y, other_side(kernel::exp(-y))); });
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    vector_map(hazard, [](double h) { return select(h > 40, h, -kernel::log(other_side(h))); });
    vector_exp(hazard, {.scale = 1 / parameters.shape}, {.scale = parameters.scale});
  }

  frechet_parameters<Real> parameters;

 private:
  /// -log(1 - e^-h), which turns -log cdf into -log S and back.
  RUIN_DETAIL_INLINE static double other_side(double h) { return kernel::log1p_positive(1 / kernel::expm1(h)); }

  /// The shape of the gamma law that the moments come from.
  Real order() const { return (parameters.shape - 1) / parameters.shape; }
  Real log_power(const Real& x) const { return -parameters.shape * log_ratio(x, parameters.scale); }

  Real power(const Real& x) const {
    using std::exp;
    return exp(log_power(x));
  }
};

}  // namespace detail

/// The inverse Weibull law: P(X <= x) = exp(-(x / scale)^-shape).
template <real Real = double>
struct frechet : detail::checked_law<detail::frechet_formulas<Real>> {
  explicit frechet(const frechet_parameters<Real>& p) : frechet::checked_law(detail::frechet_formulas<Real>(p)) {}
};

}  // namespace ruin
