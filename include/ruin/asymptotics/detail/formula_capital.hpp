// From a formula, as a function of the capital, to the capital and the shortfall that meet a target.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/models/book.hpp>

namespace ruin::detail {

template <real Real, std::invocable<Real> Formula>
asymptotic_capital<Real> capital_by(const Formula& formula, const Real& target) {
  using std::log;
  using value = Real;
  const auto start = formula(value(0));
  if (start.theorem == certain_ruin) reject_certain_ruin();
  if (start.value <= target) return asymptotic_capital<value>{0, 0, start.theorem};

  const auto surplus = [&](const value& u) -> value { return log(target / formula(u).value); };
  const value capital = positive_crossing(surplus, value(1), value(16 * epsilon<value>()));
  check(is_finite(capital), "required_capital", "target", target, "be met by a capital below 1e307");
  const auto there = formula(capital);
  const value elasticity = (surplus(capital * value(1.001)) - surplus(capital)) * 1000;
  const value relative =
      there.value > 0 && elasticity > 0 ? value(there.quadrature_error / there.value / elasticity) : 0;
  return asymptotic_capital<value>{capital, capital * (relative + 16 * epsilon<value>()), there.theorem};
}

/// Turns the capital that meets the target into the shortfall.
template <real Real, std::invocable<Real> Formula>
asymptotic_capital<Real> add_excess(asymptotic_capital<Real> found, const Formula& formula, const Real& target) {
  using value = Real;
  // Where the formula has so many digits, its error is that part of the integral; below, it is a small part of one.
  const value least = target * epsilon<value>();
  value relative = 0;
  const auto falling = [&](const value& u) -> value {
    const auto there = formula(u);
    relative = std::max<value>(relative, there.quadrature_error / std::max<value>(there.value, least));
    return there.value;
  };
  const estimate<value> area = integrate_falling<value>(falling, found.value, infinity<value>(), {});
  if (!(converged(area) || area.error <= 100 * relative * area.value)) {
    fail_to_converge("expected_shortfall", "the integral of the formula", value(found.value + area.value / target),
                     value(area.error / target));
  }
  found.value += area.value / target;
  found.quadrature_error += is_finite(area.value) ? value((area.error + relative * area.value) / target) : value(0);
  return found;
}

/// Of a loss with no mean.
template <real Real, std::invocable<Real> Formula>
asymptotic_capital<Real> infinite_by(const Formula& formula) {
  const std::string_view name = formula(Real(0)).theorem;
  if (name == certain_ruin) reject_certain_ruin();
  return {infinity<Real>(), 0, name};
}

}  // namespace ruin::detail
