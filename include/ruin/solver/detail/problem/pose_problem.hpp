// One pose_problem for each model that the solver takes. Each erases the model's types and calls an entry point. The
// caller has checked the horizon. Only tests and hunts pass a choice of routes.
#pragma once

#include <concepts>
#include <ruin/laws/detail/claim_number.hpp>
#include <ruin/models/delayed_claim_model.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/problem/markov_form.hpp>
#include <ruin/solver/detail/problem/period_terms.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/solver/detail/routes/pose_markov.hpp>
#include <ruin/solver/detail/routes/pose_steps.hpp>
#endif

namespace ruin::detail {

template <surplus_model Model>
inline constexpr claims_type claims_type_in = claims_type_of<typename Model::claim_law>;

template <law Factor, line_group... Lines>
inline constexpr claims_type claims_type_in<multi_risk_model<Factor, Lines...>> =
    ((claims_type_of<typename line_group_traits<Lines>::claim_law> == claims_type::smooth) && ...) ? claims_type::smooth
                                                                                                   : claims_type::any;

template <class Model>
concept markov_type = requires(const Model& model) {
  markov_form_of(model);
};

template <markov_type Model, continuous_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until, const routing::route_choice& choice = {}) {
  return pose_markov<claims_type_in<Model>, horizon_type_of<Horizon>>(
      markov_problem(model, markov_form_of(model), until), choice);
}

template <class Model>
concept independent_mixed_type = mixed_type<Model> && independent_claims<Model>;

template <independent_mixed_type Model, continuous_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until, const routing::route_choice& choice = {}) {
  return pose_mixture<claims_type_in<Model>, horizon_type_of<Horizon>>(
      markov_problem(model, staged_waits(1, 1, model.premium()), until), model.arrivals().rates(), choice);
}

/// Exponential, Erlang and phase-type waits go by their Markov chain.
template <class Model>
concept stepped_renewal_type = plain_renewal_type<Model> && !markov_renewal_type<Model>;

template <stepped_renewal_type Model, continuous_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until, const routing::route_choice& choice = {}) {
  continuous_terms terms = continuous_terms_of(model, model.premium(), until);
  if constexpr (ever_horizon<Horizon>) terms.certain = model_traits<Model>::ruin_is_certain(model);
  return pose_waits<claims_type_in<Model>, horizon_type_of<Horizon>>(terms, model.waits(), choice);
}

template <multi_risk_type Model, discrete_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until, const routing::route_choice& choice = {}) {
  return pose_periods<claims_type_in<Model>, horizon_type_of<Horizon>>(period_terms_of(model, until), choice);
}

template <class Model>
concept poisson_cluster_type =
    delayed_model_type<Model> && std::same_as<typename Model::wait_law, exponential<>> && untimed_sizes<Model>;

template <poisson_cluster_type Model, at_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until, const routing::route_choice& choice = {}) {
  const auto& delayed = model.delayed();
  return pose_clusters({model.main().claims(), delayed.claims(), delayed.delay(), erase_count(delayed.count()),
                        model.waits().parameters().rate, model.interest(), end_time<double>(until),
                        split_premium_of(model.premium(), model.interest(), until).closing},
                       choice);
}

}  // namespace ruin::detail
