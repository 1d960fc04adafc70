#pragma once

#include <cmath>
#include <concepts>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct exponential_parameters {
  Real rate = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct exponential_formulas {
  using tail_class = tail::unclassified;

  explicit exponential_formulas(const exponential_parameters<Real>& p) : parameters(p) {
    check_positive("exponential", "rate", p.rate);
  }

  [[nodiscard]] Real log_survival(const Real& x) const { return -parameters.rate * x; }
  [[nodiscard]] Real pdf(const Real& x) const { return parameters.rate * survival(x); }
  [[nodiscard]] Real inverse_hazard(const Real& hazard) const { return hazard / parameters.rate; }
  [[nodiscard]] Real mean() const { return 1 / parameters.rate; }
  [[nodiscard]] Real stop_loss(const Real& x) const { return survival(x) / parameters.rate; }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    using std::expm1;
    const Real hazard = parameters.rate * x;
    return hazard < epsilon<Real>() ? x : Real(-expm1(-hazard) / parameters.rate);
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    vector_affine(x, {.scale = parameters.rate});
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    vector_affine(hazard, {.scale = mean()});
  }

  exponential_parameters<Real> parameters;
};

}  // namespace detail

/// S(x) = exp(-rate x).
template <real Real = double>
struct exponential : detail::checked_law<detail::exponential_formulas<Real>> {
  explicit exponential(const exponential_parameters<Real>& p)
      : exponential::checked_law(detail::exponential_formulas<Real>(p)) {}
};

}  // namespace ruin
