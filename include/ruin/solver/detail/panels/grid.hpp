// Where the panels lie: widths double up to the largest capital, and then grow faster, out to where the far end no
// longer matters.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/echoes.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <vector>

namespace ruin::detail {

inline constexpr double last_edge = 1e290;

/// The panels to cut, by their places.
using panel_cuts = std::map<std::size_t, rough_end>;

template <on_demand = void>
class panel_grid {
 public:
  panel_grid(const solver_problem& problem, double range, double tolerance)
      : ceiling_(problem.interest < 0 ? std::max(range, std::ranges::max(problem.premiums) / -problem.interest)
                                      : infinity()),
        echoes_(problem.tail) {
    while (edges_.back() <= range) edges_.push_back(std::max(0.5, 2 * edges_.back()));
    for (int step = 0; step < 3 && !closed(); ++step) edges_.push_back(2 * edges_.back());
    const double end = first_end(problem, range, tolerance);
    while (edges_.back() < end && !closed()) extend(1);
    echoes_.add_kinks(edges_);
  }

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

  [[nodiscard]] const echoes& kinks() const { return echoes_; }

  /// Unless another edge is within `room` of it. Returns whether it did.
  bool add_edge(double x, double room = 0) {
    const auto next = std::ranges::lower_bound(edges_, x - room);
    if (next >= edges_.end() - 2 || *next < x + room) return false;
    const std::size_t before = edges_.size();
    echoes::add_edge(x, edges_);
    return edges_.size() > before;
  }

  /// False if the grid can grow no further.
  bool extend(std::size_t panels) {
    const bool room = !closed();
    for (; panels > 0 && !closed(); --panels) edges_.push_back(16 * edges_.back());
    return room;
  }

  /// Returns whether any panel could be split.
  bool split(const panel_cuts& panels) {
    const std::size_t before = edges_.size();
    for (const auto& [p, end] : panels) echoes_.cut({edges_[p], edges_[p + 1]}, end, edges_);
    std::ranges::sort(edges_);
    return edges_.size() > before;
  }

 private:
  /// Whether more panels are of no use, even to a solve that ends a panel sooner.
  [[nodiscard]] bool closed() const { return edges_.back() >= last_edge || edges_[edges_.size() - 2] > ceiling_; }

  /// A first guess; refinement extends the grid if it was too short.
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
  std::vector<double> edges_{0.0};
  echoes echoes_;
};

}  // namespace ruin::detail
