#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/period_schedule.hpp>
#include <vector>

namespace ruin::detail {

/// The mean sum of discount^power over n periods. As a control it is of use only if its variance can be estimated, and
/// otherwise it counts as infinite.
template <complete_law Law>
estimate<double> discount_sum(const Law& factor, double power, double n, double fading) {
  // The levels of a path that is cut at random gain weight by less than e^(this * fading * power) a period.
  constexpr double level_growth = 0.6;
  if (n == 1) return {1, 0};
  if (!has_moment_past(factor, 4 * power) ||
      (!is_finite(n) &&
       !(law_moment(factor, 2 * power).value < std::exp(-level_growth * fading * std::min(power, 2.0))))) {
    return {infinity(), 0};
  }
  const estimate<double> one = law_moment(factor, power);
  const double sum = one.value == 1 ? n : std::expm1(n * std::log(one.value)) / (one.value - 1);
  return {sum, sum * (one.value < 1 ? std::min(n, sum) : n) * one.error / one.value};
}

/// Paths are tilted until ordinary discounts have fallen by e^this. Tilted ones fall more slowly.
inline constexpr double tilted_fading = 5;

/// On the horizon `ever` the periods serve as the time, and the rate at which discounts fade as the interest.
template <multi_risk_type Model, discrete_horizon Horizon>
path_plan plan_paths(const Model& model, [[maybe_unused]] const Horizon& until) {
  double n = infinity(), fading = 0;
  if constexpr (ever_horizon<Horizon>) {
    fading = fading_rate("simulation", model.discount());
  } else {
    n = static_cast<double>(until.count());
  }
  if (n == 0) return {.known_probability = 0};
  const auto lines = static_cast<double>(model.lines());
  const auto moment = [factor = model.discount(), n, fading](double power) {
    return discount_sum(factor, power, n, fading);
  };

  path_plan paths{.interest = fading, .typical_claim = 0, .claims_until = [n, lines](double time) {
                    return lines * (is_finite(n) ? n : time + 1);
                  }};
  std::vector<line_kernel> kernels;
  period_terms terms{
      {}, outline_of(model.discount()), static_cast<std::int64_t>(fading > 0 ? 2 + tilted_fading / fading : n), fading};
  double premium = 0;
  model.for_each_line([&](const auto& each) {
    paths.streams.push_back(
        {[each](double x) { return each.claims().log_survival(x + each.premium()); }, moment, 1 / lines});
    paths.typical_claim = std::max(paths.typical_claim, typical_amount(each.claims()));
    kernels.push_back({law_kernel(each.claims()), each.link()});
    terms.lines.push_back({outline_of(each.claims()), each.premium(),
                           each.link().parameter() != 0 ? conditional_tail_of(each.link()) : conditional_tail()});
    premium += each.premium();
  });
  paths.make_schedule = [factor = law_kernel(model.discount()), kernels, premium, n](const schedule_tuning& tuning) {
    return make_period_schedule(factor, kernels, premium, n, tuning.tilted);
  };
  paths.make_tilts = [terms](const tilt_scope& scope) { return make_period_tilts(terms, scope); };
  return paths;
}

}  // namespace ruin::detail
