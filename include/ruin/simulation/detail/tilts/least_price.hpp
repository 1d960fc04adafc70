// The price on each claim that makes the bound of a counted horizon least.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <utility>

namespace ruin::detail {

struct priced_bound {
  double price, value;
};

/// Over prices of 0 or more, for a convex bound that may have kinks, or start infinite. It steps out from `guess`, and
/// then takes golden sections. Each value is costly, and any price gives a true bound, so it stops early.
template <on_demand = void>
priced_bound least_price(real_function<double> bound, double guess, double step) {
  constexpr double section = 0.381966, slack = 0.02, highest = 700;
  const auto at = [&](double price) { return priced_bound{price, bound(price)}; };
  priced_bound best = at(guess), high = at(guess + step), low = best;
  for (; !(high.value > best.value); high = at(high.price + (step *= 2))) {
    if (high.price > highest) return high;
    low = std::exchange(best, high);
  }
  while (low.price == best.price && best.price > 0) {
    low = at(std::max(0.0, best.price - step));
    step *= 2;
    if (low.value < best.value) high = std::exchange(best, low);
  }
  for (int round = 0; round < 60 && std::max(low.value, high.value) > best.value + slack; ++round) {
    const bool above = high.price - best.price > best.price - low.price;
    const priced_bound tried = at(best.price + section * ((above ? high : low).price - best.price));
    if (tried.value < best.value) {
      (above ? low : high) = std::exchange(best, tried);
    } else {
      (above ? high : low) = tried;
    }
  }
  return best;
}

}  // namespace ruin::detail
