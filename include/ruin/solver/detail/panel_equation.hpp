// The equation of problem.hpp on one panel [a, b], less its convolution. With psi = B phi, L = -Q B and each phi_l a
// Legendre series, it is tested against each P_n, state by state:
//
//   integral over [a, b] of P_n [ -(c_i + r u) psi_i' + sum over l of (L + k B)_il phi_l + (D1 B (S * dphi))_i ] = 0
//   (1)
//
// The series need not meet at the edges. The jump at b counts as part of psi' here, so the drift brings in the value
// just right of the panel; the jump at a counts as part of dphi. That is stable whether the book gains or loses.
#pragma once

#include <cstddef>
#include <ruin/detail/numerics/galerkin_system.hpp>
#include <ruin/detail/numerics/table_view.hpp>
#include <ruin/solver/detail/problem.hpp>
#include <ruin/solver/detail/series.hpp>
#include <vector>

namespace ruin::detail {

/// The size of a discrete problem: the terms on each panel, and how many of the grid's panels are used.
struct resolution {
  std::size_t terms;
  std::size_t panels;
};

/// A series for each state of each panel.
template <solver_scalar Scalar>
using grid_function = std::vector<series<Scalar>>;

/// Adds the first two terms of (1). Side l gets the weight of phi_l just right of the panel.
template <solver_scalar Scalar>
void add_local_terms(galerkin_system<Scalar>& system, const solver_problem& problem, legendre::interval panel,
                     const Scalar& killing) {
  const double width = panel.to - panel.from;
  for (std::size_t i = 0; i < problem.states; ++i) {
    const drift_block drift(problem.premiums[i] + problem.interest * panel.from, problem.interest * width);
    for (std::size_t l = 0; l < problem.states; ++l) {
      const Scalar rate = width * (problem.leaving(i, l) + killing * problem.basis(i, l));
      for (std::size_t n = 0, terms = system.terms(); n < terms; ++n) {
        system.add({i, n}, {l, n}, rate / inverse_norm(n));
        if (problem.basis(i, l) == 0) continue;
        for (std::size_t k = 0; k < terms; ++k) system.add({i, n}, {l, k}, drift(n, k));
        system.add_to_side({i, n}, l, drift.inflow());
      }
    }
  }
}

/// psi = B phi, and 0 in the states from which no claim can come.
template <solver_scalar Scalar>
grid_function<Scalar> by_state(const solver_problem& problem, const grid_function<Scalar>& phi) {
  const std::size_t m = problem.states;
  grid_function<Scalar> psi(phi.size());
  const table_view<const series<Scalar>> from(phi, m);
  const table_view<series<Scalar>> to(psi, m);
  for (std::size_t p = 0; p < phi.size() / m; ++p) {
    for (std::size_t i = 0; i < m; ++i) {
      for (std::size_t l = 0; l < m; ++l) {
        if (problem.basis(i, l) != 0 && !problem.silent[i]) to(p, i).add(1, from(p, l));
      }
    }
  }
  return psi;
}

}  // namespace ruin::detail
