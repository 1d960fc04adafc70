// The numerical flux at the edges of very wide panels, on the horizon `ever` with no interest.
//
// The series of two panels need not meet at their common edge, so each term of the equation must take psi there from
// one side. The drift c psi' takes it from the right, where the surplus goes next. The convolution takes it from the
// left, where a claim leads. That is the upwind flux, and it is stable while the panels resolve a claim.
//
// But on `ever` with no interest, the panels far out are much wider than a typical claim. Such a panel sees the
// small claims as a second drift, lambda m psi', that opposes the premium. Here lambda is the rate of claims, and m is
// the mean of a claim capped at a small part of the panel. With the two drifts taken from opposite sides, an error at
// one edge reaches the next with the factor lambda m / c. For a thin margin that is nearly 1, while psi itself falls by
// a fixed factor a panel. So far out the error would swamp psi.
//
// The cure is to take the share lambda m / c of the premium from the left as well. It then cancels the small claims,
// and only the net drift c - lambda m is taken from the right. The term that does this, (4) of panel_equation.hpp, is a
// multiple of the jump of psi at the edge. So it is 0 for the true psi, whatever the share. A wrong share costs only
// stability, and that shows in the measured error.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/solver/detail/problem/problem.hpp>

namespace ruin::detail {

/// Sets the share of the premium that is taken from the left, at each edge where both tests below allow it.
template <on_demand = void>
void set_edge_fluxes(grid_operator& grid, const solver_problem& problem, tail_rules<>& rules) {
  // A series of 16 terms cannot tell an edge from a point within about 2 / 16^2 of the panel's width.
  constexpr double unresolved_part = 1.0 / 128, least_cap = 4, most_of_margin = 0.3;
  double premium = 0, rate = 0;
  for (std::size_t i = 0; i < problem.states; ++i) {
    premium += problem.stationary[i] * problem.premiums[i];
    rate += problem.stationary[i] * problem.claiming(i, 0);  // Column 0 of D1 times the basis is the state's rate.
  }
  const double mean = problem.tail.stop_loss(0), margin = premium - rate * mean;
  const double mixing_length = problem.mixing_time * std::ranges::max(problem.premiums);
  for (std::size_t p = 1; p < grid.panels.size(); ++p) {
    const double cap = unresolved_part * std::min(grid.edges[p] - grid.edges[p - 1], grid.edges[p + 1] - grid.edges[p]);
    // 1. The claims act as one drift only over a length that holds several of them, and in which the states mix.
    if (cap < std::max(mixing_length, least_cap)) continue;
    const rule_values rule = rules.rule(0, cap);
    double capped_mean = 0, spread = 0;  // The integrals of S(x) and of S(x) x / cap, up to the cap.
    for (std::size_t q = 0; q < rule_size; ++q) {
      capped_mean += cap * rule[q];
      spread += cap * rule[q] * long_gauss::get().points[q];
    }
    // 2. The claims' drift at the edge is known only to lie between capped_mean - spread and the mean. That doubt must
    // be small beside the margin, or the net drift might be taken from the wrong side.
    if (rate * (mean - capped_mean + spread) < most_of_margin * margin) {
      grid.panels[p].premium_from_left = rate * capped_mean / premium;
    }
  }
}

}  // namespace ruin::detail
