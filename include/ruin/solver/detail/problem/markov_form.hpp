// What the solver needs from a model: its arrivals as a Markov chain in which some moves bring a claim.
#pragma once

#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/erlang.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/phase_type.hpp>
#include <ruin/models/cox_model.hpp>
#include <ruin/models/renewal_model.hpp>
#include <vector>

namespace ruin::detail {

/// The solver's work grows with the cube of this.
inline constexpr std::size_t most_solver_states = 32;

struct markov_form {
  matrix<double> quiet_moves;  ///< D0; its diagonal is not read.
  matrix<double> claim_moves;  ///< D1.
  std::vector<double> premiums;
  std::vector<double> initial;
};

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

}  // namespace ruin::detail
