// What the moments of a discount factor say of how fast discounts fade.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <string_view>

namespace ruin::detail {

template <complete_law Law>
bool is_bounded_factor(const Law& factor) {
  return factor.support().lower > 0 && is_finite(factor.support().upper);
}

/// Beyond doubt, so that the moment's geometric series has a sum.
template <real Real>
bool below_one(const estimate<Real>& moment) {
  return moment.value + 4 * moment.error < 1;
}

/// What stands for the interest on the horizon `ever`: by Markov's inequality, the chance that the discount of period n
/// is not yet small falls as e^(-2 rate n). A constant factor has -log(factor).
template <complete_law Law>
double fading_rate(std::string_view who, const Law& factor) {
  constexpr double highest_power = 2, ratio = 1.5;
  constexpr int powers = 24;
  double best = 0, power = highest_power;
  for (int k = 0; k < powers; ++k, power /= ratio) {
    const estimate<double> moment = law_moment(factor, power);
    const double rate = below_one(moment) ? -std::log(moment.value) / highest_power : 0;
    if (rate < best) break;
    best = rate;
  }
  if (best > 0) return best;
  const auto tail = [&](double t) { return factor.survival(std::exp(t)); };
  const auto head = [&](double t) { return factor.cdf(std::exp(-t)); };
  const double mean = integrate_falling<double>(tail, 0, infinity(), {}).value -
                      integrate_falling<double>(head, 0, infinity(), {}).value;
  reject(who, "the mean logarithm of the discount factor", std::abs(mean) < epsilon() ? 0 : mean,
         "be clearly negative on the horizon ever, or discounts do not fade: use ruin::periods(n)");
}

}  // namespace ruin::detail
