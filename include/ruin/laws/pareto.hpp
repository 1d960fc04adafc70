#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/shifted_power.hpp>

namespace ruin {

template <real Real = double>
struct pareto_parameters {
  Real shape = detail::missing<Real>();
  Real minimum = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct pareto_formulas : shifted_power<Real> {
  explicit pareto_formulas(const pareto_parameters<Real>& p)
      : shifted_power<Real>(p.shape, p.minimum, p.minimum), parameters(p) {
    check_positive("pareto", "shape", p.shape);
    check_positive("pareto", "minimum", p.minimum);
  }

  pareto_parameters<Real> parameters;
};

}  // namespace detail

/// Pareto of the first kind: S(x) = (x / minimum)^-shape for x >= minimum.
template <real Real = double>
struct pareto : detail::checked_law<detail::pareto_formulas<Real>> {
  explicit pareto(const pareto_parameters<Real>& p) : pareto::checked_law(detail::pareto_formulas<Real>(p)) {}
};

}  // namespace ruin
