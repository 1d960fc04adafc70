// The equation that the solver works on. With Q = D0 + D1, a killing rate k, and psi = 1 below 0, state by state:
//
//   (c + r u) psi'(u) + (Q - k) psi(u) = D1 * integral over v <= u of S(u - v) dpsi(v)
//
// The jump of psi at 0 is part of dpsi.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/solver/detail/problem/terms.hpp>
#include <vector>

namespace ruin::detail {

/// The unknowns are phi, with psi = basis * phi: psi in state 0, and its differences along the fastest moves. Then
/// Q psi is formed with no cancellation. Otherwise its rounding would swamp psi' far out, and in stiff chains.
template <on_demand = void>
matrix<double> difference_basis(const matrix<double>& rates) {
  const std::size_t m = rates.rows();
  matrix<double> basis(m, m);
  basis(0, 0) = 1;
  for (std::size_t joined = 1; joined < m; ++joined) {
    std::size_t parent = 0, child = 0;
    double fastest = -1;
    for (std::size_t i = 0; i < m; ++i) {
      for (std::size_t j = 0; j < m; ++j) {
        const double rate = rates(i, j) + rates(j, i);
        if (basis(i, i) == 1 && basis(j, j) == 0 && rate > fastest) {
          parent = i;
          child = j;
          fastest = rate;
        }
      }
    }
    for (std::size_t l = 0; l < m; ++l) basis(child, l) = basis(parent, l);
    basis(child, child) = 1;
  }
  return basis;
}

struct solver_problem {
  claim_tail tail;
  double interest = 0;
  double time = infinity();
  std::int64_t claims = -1;  ///< The horizon first_claims, if not negative.
  std::optional<double> known_probability{};

  std::size_t states = 0;
  matrix<double> basis{};
  matrix<double> leaving{};   ///< -Q basis; for first_claims, -D0 basis.
  matrix<double> claiming{};  ///< D1 basis.
  std::vector<double> premiums{};
  std::vector<double> stationary{};  ///< Only for `ever` with no interest.
  double mixing_time = 0;            ///< Likewise.
  state_set silent{};                ///< States from which no claim can come.
  double busiest = 0;

  [[nodiscard]] bool ultimate() const { return claims < 0 && !is_finite(time); }
};

template <on_demand = void>
void set_chain(solver_problem& problem, const markov_form& form) {
  const std::size_t m = form.initial.size();
  const std::vector<double> intensities = product(form.claim_moves, std::vector<double>(m, 1.0));
  matrix<double> all_moves = form.quiet_moves;
  add_multiple(all_moves.entries(), 1.0, form.claim_moves.entries());
  const matrix<double>& moves = problem.claims < 0 ? all_moves : form.quiet_moves;
  const matrix<double>& basis = problem.basis = difference_basis(all_moves);
  const state_set active = states_reaching(all_moves, states_where_positive(intensities));
  problem.leaving = problem.claiming = matrix<double>(m, m);
  problem.busiest = largest_of(intensities);
  for (std::size_t i = 0; i < m; ++i) {
    // Where no claim can come psi is 0, and a killing rate says so to an equation that might be singular.
    const double killing = !active[i] ? problem.busiest : problem.claims < 0 ? 0 : intensities[i];
    for (std::size_t l = 0; l < m; ++l) {
      problem.leaving(i, l) = killing * basis(i, l);
      for (std::size_t j = 0; j < m; ++j) {
        problem.leaving(i, l) += moves(i, j) * (basis(i, l) - basis(j, l));
        problem.claiming(i, l) += form.claim_moves(i, j) * basis(j, l);
      }
    }
    problem.premiums.push_back(form.premiums[i] / problem.tail.unit);
    problem.silent.push_back(!active[i]);
  }
  if (problem.ultimate() && problem.interest == 0) {
    problem.stationary = stationary_law(all_moves).value();
    problem.mixing_time = longest_wait_for(all_moves, unit_vector<double>(m, place_of_largest(problem.stationary)));
  }
}

/// `tail` is that of the claims in `terms`.
template <on_demand = void>
solver_problem equation_of(const claim_tail& tail, const markov_terms& terms) {
  solver_problem problem{tail, terms.book.interest, terms.book.time, terms.book.count};
  problem.known_probability = terms.book.known_probability(largest_of(terms.form.claim_moves.entries()) > 0);
  problem.states = terms.form.initial.size();
  if (!problem.known_probability) set_chain(problem, terms.form);
  return problem;
}

}  // namespace ruin::detail
