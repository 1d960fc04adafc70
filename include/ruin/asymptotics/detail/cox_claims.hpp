// The Cox model's expected claims by discount.
#pragma once

#include <ruin/arrivals/detail/measures/modulated_measure.hpp>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/models/cox_model.hpp>

namespace ruin::detail {

template <cox_type Model, timed_horizon Horizon>
auto claim_measure(const Model& model, const Horizon& until) {
  const auto end = relevant_time(model.claims(), model.interest(), until);
  return discounted_claims(modulated_measure(chain_of(model.arrivals()), end), model.interest());
}

/// The mean sum of discount^power over all claims.
template <cox_type Model, real Real>
estimate<Real> discount_moment(const Model& model, ever_t /*until*/, const Real& power) {
  const Real sum = discounted_arrivals(chain_of(model.arrivals()), Real(model.interest() * power));
  return {sum, sum * epsilon<Real>() * static_cast<Real>(4 * model.arrivals().states())};
}

/// The same over the first claims.
template <cox_type Model, real Real>
estimate<Real> discount_moment(const Model& model, const first_claims& until, const Real& power) {
  return discounted_first_arrivals(chain_of(model.arrivals()), Real(model.interest() * power), until.count());
}

}  // namespace ruin::detail
