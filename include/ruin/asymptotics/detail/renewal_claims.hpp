// The renewal model's expected claims by discount.
#pragma once

#include <cmath>
#include <ruin/arrivals/detail/measures/first_arrivals.hpp>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/arrivals/detail/measures/retimed_claims.hpp>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/models/renewal_model.hpp>

namespace ruin::detail {

/// The claims inside the horizon. Not for `ever` without interest, nor for first claims that fail check_growth.
template <renewal_type Model, continuous_horizon Horizon>
auto claim_measure(const Model& model, const Horizon& until) {
  using value = typename Model::value_type;
  const value end = relevant_time(model.claims(), model.interest(), until);
  if constexpr (model_traits<Model>::retimed) {
    const operational_clock clock(model.arrivals(), end);
    return retimed_claims(renewal_measure(model.waits(), clock.total()), clock, model.interest());
  } else if constexpr (first_claims_horizon<Horizon>) {
    using std::abs;
    value steepest = model.interest() < 0 ? 200 : 50;
    if constexpr (regularly_varying<typename Model::claim_law>) {
      if (members_of(model.claims()).tail_index) steepest = 2 + 2 * model.claims().tail_index();
    }
    const value time_scale = model.interest() != 0 ? value(1 / abs(model.interest()) / steepest) : infinity<value>();
    const auto tail = model.claims().breakpoints().back() > 0 ? integrands::any : integrands::smooth;
    if (model.interest() < 0 && is_finite(time_scale)) {
      return discounted_claims(late_arrivals_measure(model.waits(), until.count(), time_scale, tail), model.interest());
    }
    return discounted_claims(first_arrivals_measure(model.waits(), until.count(), end, time_scale, tail),
                             model.interest());
  } else {
    return discounted_claims(renewal_measure(model.waits(), end), model.interest());
  }
}

/// On average, a mixed process is Poisson at its mean rate.
template <mixed_type Model, continuous_horizon Horizon>
auto claim_measure(const Model& model, const Horizon& until) {
  const auto end = relevant_time(model.claims(), model.interest(), until);
  return discounted_claims(uniform_measure(model.arrivals().rates().mean(), end), model.interest());
}

}  // namespace ruin::detail
