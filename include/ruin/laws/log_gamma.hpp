#pragma once

#include <cmath>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct log_gamma_parameters {
  Real shapelog = detail::missing<Real>();
  Real ratelog = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct log_gamma_formulas {
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit log_gamma_formulas(const log_gamma_parameters<Real>& p) : parameters(p) {
    check_positive("log_gamma", "shapelog", p.shapelog);
    check_positive("log_gamma", "ratelog", p.ratelog);
  }

  [[nodiscard]] bounds<Real> support() const { return {1, infinity<Real>()}; }
  [[nodiscard]] Real tail_index() const { return parameters.ratelog; }
  [[nodiscard]] Real survival(const Real& x) const { return gamma_survival(parameters.shapelog, score(x)); }
  [[nodiscard]] Real log_survival(const Real& x) const { return gamma_log_survival(parameters.shapelog, score(x)); }
  [[nodiscard]] Real cdf(const Real& x) const { return gamma_cdf(parameters.shapelog, score(x)); }
  [[nodiscard]] Real pdf(const Real& x) const {
    return parameters.ratelog * gamma_pdf(parameters.shapelog, score(x)) / x;
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    using std::exp;
    return exp(gamma_inverse_hazard(parameters.shapelog, hazard) / parameters.ratelog);
  }

  [[nodiscard]] Real mean() const {
    using std::exp;
    using std::log1p;
    return parameters.ratelog > 1 ? Real(exp(parameters.shapelog * log1p(1 / (parameters.ratelog - 1))))
                                  : infinity<Real>();
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    if (!(mean() < 1e100)) return 1 + integrate_power_tail(*this, Real(1), Real(2), x);
    return mean() * gamma_cdf(parameters.shapelog, tilted_score(x)) + scaled_exp(log_survival(x), x);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    using std::log;
    if (!is_finite(mean())) return mean();
    const Real& shape = parameters.shapelog;
    const Real tilted = tilted_score(x), edge = scaled_exp(log_survival(x), x);
    if (!is_in_gamma_tail(shape, tilted)) return mean() * gamma_survival(shape, tilted) - edge;
    // The same difference, with the factor that its terms share taken out.
    const Real excess = gamma_mean_excess(shape, tilted);
    return edge * (log(x) + (gamma_mean_excess(shape, score(x)) - excess)) / (tilted - shape + excess);
  }

  log_gamma_parameters<Real> parameters;

 private:
  Real score(const Real& x) const {
    using std::log;
    return parameters.ratelog * log(x);
  }

  /// Weighting by x lowers the rate by 1.
  Real tilted_score(const Real& x) const {
    using std::log;
    return (parameters.ratelog - 1) * log(x);
  }
};

}  // namespace detail

/// log X is gamma, so X >= 1. The tail is x^-ratelog times a power of log x.
template <real Real = double>
struct log_gamma : detail::checked_law<detail::log_gamma_formulas<Real>> {
  explicit log_gamma(const log_gamma_parameters<Real>& p)
      : log_gamma::checked_law(detail::log_gamma_formulas<Real>(p)) {}
};

}  // namespace ruin
