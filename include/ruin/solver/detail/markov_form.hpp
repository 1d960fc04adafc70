// What a model gives the solver: its arrivals as a Markov chain in which some moves bring a claim.
#pragma once

#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/erlang.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/phase_type.hpp>

namespace ruin::detail {

/// The solver's work grows with the cube of this.
inline constexpr state_index most_solver_states = 32;

struct markov_form {
  matrix<double> quiet_moves;  ///< D0; its diagonal is not read.
  matrix<double> claim_moves;  ///< D1.
  column_vector<double> premiums;
  column_vector<double> initial;
};

inline void check_solver_states(state_index states) {
  check(states <= most_solver_states, "solver", "the number of states", states,
        "be at most " + text(most_solver_states) + ": use ruin::simulation");
}

/// Waits that pass through the stages in turn.
template <real Real>
markov_form staged_waits(state_index stages, Real rate, Real premium) {
  check_solver_states(stages);
  markov_form form{matrix<Real>::Zero(stages, stages), matrix<Real>::Zero(stages, stages),
                   column_vector<Real>::Constant(stages, premium), column_vector<Real>::Unit(stages, 0)};
  for (state_index i = 1; i < stages; ++i) form.quiet_moves(i - 1, i) = rate;
  form.claim_moves(stages - 1, 0) = rate;
  return form;
}

template <real Real>
markov_form markov_waits(const exponential<Real>& waits, Real premium) {
  return staged_waits(1, waits.parameters().rate, premium);
}

template <real Real>
markov_form markov_waits(const erlang<Real>& waits, Real premium) {
  return staged_waits(waits.parameters().stages, waits.parameters().rate, premium);
}

template <real Real>
markov_form markov_waits(const phase_type<Real>& waits, Real premium) {
  const auto p = waits.parameters();
  check_solver_states(p.initial.size());
  return {p.generator, waits.exit_rates() * p.initial.transpose(),
          column_vector<Real>::Constant(p.initial.size(), premium), p.initial};
}

}  // namespace ruin::detail
