#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/shifted_power.hpp>

namespace ruin {

template <real Real = double>
struct generalized_pareto_parameters {
  Real shape = detail::missing<Real>();
  Real scale = detail::missing<Real>();
  Real location = 0;
};

namespace detail {

template <real Real>
struct generalized_pareto_formulas : shifted_power<Real> {
  explicit generalized_pareto_formulas(const generalized_pareto_parameters<Real>& p)
      : shifted_power<Real>(1 / p.shape, p.scale / p.shape, p.location), parameters(p) {
    check_positive("generalized_pareto", "shape", p.shape);
    check_positive("generalized_pareto", "scale", p.scale);
    check_finite("generalized_pareto", "location", p.location);
    check_positive("generalized_pareto", "1 / shape", Real(1 / p.shape));
    check_positive("generalized_pareto", "scale / shape", Real(p.scale / p.shape));
  }

  generalized_pareto_parameters<Real> parameters;
};

}  // namespace detail

/// S(x) = (1 + shape (x - location) / scale)^(-1 / shape) for x >= location. The shape is positive.
template <real Real = double>
struct generalized_pareto : detail::checked_law<detail::generalized_pareto_formulas<Real>> {
  explicit generalized_pareto(const generalized_pareto_parameters<Real>& p)
      : generalized_pareto::checked_law(detail::generalized_pareto_formulas<Real>(p)) {}
};

}  // namespace ruin
