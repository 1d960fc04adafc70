// What the moments of a discount factor say of how fast discounts fade.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <string>
#include <string_view>

namespace ruin::detail {

template <complete_law Law>
bool is_bounded_factor(const Law& factor) {
  return factor.support().lower > 0 && is_finite(factor.support().upper);
}

/// Names the end of the support that fails, with the rule for that end.
template <complete_law Law>
void check_bounded_factor(std::string_view who, const Law& factor, std::string_view least_rule,
                          std::string_view greatest_rule) {
  const bounds<real_of<Law>> ends = factor.support();
  check(ends.lower > 0, who, "the least discount factor", ends.lower, least_rule);
  check(is_finite(ends.upper), who, "the greatest discount factor", ends.upper, greatest_rule);
}

/// Beyond doubt, so that the moment's geometric series has a sum.
template <real Real>
bool below_one(const estimate<Real>& moment) {
  return moment.value + 4 * moment.error < 1;
}

/// E factor^power, for a formula whose terms grow by that from each period to the next.
template <real Real>
struct factor_moment : estimate<Real> {
  Real power;
  std::string_view who;
  std::string_view otherwise;  ///< What a message says after the rule: what goes wrong, and what to use instead.

  void require(bool holds, std::string_view rule) const {
    if (!holds) reject(who, "E factor^" + text(power), this->value, std::string(rule).append(otherwise));
  }
};

/// Checks that such terms have a finite sum over the horizon.
template <complete_law Law, discrete_horizon Horizon>
factor_moment<real_of<Law>> summable_moment(std::string_view who, const Law& factor, const real_of<Law>& power,
                                            [[maybe_unused]] const Horizon& until, std::string_view otherwise) {
  factor_moment<real_of<Law>> moment{law_moment(factor, power), power, who, otherwise};
  if constexpr (ever_horizon<Horizon>) {
    moment.require(below_one(moment), "be below 1 on the horizon ever");
  } else {
    moment.require(is_finite(moment.value) || until.count() < 2, "be finite, and a higher moment too");
  }
  return moment;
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
