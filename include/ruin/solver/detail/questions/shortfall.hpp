// The expected shortfall is the least, over x, of x + (integral of psi from x on) / target. The least is at the
// capital, and the slope is 1 - psi(x) / target, so the capital needs only half the digits unless psi jumps there.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/questions/capitals.hpp>
#include <ruin/solver/detail/questions/curve_area.hpp>

namespace ruin::detail {

template <on_demand>
solver_result solve_shortfall(const posed_problem& problem, double target, const solver& options, bool infinite) {
  if (problem.known_probability) return {};
  if (infinite) return {infinity(), 0};
  // From the far end of the capital's error, where the slope is at most 1.
  const auto excess = [&](const crossing& at) {
    return 2 * at.error * std::clamp(1 - at.least_psi / target, 0.0, 1.0);
  };
  crossing capital = best_crossing(problem, target, {std::sqrt(options.tolerance) / 20, options.threads});
  if (!(excess(capital) <= options.tolerance / 8 * capital.place))
    capital = best_crossing(problem, target, {options.tolerance / 16, options.threads});
  if (!is_finite(capital.error))
    miss_tolerance("the expected shortfall", {capital.place * problem.unit, infinity()}, infinity(), options);
  const double from = capital.place + capital.error;
  const estimate<double> area =
      solve_area(problem, {from, 0.7 * options.tolerance, target * from + least_relative_probability,
                           thread_count("solver", options.threads)});
  const solver_result found{
      (from + area.value / target) * problem.unit,
      (excess(capital) + area.error / target + 4 * epsilon() * (from + (from > 0 ? problem.origin : 0))) *
          problem.unit};
  const double reached = found.error / (found.value + least_relative_probability * problem.unit / target);
  if (!(reached <= options.tolerance)) miss_tolerance("the expected shortfall", found, reached, options);
  return found;
}

}  // namespace ruin::detail
