#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/shifted_power.hpp>

namespace ruin {

template <real Real = double>
struct lomax_parameters {
  Real shape = detail::missing<Real>();
  Real scale = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct lomax_formulas : shifted_power<Real> {
  explicit lomax_formulas(const lomax_parameters<Real>& p) : shifted_power<Real>(p.shape, p.scale, 0), parameters(p) {
    check_positive("lomax", "shape", p.shape);
    check_positive("lomax", "scale", p.scale);
  }

  lomax_parameters<Real> parameters;
};

}  // namespace detail

/// Pareto of the second kind: S(x) = (1 + x / scale)^-shape for x >= 0.
template <real Real = double>
struct lomax : detail::checked_law<detail::lomax_formulas<Real>> {
  explicit lomax(const lomax_parameters<Real>& p) : lomax::checked_law(detail::lomax_formulas<Real>(p)) {}
};

}  // namespace ruin
