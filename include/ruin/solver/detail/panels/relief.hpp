#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/solver/detail/problem/problem.hpp>

namespace ruin::detail {

/// With no interest and no killing, panels grow far wider than anything in the claims. The drift and the convolution
/// are then two opposed flows, and an error at an edge is handed on with the factor claims / premiums: it outlives
/// psi. There the common part of the two flows is cancelled, which changes nothing for a continuous psi.
template <on_demand = void>
void relieve_edges(grid_operator& grid, const solver_problem& problem, tail_rules<>& rules) {
  double premium = 0, rate = 0;
  for (std::size_t i = 0; i < problem.states; ++i) {
    premium += problem.stationary[i] * problem.premiums[i];
    rate += problem.stationary[i] * problem.claiming(i, 0);
  }
  const double mean = problem.tail.stop_loss(0), mixing = problem.mixing_time * std::ranges::max(problem.premiums);
  for (std::size_t p = 1; p < grid.panels.size(); ++p) {
    const double layer = std::min(grid.edges[p] - grid.edges[p - 1], grid.edges[p + 1] - grid.edges[p]) / 128;
    if (layer < std::max(mixing, 4.0)) continue;
    const rule_values rule = rules.rule(0, layer);
    double inside = 0, spread = 0;
    for (std::size_t q = 0; q < rule_size; ++q) {
      inside += layer * rule[q];
      spread += layer * rule[q] * long_gauss::get().points[q];
    }
    if (rate * (mean - inside + spread) < 0.3 * (premium - rate * mean))
      grid.panels[p].relief = rate * inside / premium;
  }
}

}  // namespace ruin::detail
