#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/laws/checked_law.hpp>
#include <vector>

namespace ruin::detail {

/// The power that the tail follows where a double can just hold it; infinite if the law has ended by then.
template <complete_law Law>
real_of<Law> deep_index(const Law& x) {
  using std::log;
  using value = real_of<Law>;
  if (is_finite(x.support().upper)) return infinity<value>();
  const value far = std::min<value>(x.inverse_hazard(600), 1e300), near = x.inverse_hazard(-x.log_survival(far) / 2);
  return far > near ? value((x.log_survival(near) - x.log_survival(far)) / log(far / near)) : infinity<value>();
}

template <complete_law Law>
bool has_moment_past(const Law& x, const real_of<Law>& power) {
  return deep_index(x) > power * (1 + 1e-9);
}

/// E X^power, for a law that is not negative, which may be infinite.
template <complete_law Law>
estimate<real_of<Law>> law_moment(const Law& x, const real_of<Law>& power) {
  using std::pow;
  using value = real_of<Law>;
  if (!has_moment_past(x, power)) return {infinity<value>(), 0};
  const auto [lower, upper] = x.support();
  std::vector<value> cuts = x.breakpoints();
  estimate<value> above;
  if (lower > 0 && is_finite(upper)) {
    auto by_parts =
        scalar_panel_sum<value>([&](const value& y) -> value { return power * pow(y, power - 1) * x.survival(y); });
    add_between_cuts(by_parts, lower, upper, cuts);
    above = by_parts.finish();
  } else {
    for (value& cut : cuts) cut = pow(cut, power);
    above = integrate_falling<value>([&](const value& y) -> value { return x.survival(pow(y, 1 / power)); },
                                     pow(lower, power), pow(upper, power), cuts);
  }
  const value total = pow(lower, power) + above.value;
  if (!is_finite(total)) return {infinity<value>(), 0};
  const estimate<value> result{total, above.error + 4 * epsilon<value>() * total};
  if (!converged(result)) fail_to_converge("law", "the moment of power " + text(power), result.value, result.error);
  return result;
}

}  // namespace ruin::detail
