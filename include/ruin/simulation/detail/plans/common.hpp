// What the plans of the continuous-time models share.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <ruin/models/book.hpp>
#include <ruin/simulation/detail/path_plan.hpp>
#include <ruin/simulation/detail/path_source.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>

namespace ruin::detail {

/// The interest that makes late claims fade.
inline double fading_interest(double interest) { return interest > 0 ? interest : 0; }

/// Within a factor of two, one more than the number of renewals by a time (Erickson's bound).
template <on_demand = void>
double rough_renewals(const any_law<>& waits, double time) {
  if (time == 0 || !is_finite(time)) return time + 1;
  const double limited = integrate_falling([&](double t) { return waits.survival(t); }, 0.0, time, {}).value;
  return time / limited;
}

/// A plan that still lacks its source and its streams. On the horizon `at`, the premium moves into its closing income.
template <on_demand = void>
RUIN_DETAIL_COLD path_plan start_plan(const any_law<>& claims, double& premium, double interest,
                                      const horizon_terms& until) {
  path_plan plan{.interest = fading_interest(interest), .end = until.end, .typical_claim = typical_amount(claims)};
  if (until.at_end) {
    const split_premium split = split_premium_of(premium, interest, at(until.end));
    premium = split.running;
    plan.closing_income = split.closing;
  }
  if (interest < 0 && !until.counted()) plan.growth = {.rate = -interest, .log_discount = -interest * until.end};
  return plan;
}

/// What negative interest adds on a counted horizon. `log_chance_after` bounds the chance that one of its claims comes
/// after a time.
template <on_demand = void>
RUIN_DETAIL_COLD void add_counted_growth(path_plan& plan, double interest, real_function<double> log_chance_after) {
  constexpr double most_lost = 1e-4;
  const double cut = std::min(most_log_growth / -interest, 1e300), lost = std::exp(log_chance_after(cut));
  if (lost > most_lost) {
    reject("simulation", "interest", interest,
           "keep interest * time above " + text(-most_log_growth) +
               " up to the last claim, or the growth of discounted amounts overflows: use fewer claims, or "
               "ruin::within(T)");
  }
  const double end = std::min(plan.source->usual_end(), cut);
  plan.growth = {.rate = -interest, .log_discount = -interest * end, .cut = cut, .lost = lost};

  // Long waits give the control a power tail. It is of use only if its variance can be estimated.
  for (path_plan::stream& stream : plan.streams) {
    stream.moment = [plain = stream.moment, lost, claims = plan.source->claims_until(infinity())](double power) {
      if (!is_finite(plain(4 * power).value)) return estimate<double>{infinity(), 0};
      const estimate<double> found = plain(power);
      // The second term is what the cut takes from it, by Cauchy and Schwarz.
      return estimate<double>{found.value, found.error + std::sqrt(lost * (1 + claims) * plain(2 * power).value)};
    };
  }
}

}  // namespace ruin::detail
