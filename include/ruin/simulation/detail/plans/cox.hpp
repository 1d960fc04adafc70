#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/asymptotics/detail/cox_claims.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/averaged_chain.hpp>
#include <ruin/models/cox_model.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <ruin/simulation/detail/schedules/ladder_heights.hpp>
#include <ruin/simulation/detail/schedules/modulated_clock.hpp>
#include <ruin/simulation/detail/schedules/tilted_chain_clock.hpp>
#include <vector>

namespace ruin::detail {

template <cox_type Model>
path_plan plan_without_interest(const Model& model) {
  if (model_traits<Model>::ruin_is_certain(model)) return {.known_probability = 1};
  const modulated_book<double> book = book_of(model);
  for (std::size_t i = 1; i < book.states(); ++i) {
    if (book.intensities[i] != book.intensities[0] || book.premiums[i] != book.premiums[0]) reject_endless_paths();
  }
  const double mean = model.claims().mean();
  return ladder_plan(model.claims(), mean > 0 ? mean * book.intensities[0] / book.premiums[0] : 0);
}

/// All of the plan but its stream and typical claim, for at most `most` claims up to the time `end`, or `at_end` alone.
template <on_demand = void>
path_plan plan_chain(const modulated_book<double>& given, const law_kernel& claims, const law_outline& outline,
                     double interest, double end, std::int64_t most, bool at_end) {
  // States are merged only where that moves a probability by less than a simulation would show.
  constexpr double most_blur = 1e-3;
  modulated_book<double> book = average_fast_states(given, interest, end, most_blur);
  // Killing the chain at rate 1 / time stands in for stopping it at that time.
  const auto events = [book](double time, const std::vector<double>& rates) {
    const killed_chain<double> chain(book.generator, std::vector<double>(rates.size(), 1 / time));
    return dot(book.initial, chain.solve(rates));
  };
  // At the end each path has the usual income, and what its own states have added to that.
  double usual = 0;
  if (at_end) {
    const double time = std::min(end, 1 / fading_interest(interest));
    usual = std::ranges::min(book.premiums) == largest_of(book.premiums) ? book.premiums[0]
                                                                         : events(time, book.premiums) / time;
    for (double& premium : book.premiums) premium -= usual;
  }
  const double span =
      std::min({end, 1 / fading_interest(interest), static_cast<double>(most) / largest_of(given.intensities)});
  return {.interest = fading_interest(interest),
          .end = end,
          .closing_income = at_end ? split_premium_of(usual, interest, at(end)).closing : 0,
          .effort = 1 + events(span, leaving_rates(book.generator)) / (1 + events(span, book.intensities)),
          .blur = book.blur,
          .claims_until =
              [events, rates = book.intensities, most](double time) {
                return std::min(events(std::min(time, 1e30 / largest_of(rates)), rates), static_cast<double>(most));
              },
          .make_schedule =
              [chain = std::make_shared<const chain_tables>(book, at_end), claims, interest,
               most](const schedule_tuning& tuning) {
                if (tuning.tilted == nullptr)
                  return make_independent_schedule(modulated_clock<>(chain, interest, most), claims);
                return make_independent_schedule(tilted_chain_clock<>(chain, interest, most, *tuning.tilted), claims);
              },
          .make_tilts = [book, outline, interest, most](const tilt_scope& scope) -> std::unique_ptr<tilt_family> {
            return std::make_unique<chain_tilts<>>(book, outline, interest, as_bound(most), scope);
          }};
}

template <cox_type Model, continuous_horizon Horizon>
path_plan plan_paths(const Model& model, const Horizon& until) {
  const auto most = most_claims(until);
  const double end = end_time<double>(until);
  if (most == 0 || end == 0 || largest_of(chain_of(model.arrivals()).intensities) == 0) return {.known_probability = 0};
  if constexpr (ever_horizon<Horizon>) {
    if (model.interest() == 0) return plan_without_interest(model);
  }
  path_plan plan = plan_chain(book_of(model), law_kernel(model.claims()), outline_of(model.claims()), model.interest(),
                              end, most, at_horizon<Horizon>);
  plan.typical_claim = typical_amount(model.claims());
  if constexpr (timed_horizon<Horizon>) {
    plan.streams = {lazy_stream(model.claims(), [model, until] { return claim_measure(model, until); })};
  } else {
    plan.streams = {{.log_survival = [claims = model.claims()](double x) { return claims.log_survival(x); },
                     .moment = [model, until](double power) { return discount_moment(model, until, power); }}};
  }
  if constexpr (!first_claims_horizon<Horizon>) {
    add_growth(plan, model.interest());
  } else if (model.interest() < 0) {
    add_counted_growth(plan, model.interest(),
                       [&](double time) { return log_chance_after(chain_of(model.arrivals()), time, most); });
  }
  return plan;
}

RUIN_DETAIL_COMPILED_ELSEWHERE(plan_chain<>);

}  // namespace ruin::detail
