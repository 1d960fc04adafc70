// What a solve on panels costs. Work is counted and not timed, so that results repeat. The figures are rough: a wrong
// one only makes the refinement give up too soon or too late.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/solver/detail/problem/problem.hpp>

namespace ruin::detail {

/// In multiplications.
template <on_demand = void>
class panel_work {
 public:
  panel_work(const solver_problem& problem, const grid_operator& grid)
      : states_(static_cast<double>(problem.states)), panels_(static_cast<double>(grid.panels.size())) {
    // A pair of panels so far apart that the tail has vanished between them counts for little.
    constexpr double idle_share = 0.1;
    std::size_t idle = 0;
    for (std::size_t p = 0, q = 0; p < grid.panels.size(); ++p) {
      while (q < p && problem.tail.survival(grid.edges[p] - grid.edges[q + 1]) == 0) ++q;
      idle += q - std::min(q, grid.panels[p].merged);
    }
    pairs_ = static_cast<double>(grid.pairs) - (1 - idle_share) * static_cast<double>(idle);
  }

  /// The integrals of the convolution, and so many real sweeps.
  [[nodiscard]] double of_sweeps(double sweeps) const {
    const double m = states_;
    return 2e5 * pairs_ + sweeps * (500 * pairs_ * m * (m + 1) + panels_ * (1500 * m * m * m + 20'000 * m * m));
  }

  /// Each node of the inversion is a complex sweep, which costs three real ones.
  [[nodiscard]] double of_nodes(std::size_t nodes) const { return of_sweeps(3 * static_cast<double>(nodes)); }

  /// The reduced model's further solves go by the square of the states, and at 32 states cost as much as its sweep.
  [[nodiscard]] double of_reduced_model() const { return of_sweeps(32 / states_); }

  [[nodiscard]] double of_first_claims(double claims) const {
    return of_sweeps(1) + 1000 * claims * states_ * (pairs_ + panels_ * states_);
  }

  /// The reduced model keeps every panel's factors, for the fine solve and the coarse one.
  [[nodiscard]] double bytes_of_reduced_model() const {
    const double unknowns = panel_terms * states_;
    return 2 * sizeof(double) * unknowns * unknowns * panels_;
  }

 private:
  double states_;
  double panels_;
  double pairs_ = 0;
};

}  // namespace ruin::detail
