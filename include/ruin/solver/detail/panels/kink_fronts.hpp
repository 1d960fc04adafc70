// On a finite horizon psi has a kink at each capital from which the surplus just reaches a kink of kinks.hpp in the
// time that is left. As the horizon grows that capital moves, along a characteristic of the drift: a front. The Laplace
// transform at a frequency w shows it as an oscillation, of w / speed radians to a unit of capital, on the stretch that
// the front has crossed. This file has the geometry, from which refinement.hpp places its edges.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/kinks.hpp>
#include <ruin/solver/detail/problem/motion.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class kink_fronts {
 public:
  kink_fronts(const solver_problem& problem, double top)
      : premiums_(problem.premiums), interest_(problem.interest), time_(problem.time), reach_(top) {
    constexpr double horizons = 1.5;  // The inversion looks a little past T.
    for (const double premium : premiums_)
      reach_ = std::max(reach_, flow{premium, interest_}.after(top, horizons * time_));
  }

  /// Edges at the strongest kinks, and on the stretches that their fronts cross where those are short.
  [[nodiscard]] std::vector<double> first_edges(std::vector<kink> kinks) const {
    constexpr std::size_t most = 6;
    std::erase_if(kinks, [this](const kink& each) { return each.position > reach_; });
    keep_strongest(kinks, most);
    std::vector<double> edges;
    for (const kink& each : kinks) {
      const double start = each.position;
      edges.push_back(start);
      const double crossed = start - flow{largest_of(premiums_), interest_}.after(start, -time_);
      for (const double times : {0.5, 1.0, 2.0, 4.0}) {
        if (times * std::abs(crossed) < start / 4) edges.push_back(start - times * crossed);
      }
    }
    return edges;
  }

  /// Panels past this have no effect on the capitals up to `top`.
  [[nodiscard]] double reach() const { return reach_; }

  /// How far the fastest front near x moves in the shortest time that an inversion of so many half periods resolves.
  [[nodiscard]] double resolved_length(double x, std::size_t half_periods) const {
    double speed = 0;
    for (const double premium : premiums_) speed = std::max(speed, std::abs(premium + interest_ * x));
    return speed * time_ / static_cast<double>(half_periods);
  }

  /// Whether the panel is too wide for the oscillation of the last of so many half periods.
  [[nodiscard]] bool too_wide(legendre::interval panel, std::size_t half_periods) const {
    constexpr double half_waves_a_panel = 6;
    const auto slow = [&](double premium) {
      const double speed =
          std::max(std::abs(premium + interest_ * panel.from), std::abs(premium + interest_ * panel.to));
      return speed > 0 &&
             (panel.to - panel.from) * static_cast<double>(half_periods) > half_waves_a_panel * speed * time_;
    };
    return std::ranges::any_of(premiums_, slow);
  }

 private:
  std::vector<double> premiums_;
  double interest_;
  double time_;
  double reach_;
};

}  // namespace ruin::detail
