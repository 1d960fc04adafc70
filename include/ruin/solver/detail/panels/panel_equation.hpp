// The equation of problem.hpp on one panel [a, b], less its convolution. With psi = B phi, L = -Q B and each phi_l a
// Legendre series, it is tested against each P_n, state by state:
//
//   integral over [a, b] of P_n [ -(c_i + r u) psi_i' + sum over l of (L + k B)_il phi_l + (D1 B (S * dphi))_i ] = 0
//   (1)
//
// The series need not meet at the edges. The jump at b counts as part of psi' here, so the drift brings in the value
// just right of the panel; the jump at a counts as part of dphi. That is stable whether the book gains or loses.
//
// Under negative interest the drift turns negative past c_i / |r|, and there brings in the value just left of the
// panel. A panel that holds the turning point takes in neither. psi is smooth there, since the other solutions of the
// equation, near |u - c_i / |r||^(-(rate + k) / |r|), are unbounded; so the point need not be an edge.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/detail/numerics/galerkin_system.hpp>
#include <ruin/detail/numerics/table_view.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

inline drift_block drift_on(const solver_problem& problem, legendre::interval panel, std::size_t state) {
  return {problem.premiums[state] + problem.interest * panel.from, problem.interest * (panel.to - panel.from)};
}

/// Adds the first two terms of (1). Side l gets the weight of phi_l just right of the panel.
template <solver_scalar Scalar>
void add_local_terms(galerkin_system<Scalar>& system, const solver_problem& problem, legendre::interval panel,
                     const Scalar& killing) {
  const double width = panel.to - panel.from;
  for (std::size_t i = 0; i < problem.states; ++i) {
    const drift_block drift = drift_on(problem, panel, i);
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

/// The parts of one state's drift, at a panel's two edges, that take psi from the left of the edge and not its right.
struct turned_flow {
  double left = 0;
  double right = 0;
};

/// All of a negative drift is turned.
inline turned_flow negative_flow(const solver_problem& problem, legendre::interval panel, std::size_t state) {
  return {std::min(problem.premiums[state] + problem.interest * panel.from, 0.0),
          std::min(drift_on(problem, panel, state).inflow(), 0.0)};
}

/// Adds to (1), for state i,
///
///   right (psi_i(b+) - psi_i(b-)) P_n(b) - left (psi_i(a+) - psi_i(a-)) P_n(a),   (4)
///
/// which is 0 for a continuous psi. `before` is phi(a-) as an affine function of phi(a+), whose constant goes to side
/// m.
template <solver_scalar Scalar>
void add_turned_flow(galerkin_system<Scalar>& system, const solver_problem& problem, std::size_t i, turned_flow flow,
                     std::span<const Scalar> before) {
  if (flow.left == 0 && flow.right == 0) return;
  const std::size_t m = problem.states;
  const table_view<const Scalar> outside(before, m + 1);
  for (std::size_t j = 0; j <= m; ++j) {
    // What phi_j gives to psi_i, and to its jump at a.
    const double level = j < m ? problem.basis(i, j) : 0;
    Scalar jump = level;
    for (std::size_t l = 0; l < m; ++l) jump -= problem.basis(i, l) * outside(l, j);
    for (std::size_t n = 0; n < system.terms(); ++n) {
      const Scalar at_left = flow.left * at_left_end(n) * jump;
      system.add_to_side({i, n}, j, j < m ? Scalar(-flow.right * level) : at_left);
      for (std::size_t k = 0; k < system.terms() && j < m; ++k) {
        system.add({i, n}, {j, k}, -flow.right * level - at_left_end(k) * at_left);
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
