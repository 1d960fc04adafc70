// One solve of the steps on one grid: what is asked of it, what it has found, and the curve that it makes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/convolution/kinks.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

template <on_demand = void>
struct step_trial {
  std::vector<double> edges;
  grid_function<double> psi;
  std::vector<double> errors;        ///< By panel; what a finer grid can remove.
  std::vector<double> fixed_errors;  ///< What it cannot.
  std::vector<double> unseen;        ///< The part of `errors` that the panel's own last terms do not show.
  grid_function<double> roughest;    ///< Of all the functions on the way, the series with the largest last terms.
  std::vector<double> heights;       ///< The largest of their values at the right edge.
  /// A part of psi that is summed at each point and not on the panels.
  std::function<estimate<double>(double)> pointwise{};
  /// The error of the inversion in time, which is far smaller at most points of a panel than at its worst.
  std::function<double(double)> time_error{};
  double work = 0;
  /// If asked for: the integral of psi after each step, and the part of the last one's error that is from its far end.
  std::vector<estimate<double>> areas{};
  double far_error = 0;

  explicit step_trial(const std::vector<double>& grid)
      : edges(grid),
        psi(grid.size() - 1),
        errors(psi.size()),
        fixed_errors(psi.size()),
        unseen(psi.size()),
        roughest(psi.size()),
        heights(psi.size()) {}

  /// Takes note of a function on the way to psi. Its error stays in psi, even if later steps smooth it.
  void watch(const grid_function<double>& f) {
    for (std::size_t p = 0; p < f.size(); ++p) {
      if (sup_norm(f[p], coarse_terms) >= sup_norm(roughest[p], coarse_terms)) roughest[p] = f[p];
      heights[p] = std::max(heights[p], f[p].end(1));
    }
  }

  /// Where psi has a kink, four more terms gain little, and the difference alone would be too hopeful.
  void compare(const grid_function<double>& coarse) {
    for (std::size_t p = 0; p < psi.size(); ++p) errors[p] += 3 * distance(psi[p], coarse[p]);
  }

  void add_unseen(std::size_t p, double error) {
    errors[p] += error;
    unseen[p] += error;
  }

  /// A boundary layer can be too thin for the terms to show, but not for the gap that it leaves at an edge. `jumps` are
  /// those that psi may have. Inside a panel they count in full, since a fine staircase looks smooth.
  void check_edges(const std::vector<kink>& jumps) {
    for (std::size_t p = panel_at(edges, 0); p + 2 < psi.size(); ++p) {
      const double edge = edges[p + 1];
      double largest = 0;
      for (const kink& each : kinks_inside(jumps, {edges[p], edge})) largest = std::max(largest, each.weight);
      add_unseen(p, std::min(largest, sup_norm(psi[p], 1)));
      const double gap =
          std::abs(psi[p].end(1) - psi[p + 1].end(-1)) - at(edge * (1 - 4 * same_amount)).error - at(edge).error;
      if (gap > 0 && !has_kink_at(jumps, edge)) {
        add_unseen(p, 2 * gap);
        add_unseen(p + 1, 2 * gap);
      }
    }
  }

  [[nodiscard]] double fixed_error_at(double x) const {
    return fixed_errors[panel_at(edges, x)] + (time_error ? time_error(x) : 0);
  }

  [[nodiscard]] estimate<double> at(double x) const {
    const std::size_t p = panel_at(edges, x);
    const estimate<double> rest = pointwise ? pointwise(x) : estimate<double>{};
    const estimate<double> sum{value_at(edges, psi, x) + rest.value, errors[p] + fixed_error_at(x) + rest.error};
    // All that is known of a solve that has failed is that it gives a probability.
    return is_finite(sum.value) && sum.error < 1 ? sum : estimate<double>{is_finite(sum.value) ? sum.value : 0, 1};
  }
};

template <on_demand = void>
class step_curve final : public solved_curve {
 public:
  /// From `ceiling` on, psi is 0.
  step_curve(step_trial<> found, double range, double ceiling)
      : solved_curve(range), found_(std::move(found)), ceiling_(ceiling) {}

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    if (x * (1 + same_amount) >= ceiling_) return {};
    return found_.at(x);
  }

  step_trial<> found_;
  double ceiling_;
};

/// What is asked of a solve.
struct step_goal {
  curve_request request;
  double floor = least_relative_probability;  ///< A smaller probability needs only the accuracy of this one.
  double ceiling = infinity();                ///< From this capital on, psi is 0.
  double farthest = infinity();               ///< Capitals past this have no effect on the range.

  /// For the tails' rules: the relative roughness that is put down to rounding.
  [[nodiscard]] double noise() const { return std::clamp(1e-6 * request.tolerance, 2e-15, 1e-12); }

  /// The largest excess of one cause of error: at the requested capitals, or else at the low end of psi on each panel.
  template <on_demand = void>
  [[nodiscard]] double excess(const step_trial<>& found, function_ref<double(double)> error_at) const {
    double worst = 0;
    const auto consider = [&](double x) {
      const double ratio = error_at(x) / (request.tolerance * std::max(found.at(x).value, floor));
      if (!(ratio <= worst)) worst = is_nan(ratio) ? infinity() : ratio;
    };
    for (const double x : request.points) {
      if (x * (1 + same_amount) < ceiling) consider(std::min(x, request.range));
    }
    const std::size_t last = panel_at(found.edges, std::min(request.range, ceiling * (1 - 4 * same_amount)));
    for (std::size_t p = panel_at(found.edges, 0); request.points.empty() && p <= last; ++p) {
      consider(std::min(found.edges[p + 1] * (1 - 2 * same_amount), request.range));
    }
    return worst;
  }
};

}  // namespace ruin::detail::steps
