// On a finite horizon each kink of the claims' tail sends a front across the capitals: those from which the surplus
// just reaches the kink in the time that is left. The transform at a frequency w shows it as a wave, of w / speed to a
// unit of capital, on the stretch that the front has crossed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/echoes.hpp>
#include <ruin/solver/detail/problem/motion.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <vector>

namespace ruin::detail {

class kink_fronts {
 public:
  kink_fronts(const solver_problem& problem, double top)
      : premiums_(problem.premiums), interest_(problem.interest), time_(problem.time), reach_(top) {
    constexpr double horizons = 1.5;  // The inversion looks a little past T.
    for (const double premium : premiums_)
      reach_ = std::max(reach_, flow{premium, interest_}.after(top, horizons * time_));
  }

  /// Edges at the first kinks, and on the stretches that their fronts cross where those are short.
  [[nodiscard]] std::vector<double> first_edges(const echoes& kinks) const {
    constexpr std::size_t most = 6;
    std::vector<double> edges;
    for (const double kink : kinks.sharpest(reach_, most)) {
      edges.push_back(kink);
      const double crossed = kink - flow{largest_of(premiums_), interest_}.after(kink, -time_);
      for (const double times : {0.5, 1.0, 2.0, 4.0}) {
        if (times * std::abs(crossed) < kink / 4) edges.push_back(kink - times * crossed);
      }
    }
    return edges;
  }

  /// Panels past this have no effect on the capitals up to `top`.
  [[nodiscard]] double reach() const { return reach_; }

  /// How far the fastest front near x moves in the part 1 / `half_periods` of the horizon.
  [[nodiscard]] double blur(double x, std::size_t half_periods) const {
    double speed = 0;
    for (const double premium : premiums_) speed = std::max(speed, std::abs(premium + interest_ * x));
    return speed * time_ / static_cast<double>(half_periods);
  }

  /// Whether the panel is too wide for the waves of so many half periods.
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
