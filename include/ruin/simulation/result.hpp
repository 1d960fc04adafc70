#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/roots.hpp>

namespace ruin {
namespace detail {

/// How many standard deviations hold a normal variable with probability `level`.
inline double normal_reach(double level) {
  return positive_crossing([level](double z) { return 1 - level - std::erfc(z / std::numbers::sqrt2); }, 2.0);
}

template <bool Probability>
struct simulated {
  double value = 0;
  double standard_error = 0;
  std::int64_t paths = 0;
  /// False if the paths have not resolved the answer, missed the relative error asked for, or were cancelled.
  bool precision_reached = true;
  bool cancelled = false;

  /// A confidence interval, at a level such as 0.95.
  [[nodiscard]] bounds<double> interval(double level = 0.95) const {
    check_open_probability("interval", "level", level);
    const double z = normal_reach(level);
    // With no hit at all, or no miss, the binomial bound: about 3.7 / paths at 95 %.
    const double reach = (Probability && (value == 0 || value == 1) ? -std::log((1 - level) / 2) : z) * standard_error;
    return {std::max(0.0, value - reach), std::min(Probability ? 1.0 : infinity(), value + reach)};
  }
};

}  // namespace detail

/// A simulated probability.
struct simulation_result : detail::simulated<true> {};

/// A simulated capital.
struct simulation_capital : detail::simulated<false> {};

}  // namespace ruin
