#pragma once

#include <algorithm>
#include <concepts>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct deterministic_parameters {
  Real value = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct deterministic_formulas {
  using tail_class = tail::unclassified;

  explicit deterministic_formulas(const deterministic_parameters<Real>& p) : parameters(p) {
    check_finite("deterministic", "value", p.value);
  }

  [[nodiscard]] bounds<Real> support() const { return {parameters.value, parameters.value}; }
  [[nodiscard]] Real survival(const Real& x) const { return x < parameters.value ? 1 : 0; }
  [[nodiscard]] Real pdf(const Real& /*x*/) const { return 0; }
  [[nodiscard]] Real inverse_hazard(const Real& /*hazard*/) const { return parameters.value; }
  [[nodiscard]] Real mean() const { return parameters.value; }
  [[nodiscard]] Real limited_mean(const Real& x) const { return std::min<Real>(x, parameters.value); }
  [[nodiscard]] Real stop_loss(const Real& x) const { return std::max<Real>(parameters.value - x, 0); }

  void hazards(std::span<double> values) const requires std::same_as<Real, double> {
    vector_map(values, [value = parameters.value](double x) { return select(x < value, 0, infinity()); });
  }

  void inverse_hazards(std::span<double> values) const requires std::same_as<Real, double> {
    std::fill(values.begin(), values.end(), parameters.value);
  }

  deterministic_parameters<Real> parameters;
};

}  // namespace detail

/// Always the same value.
template <real Real = double>
struct deterministic : detail::checked_law<detail::deterministic_formulas<Real>> {
  explicit deterministic(const deterministic_parameters<Real>& p)
      : deterministic::checked_law(detail::deterministic_formulas<Real>(p)) {}
};

}  // namespace ruin
