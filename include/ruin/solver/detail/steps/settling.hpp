// When a psi that rises from period to period has reached its limit. It does so geometrically, but only once the
// discounts have begun to fade, so it is looked at after ever longer stretches of periods.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/steps/step_trial.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

template <on_demand = void>
class settling {
 public:
  /// It takes about `usual` steps, and can afford `most`.
  settling(const std::vector<double>& edges, const step_goal& goal, std::int64_t usual, double most)
      : goal_(goal),
        first_(panel_at(edges, 0)),
        last_(panel_at(edges, goal.request.range)),
        first_check_(std::max<std::int64_t>(usual / 3, 4)),
        next_(first_check_),
        most_(std::max(3 * next_, static_cast<std::int64_t>(std::min(most, 1e7)))),
        before_(edges.size() - 1),
        rises_(before_.size(), infinity()),
        left_(rises_) {}

  /// True also if no more steps can be afforded.
  bool settled(std::int64_t done, const grid_function<double>& psi) {
    constexpr double share_of_tolerance = 0.02;
    if (done < next_) return false;
    // One stretch does not show how the rises fall: psi may still be 0 because too few periods have passed for ruin.
    bool quiet = done > first_check_;
    next_ += std::max<std::int64_t>(done / 4, 2);
    for (std::size_t p = first_; p <= last_; ++p) {
      const double rise = distance(psi[p], before_[p]), earlier = std::exchange(rises_[p], rise);
      const double rounding = 16 * epsilon() * static_cast<double>(done) * sup_norm(psi[p]);
      // What is left of a geometric series, and no less than the last rise. The stretches grow, so that errs high.
      const double fall = std::max(rise / earlier, 0.5);
      left_[p] = rise <= rounding + 1e-6 * goal_.request.tolerance * goal_.floor ? rise
                 : fall < 1                                                      ? rise * fall / (1 - fall)
                                                                                 : 1;
      quiet = quiet && left_[p] <= rounding + share_of_tolerance * goal_.request.tolerance *
                                                  std::max(psi[p].end(1), goal_.floor);
    }
    before_ = psi;
    return quiet || next_ > most_;
  }

  void add_errors(step_trial<>& found) const {
    double area = 0;
    for (std::size_t p = first_; p <= last_; ++p) {
      found.fixed_errors[p] += left_[p];
      area += left_[p] * (found.edges[p + 1] - found.edges[p]);
    }
    if (!found.areas.empty()) found.areas.back().error += area;
  }

 private:
  const step_goal& goal_;
  std::size_t first_, last_;                ///< The panels that are watched.
  std::int64_t first_check_, next_, most_;  ///< In periods.
  grid_function<double> before_;
  std::vector<double> rises_, left_;  ///< By panel: over the last stretch, and still to come.
};

}  // namespace ruin::detail::steps
