#pragma once

#include <cmath>
#include <concepts>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct uniform_parameters {
  Real lower = detail::missing<Real>();
  Real upper = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct uniform_formulas {
  using tail_class = tail::unclassified;

  explicit uniform_formulas(const uniform_parameters<Real>& p) : parameters(p) {
    check_finite("uniform", "lower", p.lower);
    check_finite("uniform", "upper", p.upper);
    check(p.upper > p.lower, "uniform", "upper", p.upper, "be above lower, which is " + text(p.lower));
    check_finite("uniform", "upper - lower", width());
  }

  [[nodiscard]] bounds<Real> support() const { return {parameters.lower, parameters.upper}; }
  [[nodiscard]] Real survival(const Real& x) const { return (parameters.upper - x) / width(); }
  [[nodiscard]] Real cdf(const Real& x) const { return (x - parameters.lower) / width(); }
  [[nodiscard]] Real pdf(const Real& /*x*/) const { return 1 / width(); }
  [[nodiscard]] Real quantile(const Real& p) const { return point(p, 1 - p); }
  [[nodiscard]] Real inverse_survival(const Real& q) const { return point(1 - q, q); }
  [[nodiscard]] Real mean() const { return parameters.lower / 2 + parameters.upper / 2; }
  [[nodiscard]] Real limited_mean(const Real& x) const { return x - (x - parameters.lower) * cdf(x) / 2; }
  [[nodiscard]] Real stop_loss(const Real& x) const { return (parameters.upper - x) * survival(x) / 2; }

  [[nodiscard]] Real log_survival(const Real& x) const {
    using std::log1p;
    return -log1p((x - parameters.lower) / (parameters.upper - x));
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    using std::exp;
    using std::expm1;
    return point(-expm1(-hazard), exp(-hazard));
  }

  void hazards(std::span<double> values) const requires std::same_as<Real, double> {
    vector_map(values, [p = parameters](double x) {
      return select(x < p.upper, kernel::log1p_positive((x - p.lower) / (p.upper - x)), infinity());
    });
  }

  void inverse_hazards(std::span<double> values) const requires std::same_as<Real, double> {
    row_map(values, [p = parameters, length = width()](const auto& hazard)
                        RUIN_DETAIL_INLINED { return lesser(p.lower - length * kernel::expm1(-hazard), p.upper); });
  }

  uniform_parameters<Real> parameters;

 private:
  Real width() const { return parameters.upper - parameters.lower; }

  /// Measured from the nearer end.
  Real point(const Real& below, const Real& above) const {
    return below < above ? Real(parameters.lower + width() * below) : Real(parameters.upper - width() * above);
  }
};

}  // namespace detail

/// A constant density between `lower` and `upper`.
template <real Real = double>
struct uniform : detail::checked_law<detail::uniform_formulas<Real>> {
  explicit uniform(const uniform_parameters<Real>& p) : uniform::checked_law(detail::uniform_formulas<Real>(p)) {}
};

}  // namespace ruin
