#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <ruin/arrivals/detail/measures/long_waits.hpp>
#include <ruin/asymptotics/detail/renewal_claims.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <ruin/simulation/detail/schedules/ladder_heights.hpp>
#include <ruin/simulation/detail/schedules/paired_schedule.hpp>
#include <ruin/simulation/detail/schedules/retimed_clock.hpp>
#include <type_traits>

namespace ruin::detail {

template <renewal_type Model>
path_plan plan_without_interest(const Model& model) {
  if (model_traits<Model>::ruin_is_certain(model)) return {.known_probability = 1};
  if constexpr (compound_poisson<Model>) {
    const double mean = model.claims().mean();
    return ladder_plan(model.claims(), mean > 0 ? mean / (model.premium() * model.waits().mean()) : 0);
  } else {
    reject_endless_paths();
  }
}

template <surplus_model Model, claim_clock Clock>
std::unique_ptr<schedule> schedule_on(const Model& model, const Clock& clock, const schedule_tuning& tuning) {
  if constexpr (independent_claims<Model>) {
    return make_independent_schedule(clock, law_kernel(model.claims()));
  } else {
    const auto& pairs = model.dependence().pairs();
    return std::make_unique<paired_schedule<Clock, std::remove_cvref_t<decltype(pairs)>>>(
        clock, law_kernel(model.claims()), pairs, model.claims().survival(tuning.capital), tuning);
  }
}

template <surplus_model Model>
conditional_tail pairs_of(const Model& model) {
  if constexpr (independent_claims<Model>) {
    return {};
  } else {
    return conditional_tail_of(model.dependence().pairs());
  }
}

template <renewal_type Model, continuous_horizon Horizon>
path_plan plan_paths(const Model& model, const Horizon& until) {
  constexpr bool retimed = model_traits<Model>::retimed;
  if constexpr (ever_horizon<Horizon>) {
    if (model.interest() == 0) return plan_without_interest(model);
  }
  const auto most = most_claims(until);
  const double end = end_time<double>(until);
  std::optional<operational_clock> clock;
  if constexpr (retimed) clock.emplace(model.arrivals(), end);
  const auto reading = [clock](double time) { return clock ? clock->operational(time) : time; };
  if (most == 0 || (reading(end) == 0 && model.waits().survival(0) == 1)) return {.known_probability = 0};
  const auto [running, closing] = split_premium_of(model.premium(), model.interest(), until);
  path_plan plan{.streams = {lazy_stream(model.claims(), [model, until] { return claim_measure(model, until); })},
                 // A random cut needs claims that come at a steady pace.
                 .interest = retimed ? 0 : fading_interest(model.interest()),
                 .end = end,
                 .closing_income = closing,
                 .typical_claim = typical_amount(model.claims()),
                 .claims_until =
                     [waits = model.waits(), most, reading](double time) {
                       // The rough count is never below 1, so it cannot say when the first claim comes.
                       if (most == 1) return 1 - waits.survival(reading(time));
                       return std::min(rough_renewals(waits, reading(time)), static_cast<double>(most));
                     },
                 .make_schedule =
                     [model, most, clock, premium = running](const schedule_tuning& tuning) {
                       const renewal_times<> times(law_kernel(model.waits()), most, tuning.tilted);
                       if constexpr (model_traits<Model>::retimed) {
                         return schedule_on(model, retimed_clock<>(times, *clock, premium, model.interest()), tuning);
                       } else {
                         static_cast<void>(clock);
                         return schedule_on(model, renewal_clock<>(times, premium, model.interest()), tuning);
                       }
                     },
                 .make_tilts =
                     [model, most, clock, premium = running](const tilt_scope& scope) {
                       return make_renewal_tilts({outline_of(model.claims()), outline_of(model.waits()), premium,
                                                  model.interest(), as_bound(most), clock, pairs_of(model)},
                                                 scope);
                     }};
  if constexpr (!first_claims_horizon<Horizon>) {
    add_growth(plan, model.interest());
  } else if (model.interest() < 0) {
    const long_waits<> waits(model.waits());
    const auto count = static_cast<double>(most);
    plan.streams[0].moment = [waits, count, rate = -model.interest()](double power) {
      return waits.moment(rate * power, count);
    };
    add_counted_growth(plan, model.interest(), [&](double time) { return waits.log_chance_after(time, count); });
  }
  return plan;
}

}  // namespace ruin::detail
