// What the solver needs from a model: its arrivals as a Markov chain in which some moves bring a claim.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/erlang.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/phase_type.hpp>
#include <ruin/models/book.hpp>
#include <ruin/models/cox_model.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/solver/detail/problem/terms.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The solver's work grows with the cube of this.
inline constexpr std::size_t most_solver_states = 32;

inline void check_solver_states(std::size_t states) {
  check(states <= most_solver_states, "solver", "the number of states", states,
        "be at most " + text(most_solver_states) + ": use ruin::simulation");
}

/// Waits that pass through the stages in turn.
template <on_demand = void>
markov_form staged_waits(std::size_t stages, double rate, double premium) {
  check_solver_states(stages);
  markov_form form{
      {stages, stages}, {stages, stages}, std::vector<double>(stages, premium), unit_vector<double>(stages, 0)};
  for (std::size_t i = 1; i < stages; ++i) form.quiet_moves(i - 1, i) = rate;
  form.claim_moves(stages - 1, 0) = rate;
  return form;
}

template <real Real>
markov_form markov_waits(const exponential<Real>& waits, Real premium) {
  return staged_waits(1, waits.parameters().rate, premium);
}

template <real Real>
markov_form markov_waits(const erlang<Real>& waits, Real premium) {
  return staged_waits(static_cast<std::size_t>(waits.parameters().stages), waits.parameters().rate, premium);
}

/// A claim comes with absorption, and the next wait starts afresh.
template <real Real>
markov_form markov_waits(const phase_type<Real>& waits, Real premium) {
  const phase_rates<Real>& phases = formulas_of(waits).given();
  check_solver_states(phases.initial.size());
  return {phases.generator, product(as_column(formulas_of(waits).exit_rates()), as_column(phases.initial).transposed()),
          std::vector<Real>(phases.initial.size(), premium), phases.initial};
}

template <class Model>
concept markov_renewal_type = plain_renewal_type<Model> && requires(const Model& model) {
  markov_waits(model.waits(), model.premium());
};

template <markov_renewal_type Model>
markov_form markov_form_of(const Model& model) {
  return markov_waits(model.waits(), model.premium());
}

template <cox_type Model>
markov_form markov_form_of(const Model& model) {
  const auto book = book_of(model);
  check_solver_states(book.states());
  markov_form form{book.generator, {book.states(), book.states()}, book.premiums, book.initial};
  for (std::size_t i = 0; i < book.states(); ++i) form.claim_moves(i, i) = book.intensities[i];
  return form;
}

/// `premium` is the model's rate, or the greatest of its states' rates. The caller says whether ruin is certain.
template <surplus_model Model, continuous_horizon Horizon>
continuous_terms continuous_terms_of(const Model& model, double premium, const Horizon& until) {
  const split_premium split = split_premium_of(premium, model.interest(), until);
  continuous_terms terms{model.claims(), split.running, split.closing, model.interest(), end_time<double>(until)};
  if constexpr (first_claims_horizon<Horizon>) terms.count = until.count();
  return terms;
}

/// The model with `form` for its arrivals and premiums.
template <surplus_model Model, continuous_horizon Horizon>
markov_terms markov_problem(const Model& model, markov_form form, const Horizon& until) {
  const double premium = largest_of(form.premiums);
  if constexpr (at_horizon<Horizon>) {
    check(std::ranges::min(form.premiums) == premium, "solver", "the least premium of a state",
          std::ranges::min(form.premiums),
          "be that of all states, " + text(premium) + ", on the horizon at: use ruin::simulation");
    std::ranges::fill(form.premiums, 0);
  }
  continuous_terms book = continuous_terms_of(model, premium, until);
  // An uncertain rate needs interest on this horizon, and then ruin is never certain.
  if constexpr (ever_horizon<Horizon> && !mixed_type<Model>) {
    book.certain = largest_of(form.claim_moves.entries()) > 0 && book.claims.survival(0) > 0 &&
                   model_traits<Model>::ruin_is_certain(model);
  }
  return {std::move(book), std::move(form)};
}

}  // namespace ruin::detail
