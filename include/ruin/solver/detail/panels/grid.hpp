// The grid of the sweep: widths double up to the largest capital, and then grow faster, out to where the far end no
// longer matters.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/panel_edges.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <vector>

namespace ruin::detail {

/// The panels to cut, by their places.
using panel_cuts = std::map<std::size_t, rough_end>;

template <on_demand = void>
class panel_grid : public panel_edges<> {
 public:
  panel_grid(const solver_problem& problem, double range, double tolerance)
      : panel_edges(range, sums_of_kinks(problem.tail)),
        ceiling_(problem.interest < 0 ? std::max(range, std::ranges::max(problem.premiums) / -problem.interest)
                                      : infinity()) {
    for (int step = 0; step < 3 && !closed(); ++step) place(2 * edges().back());
    const double end = first_end(problem, range, tolerance);
    while (edges().back() < end && !closed()) extend();
    insert_sharpest_kinks();
  }

  /// Unless another edge is within `room` of x, or x lies in the last two panels. Returns whether it did.
  bool add_edge(double x, double room = 0) {
    const auto next = std::ranges::lower_bound(edges(), x - room);
    return next < edges().end() - 2 && *next >= x + room && insert(x);
  }

  /// False if the grid can grow no further.
  bool extend_by(std::size_t panels) {
    const bool room = !closed();
    for (; panels > 0 && !closed(); --panels) extend();
    return room;
  }

  /// Returns whether any panel could be cut.
  bool split(const panel_cuts& panels) {
    const std::vector<double> before = edges();
    for (const auto& [p, end] : panels) cut({before[p], before[p + 1]}, end);
    return edges().size() > before.size();
  }

 private:
  /// Whether more panels are of no use, even to the coarse solve, which ends a panel sooner.
  [[nodiscard]] bool closed() const { return edges().back() >= last_edge || edges()[edges().size() - 2] > ceiling_; }

  /// Where the surplus cannot get in the time, or else where one claim is too unlikely to bring it back. It is a first
  /// guess: a grid that is too short shows in the error, and costs a round.
  static double first_end(const solver_problem& problem, double range, double tolerance) {
    if (problem.interest == 0 && problem.ultimate()) return 0;
    const double time = problem.claims < 0 ? problem.time : static_cast<double>(problem.claims + 20) / problem.busiest;
    const double growth = std::max(problem.interest, 0.0);
    const double reach = 16 * (range + 1 + std::ranges::max(problem.premiums) * time) * std::exp(growth * time);
    double end = range + 1;
    const double level = 1e-2 * tolerance *
                         std::min(problem.tail.survival(end), growth / problem.busiest + 1 / (problem.busiest * time));
    while (!(end >= reach) && end < last_edge && problem.tail.survival(end / 32) > level) end *= 2;
    return end;
  }

  double ceiling_;  ///< No surplus that starts inside the range passes it.
};

}  // namespace ruin::detail
