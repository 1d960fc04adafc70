#pragma once

#include <ruin/laws/burr.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct log_logistic_parameters {
  Real shape = detail::missing<Real>();
  Real scale = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct log_logistic_formulas : nested_power<Real> {
  explicit log_logistic_formulas(const log_logistic_parameters<Real>& p)
      : nested_power<Real>({.shape1 = 1, .shape2 = p.shape, .scale = p.scale}), parameters(p) {
    check_positive("log_logistic", "shape", p.shape);
    check_positive("log_logistic", "scale", p.scale);
  }

  log_logistic_parameters<Real> parameters;
};

}  // namespace detail

/// S(x) = 1 / (1 + (x / scale)^shape).
template <real Real = double>
struct log_logistic : detail::checked_law<detail::log_logistic_formulas<Real>> {
  explicit log_logistic(const log_logistic_parameters<Real>& p)
      : log_logistic::checked_law(detail::log_logistic_formulas<Real>(p)) {}
};

}  // namespace ruin
