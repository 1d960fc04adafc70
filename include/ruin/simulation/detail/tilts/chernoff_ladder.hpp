// Tilts from a cumulant function. With K(theta) the largest log E exp(theta Y(t)) over the horizon,
//
//   P(Y ever passes v) <= exp(-(theta v - K(theta))),   (1)
//
// and the theta that makes (1) least is the tilt that leads to v. Two tilts draw much the same paths if their
// Bhattacharyya distance,
//
//   (K(a) + K(b)) / 2 - K((a + b) / 2),   (2)
//
// is small. Spacing a ladder by (2) makes it fine near a singularity of K and coarse where K is straight.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <vector>

namespace ruin::detail {

struct cumulant_point {
  double theta = 0;
  double value = 0;  ///< K.
};

/// The next point of a ladder: for a normal Y, about one standard deviation on. Empty if K stays straight up to `most`,
/// as where Y is bounded. `step` is a first guess.
template <on_demand = void>
std::optional<cumulant_point> next_rung(real_function<double> cumulant, const cumulant_point& from, double step,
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
      step *= 2, middle = end, end = cumulant(from.theta + step);
    } else if (too_short == 0) {
      step /= 2, end = middle, middle = cumulant(from.theta + step / 2);
    } else {
      // K may jump to infinity. Then the last finite point is as far as the ladder goes.
      const bool jump = too_long - too_short < 1e-12 * (from.theta + step);
      step = jump ? too_short : (too_short + too_long) / 2;
      middle = cumulant(from.theta + step / 2), end = cumulant(from.theta + step);
      if (jump) break;
    }
  }
  if (!is_finite(end) || !(from.theta + step > from.theta * (1 + 1e-12))) return std::nullopt;
  return cumulant_point{from.theta + step, end};
}

/// The lines (1) of neighbouring tilts cross where one takes over from the other. `scale` is a first guess at theta.
template <on_demand = void>
tilt_ladder chernoff_ladder(real_function<double> cumulant, const ladder_request& request, double scale) {
  constexpr std::size_t most_rungs = 80;
  constexpr double strongest = 1e4;  // In units of the first guess.
  tilt_ladder ladder;
  std::optional<cumulant_point> here = next_rung(cumulant, {}, scale, strongest * scale);
  if (!here) return {.start = cumulant(scale) / scale};
  ladder.start = here->value / here->theta;
  double step = here->theta;
  for (std::size_t spare = 0; spare <= request.spare && ladder.rungs.size() < most_rungs;) {
    const std::optional<cumulant_point> next = next_rung(cumulant, *here, step, strongest * scale);
    // The last rung serves all that Y can reach.
    step = next ? next->theta - here->theta : here->theta;
    const double further = next ? next->value : cumulant(here->theta + step);
    const double before = ladder.rungs.empty() ? ladder.start : ladder.rungs.back().level;
    const double level = std::max(before, is_finite(further) ? (further - here->value) / step : request.level);
    ladder.rungs.push_back({{.theta = here->theta, .cut = request.cut, .variant = request.variant},
                            level,
                            here->theta * level - here->value});
    if (!next) break;
    if (level >= request.level || ladder.rungs.back().rarity >= request.rarity) ++spare;
    here = next;
  }
  return ladder;
}

}  // namespace ruin::detail
