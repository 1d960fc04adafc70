// The Lagrange multiplier on the number of claims that makes the bound of a counted horizon least.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <utility>

namespace ruin::detail {

struct dual_bound {
  double multiplier, value;
};

/// Over multipliers of 0 or more, for a convex bound that may have kinks, or start infinite. It steps out from `guess`,
/// and then takes golden sections. Each value is costly, and any multiplier gives a true bound, so it stops early.
template <on_demand = void>
dual_bound best_multiplier(real_function<double> bound, double guess, double step) {
  constexpr double section = 0.381966, slack = 0.02, highest = 700;
  const auto at = [&](double multiplier) { return dual_bound{multiplier, bound(multiplier)}; };
  dual_bound best = at(guess), high = at(guess + step), low = best;
  for (; !(high.value > best.value); high = at(high.multiplier + (step *= 2))) {
    if (high.multiplier > highest) return high;
    low = std::exchange(best, high);
  }
  while (low.multiplier == best.multiplier && best.multiplier > 0) {
    low = at(std::max(0.0, best.multiplier - step));
    step *= 2;
    if (low.value < best.value) high = std::exchange(best, low);
  }
  for (int round = 0; round < 60 && std::max(low.value, high.value) > best.value + slack; ++round) {
    const bool above = high.multiplier - best.multiplier > best.multiplier - low.multiplier;
    const dual_bound tried = at(best.multiplier + section * ((above ? high : low).multiplier - best.multiplier));
    if (tried.value < best.value) {
      (above ? low : high) = std::exchange(best, tried);
    } else {
      (above ? high : low) = tried;
    }
  }
  return best;
}

}  // namespace ruin::detail
