// Poisson arrivals at the mean rate, with a pace for each path.
#pragma once

#include <cstdint>
#include <limits>
#include <ruin/laws/scaled.hpp>
#include <ruin/simulation/detail/plans/renewal.hpp>

namespace ruin::detail {

template <mixed_type Model, continuous_horizon Horizon>
path_plan plan_paths(const Model& model, const Horizon& until) {
  const double end = end_time<double>(until), rate = model.arrivals().rates().mean();
  if (end == 0) return {.known_probability = 0};
  check(is_finite(rate), "simulation", "the mean rate", rate, "be finite: use ruin::solver");
  const auto waits = exponential({.rate = rate});
  const auto paces = scaled(model.arrivals().rates(), 1 / rate);
  const auto [running, closing] = split_premium_of(model.premium(), model.interest(), until);
  path_plan plan{.streams = {lazy_stream(model.claims(), [model, until] { return claim_measure(model, until); })},
                 .interest = fading_interest(model.interest()),
                 .end = end,
                 .closing_income = closing,
                 .typical_claim = typical_amount(model.claims()),
                 .claims_until = [rate](double time) { return 1 + rate * time; },
                 .make_schedule =
                     [model, waits, paces, premium = running](const schedule_tuning& tuning) {
                       const renewal_times<> times(law_kernel(waits), std::numeric_limits<std::int64_t>::max(),
                                                   tuning.tilted, law_kernel(paces));
                       return schedule_on(model, renewal_clock<>(times, premium, model.interest()), tuning);
                     },
                 .make_tilts =
                     [model, waits, paces, premium = running](const tilt_scope& scope) {
                       return make_renewal_tilts({.claims = outline_of(model.claims()),
                                                  .waits = outline_of(waits),
                                                  .premium = premium,
                                                  .interest = model.interest(),
                                                  .pairs = pairs_of(model),
                                                  .paces = outline_of(paces)},
                                                 scope);
                     }};
  add_growth(plan, model.interest());
  return plan;
}

}  // namespace ruin::detail
