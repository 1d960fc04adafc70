// A rate function from a cumulant function. With K(theta) the largest log E exp(theta Y(t)) over the horizon,
// Chernoff's bound is
//
//   P(Y ever passes v) <= exp(-(theta v - K(theta))),   (1)
//
// The rate function I(v) is the largest theta v - K(theta), and the theta that gives it is the tilt that leads to v.
// Two tilts draw much the same paths if their Bhattacharyya distance,
//
//   (K(a) + K(b)) / 2 - K((a + b) / 2),   (2)
//
// is small. Spacing the tilts by (2) puts many near a singularity of K, and few where K is straight.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/simulation/detail/tilts/rate_function.hpp>
#include <utility>

namespace ruin::detail {

struct cumulant_point {
  double theta = 0;
  double value = 0;  ///< K.
};

/// The next tilt: for a normal Y, about one standard deviation on. Empty if K stays straight up to `most`,
/// as where Y is bounded. `step` is a first guess.
template <on_demand = void>
std::optional<cumulant_point> next_tilt(real_function<double> cumulant, const cumulant_point& from, double step,
                                        double most) {
  constexpr double least_distance = 0.07, most_distance = 0.3;
  constexpr int most_trials = 80;
  double too_short = 0, too_long = infinity();
  double middle = cumulant(from.theta + step / 2), end = cumulant(from.theta + step);
  for (int trial = 0; trial < most_trials; ++trial) {
    double distance = (from.value + end) / 2 - middle;
    // Just past a kink, K counts how often a rare state is entered. That must grow by steps too, though K is straight.
    if (from.theta > 0 && from.value < 1) distance = greater((end - 3 * from.value) * least_distance, distance);
    if (distance >= least_distance && distance <= most_distance) break;
    (distance < least_distance ? too_short : too_long) = step;
    if (!is_finite(too_long)) {
      if (from.theta + step > most) return std::nullopt;
      step *= 2;
      middle = std::exchange(end, cumulant(from.theta + step));
    } else if (too_short == 0) {
      step /= 2;
      end = std::exchange(middle, cumulant(from.theta + step / 2));
    } else {
      // K may jump to infinity. Then the last finite point is as far as the tilts go.
      const bool jump = too_long - too_short < 1e-12 * (from.theta + step);
      step = jump ? too_short : (too_short + too_long) / 2;
      middle = cumulant(from.theta + step / 2);
      end = cumulant(from.theta + step);
      if (jump) break;
    }
  }
  if (!is_finite(end) || !(from.theta + step > from.theta * (1 + 1e-12))) return std::nullopt;
  return cumulant_point{from.theta + step, end};
}

/// Each tilt gives a line theta v - K(theta), and neighbouring lines cross where a segment ends. `scale` is a first
/// guess at theta.
template <on_demand = void>
RUIN_DETAIL_COLD rate_function chernoff_rate_function(real_function<double> cumulant, const rate_request& request,
                                                      double scale) {
  constexpr std::size_t most_segments = 80;
  constexpr double strongest = 1e4;  // In units of the first guess.
  rate_function made;
  std::optional<cumulant_point> here = next_tilt(cumulant, {}, scale, strongest * scale);
  if (!here) return {.usual_level = cumulant(scale) / scale};
  made.usual_level = here->value / here->theta;
  double step = here->theta;
  for (std::size_t spare = 0; spare <= request.spare && made.segments.size() < most_segments;) {
    const std::optional<cumulant_point> next = next_tilt(cumulant, *here, step, strongest * scale);
    // The last segment serves all that Y can reach.
    step = next ? next->theta - here->theta : here->theta;
    const double further = next ? next->value : cumulant(here->theta + step);
    const double before = made.segments.empty() ? made.usual_level : made.segments.back().level;
    const double level = std::max(before, is_finite(further) ? (further - here->value) / step : request.level);
    made.segments.push_back({{.theta = here->theta, .cap = request.cap, .variant = request.variant},
                             level,
                             here->theta * level - here->value});
    if (!next) break;
    if (level >= request.level || made.segments.back().rarity >= request.rarity) ++spare;
    here = next;
  }
  return made;
}

}  // namespace ruin::detail
