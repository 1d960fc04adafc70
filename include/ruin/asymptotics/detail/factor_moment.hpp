#pragma once

#include <cmath>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin::detail {

/// E factor^power, by parts.
template <complete_law Law>
estimate<real_of<Law>> factor_moment(const Law& factor, const real_of<Law>& power) {
  using std::pow;
  using value = real_of<Law>;
  auto sum =
      scalar_panel_sum<value>([&](const value& x) -> value { return power * pow(x, power - 1) * factor.survival(x); });
  add_between_cuts(sum, factor.support().lower, factor.support().upper, factor.breakpoints());
  const estimate<value> above = sum.finish();
  const value total = pow(factor.support().lower, power) + above.value;
  const estimate<value> result{total, above.error + 4 * epsilon<value>() * total};
  if (!converged(result)) fail_to_converge("multi_risk_model", "a moment of the discount", result.value, result.error);
  return result;
}

}  // namespace ruin::detail
