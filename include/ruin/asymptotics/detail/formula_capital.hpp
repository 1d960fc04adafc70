// From a formula, as a function of the capital, to the capital and the shortfall that meet a target.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/asymptotics/detail/interpolated_formula.hpp>
#endif

namespace ruin::detail {

/// The search starts from `guess`, if that is positive.
template <real Real>
asymptotic_capital<Real> capital_by(formula_ref<Real> formula, const Real& target, const Real& guess = 0) {
  using std::log;
  using value = Real;
  const auto start = formula(value(0));
  if (start.value <= target) return asymptotic_capital<value>{0, 0, start.theorem};

  const auto surplus = [&](const value& u) -> value { return log(target / formula(u).value); };
  const value capital = positive_crossing(surplus, guess > 0 ? guess : value(1), value(16 * epsilon<value>()));
  check(is_finite(capital), "required_capital", "target", target, "be met by a capital below 1e307");
  const auto there = formula(capital);
  const value elasticity = (surplus(capital * value(1.001)) - surplus(capital)) * 1000;
  const value relative =
      there.value > 0 && elasticity > 0 ? value(there.quadrature_error / there.value / elasticity) : 0;
  return asymptotic_capital<value>{capital, capital * (relative + 16 * epsilon<value>()), there.theorem};
}

/// Adds the integral of the formula from the capital on, over the target.
template <real Real>
asymptotic_capital<Real> add_integral(asymptotic_capital<Real> found, formula_ref<Real> formula, const Real& target) {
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

/// Turns the capital that meets the target into the shortfall. `limit` is a formula that costs no more, and to which
/// this one tends at large capitals; it may be the same one.
template <real Real>
asymptotic_capital<Real> add_excess(const asymptotic_capital<Real>& capital, formula_ref<Real> formula,
                                    [[maybe_unused]] formula_ref<Real> limit, const Real& target) {
  if constexpr (std::same_as<Real, double>) {
    return add_integral<Real>(capital, interpolated(formula, limit, capital.value), target);
  } else {
    return add_integral(capital, formula, target);
  }
}

/// The shortfall of a loss with no mean.
template <real Real>
asymptotic_capital<Real> infinite_by(formula_ref<Real> formula) {
  return {infinity<Real>(), 0, formula(Real(0)).theorem};
}

RUIN_DETAIL_COMPILED_ELSEWHERE(capital_by<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(add_excess<double>);

}  // namespace ruin::detail
