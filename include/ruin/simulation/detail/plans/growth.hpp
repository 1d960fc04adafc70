// What negative interest adds to a plan.
#pragma once

#include <cmath>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>

namespace ruin::detail {

/// For a horizon in time.
inline void add_growth(path_plan& plan, double interest) {
  if (interest < 0) plan.growth = {.rate = -interest, .log_discount = -interest * plan.end};
}

/// For a counted horizon. `log_chance_after` bounds the chance that one of its claims comes after a time.
template <on_demand = void>
void add_counted_growth(path_plan& plan, double interest, real_function<double> log_chance_after) {
  constexpr double most_lost = 1e-4, nearly_all = 0.9;
  const double cut = std::min(most_log_growth / -interest, 1e300), lost = std::exp(log_chance_after(cut));
  if (lost > most_lost) {
    reject("simulation", "interest", interest,
           "keep interest * time above " + text(-most_log_growth) +
               " up to the last claim, or the growth of discounted amounts overflows: use fewer claims, or "
               "ruin::within(T)");
  }
  const double wanted = nearly_all * plan.claims_until(infinity());
  const double usual_end = positive_crossing([&](double t) { return plan.claims_until(t) - wanted; }, 1.0, 0.05);
  plan.growth = {.rate = -interest, .log_discount = -interest * std::min(usual_end, cut), .cut = cut, .lost = lost};

  // Long waits give the control a power tail. It is of use only if its variance can be estimated.
  for (path_plan::stream& stream : plan.streams) {
    stream.moment = [plain = stream.moment, lost, claims = plan.claims_until(infinity())](double power) {
      if (!is_finite(plain(4 * power).value)) return estimate<double>{infinity(), 0};
      const estimate<double> found = plain(power);
      // What the cut takes from it, by Cauchy and Schwarz.
      return estimate<double>{found.value, found.error + std::sqrt(lost * (1 + claims) * plain(2 * power).value)};
    };
  }
}

}  // namespace ruin::detail
