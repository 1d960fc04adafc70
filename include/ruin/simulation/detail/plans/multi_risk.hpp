// The multi-risk model. On the horizon `ever` the periods serve as the time, and the rate at which discounts fade as
// the interest.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/path_source.hpp>
#include <ruin/simulation/detail/schedules/period_schedule.hpp>
#include <ruin/simulation/detail/schedules/tabulated_law.hpp>
#include <ruin/simulation/detail/tilts/period_tilts.hpp>
#include <utility>

namespace ruin::detail {

/// The mean sum of discount^power over n periods. As a control it is of use only if its variance can be estimated, and
/// otherwise it counts as infinite.
template <on_demand = void>
estimate<double> discount_sum(const any_law<>& factor, double power, double n, double fading) {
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

template <plan_needs Needs>
class period_source final : public path_source {
 public:
  period_source(discrete_terms terms, double fading) : terms_(std::move(terms)), fading_(fading) {}

  [[nodiscard]] double claims_until(double time) const override {
    return static_cast<double>(terms_.lines.size()) * (is_finite(terms_.periods) ? terms_.periods : time + 1);
  }

  [[nodiscard]] RUIN_DETAIL_COLD std::unique_ptr<schedule> make_schedule(const schedule_tuning& tuning) const override {
    discrete_terms drawn = terms_;
    drawn.factor = for_drawing<Needs.tables>(drawn.factor);
    for (discrete_terms::line& each : drawn.lines) each.claims = for_drawing<Needs.tables>(each.claims);
    return new_schedule<period_schedule<>>(drawn, tuning.tilted);
  }

  [[nodiscard]] std::unique_ptr<tilt_family> make_tilts(const tilt_scope& scope) const override {
    return new_tilts<period_tilts<>>(terms_, fading_, scope);
  }

 private:
  discrete_terms terms_;
  double fading_;
};

template <plan_needs Needs>
RUIN_DETAIL_COLD path_plan plan_periods(discrete_terms terms) {
  if (terms.periods == 0) return {.known_probability = 0};
  const double fading = is_finite(terms.periods) ? 0 : fading_rate("simulation", terms.factor);
  const discount_moments moments = [factor = terms.factor, n = terms.periods, fading](double power) {
    return discount_sum(factor, power, n, fading);
  };
  path_plan plan{.interest = fading, .typical_claim = 0};
  for (const discrete_terms::line& each : terms.lines) {
    plan.streams.push_back({each.claims, moments, 1 / static_cast<double>(terms.lines.size()), each.premium});
    plan.typical_claim = std::max(plan.typical_claim, typical_amount(each.claims));
  }
  plan.source = std::make_shared<const period_source<Needs>>(std::move(terms), fading);
  return plan;
}

}  // namespace ruin::detail
