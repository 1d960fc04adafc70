// Where the panels lie: widths double up to the largest capital, and then grow faster, out to where the far end no
// longer matters. Kinks of the tail, and their sums, are kinks of psi.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/solver/detail/problem.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

inline constexpr double last_edge = 1e290;

template <on_demand = void>
class panel_grid {
 public:
  panel_grid(const solver_problem& problem, double range, double tolerance)
      : ceiling_(problem.interest < 0 ? std::max(range, std::ranges::max(problem.premiums) / -problem.interest)
                                      : infinity()) {
    while (edges_.back() <= range) edges_.push_back(std::max(0.5, 2 * edges_.back()));
    for (int step = 0; step < 3 && !closed(); ++step) edges_.push_back(2 * edges_.back());
    const double end = first_end(problem, range, tolerance);
    while (edges_.back() < end && !closed()) extend(1);
    find_echoes(problem.tail);
    for (const double kink : echoes_[0]) {
      const auto next = std::ranges::lower_bound(edges_, kink);
      if (next != edges_.end() && splits({*(next - 1), *next}, kink)) edges_.insert(next, kink);
    }
  }

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

  /// False if the grid can grow no further.
  bool extend(std::size_t panels) {
    const bool room = !closed();
    for (; panels > 0 && !closed(); --panels) edges_.push_back(16 * edges_.back());
    return room;
  }

  /// Returns whether any panel could be split.
  bool split(const std::vector<std::size_t>& panels) {
    const std::size_t before = edges_.size();
    for (const std::size_t p : panels) {
      const double from = edges_[p], to = edges_[p + 1];
      if (from == 0) {
        for (double edge = to / 2; edge > to / 32 && edge > 1e-200; edge /= 2) edges_.push_back(edge);
      } else if (to - from > 1e-12 * to) {
        edges_.push_back(cut_of({from, to}));
      }
    }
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

  static bool splits(legendre::interval panel, double x) {
    return x > panel.from * (1 + 1e-13) && x < panel.to * (1 - 1e-13);
  }

  /// The kinks, then the sums of two, of three, and so on. Of very many kinks, only the largest jumps are kept.
  void find_echoes(const claim_tail& tail) {
    constexpr std::size_t most = 24;
    std::vector<double> kinks = tail.kinks;
    if (kinks.size() > most) {
      std::vector<std::pair<double, double>> jumps;
      for (const double kink : kinks)
        jumps.emplace_back(tail.survival(kink * (1 + 1e-13)) - tail.survival(kink * (1 - 1e-13)), kink);
      std::ranges::sort(jumps);
      kinks = {kinks.front(), kinks.back()};
      for (std::size_t i = 0; i < most && jumps[i].first < -0.005; ++i) kinks.push_back(jumps[i].second);
    }
    for (echoes_ = {kinks}; echoes_.size() < 16 && !kinks.empty() && echoes_.back().size() < 300;) {
      std::vector<double> sums;
      for (const double echo : echoes_.back()) {
        for (const double kink : kinks) sums.push_back(echo + kink);
      }
      std::ranges::sort(sums);
      sums.erase(std::unique(sums.begin(), sums.end(), [](double a, double b) { return b - a < 1e-13 * b; }),
                 sums.end());
      echoes_.push_back(std::move(sums));
    }
  }

  /// The sharpest kink inside, else the middle.
  [[nodiscard]] double cut_of(legendre::interval panel) const {
    if (panel.to > 3 * panel.from) return std::ldexp(1.0, (std::ilogb(panel.from) + std::ilogb(panel.to) + 1) >> 1);
    const double middle = panel.from + (panel.to - panel.from) / 2;
    for (const std::vector<double>& order : echoes_) {
      double best = infinity();
      for (const double x : order) {
        if (splits(panel, x) && std::abs(x - middle) < std::abs(best - middle)) best = x;
      }
      if (is_finite(best)) return best;
    }
    return middle;
  }

  double ceiling_;  ///< No surplus that starts inside the range passes it.
  std::vector<double> edges_{0.0};
  std::vector<std::vector<double>> echoes_;
};

}  // namespace ruin::detail
