// Solves, looks at the error, and cuts the panels that caused it, until the tolerance is met or the work runs out.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/shared/ripple_gauges.hpp>
#include <ruin/solver/detail/steps/step_grid.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// Work is counted and not timed, so that results repeat. Its unit is about a nanosecond.
inline constexpr double most_step_work = 8e9;
/// A first solve may take more, since without it there is no answer at all.
inline constexpr double most_first_work = 4 * most_step_work;
/// To apply a block, to integrate one of the convolution, and to integrate a flow over one interval of time.
inline constexpr double block_work = 80, pair_work = 70e3, piece_work = 15e3;
/// The part of a grid's blocks that is expected to be new.
inline constexpr double new_part = 0.5;
/// Blocks of 2 kB.
inline constexpr std::size_t most_step_pairs = 150'000;

/// What one solve on one grid has found.
template <on_demand = void>
struct step_trial {
  std::vector<double> edges;
  panel_function<double> psi;
  std::vector<double> errors;        ///< By panel; what a finer grid can remove.
  std::vector<double> fixed_errors;  ///< What it cannot.
  std::vector<double> unseen;        ///< The part of `errors` that the panel's own last terms do not show.
  panel_function<double> roughest;   ///< Of all the functions on the way, the series with the largest last terms.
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

  void watch(const panel_function<double>& f) {
    for (std::size_t p = 0; p < f.size(); ++p) {
      if (sup_norm(f[p], coarse_terms) >= sup_norm(roughest[p], coarse_terms)) roughest[p] = f[p];
      heights[p] = std::max(heights[p], f[p].end(1));
    }
  }

  /// Where psi has a kink, four more terms gain little, and the difference alone would be too hopeful.
  void compare(const panel_function<double>& rough) {
    for (std::size_t p = 0; p < psi.size(); ++p) errors[p] += 3 * distance(psi[p], rough[p]);
  }

  void add_unseen(std::size_t p, double error) {
    errors[p] += error;
    unseen[p] += error;
  }

  /// A layer at an edge can be too thin for the terms to show, but not for the step that it leaves there. `jumps` are
  /// those that psi may have. Inside a panel they count in full, since a fine staircase looks smooth.
  void check_edges(const std::vector<kink>& jumps) {
    for (std::size_t p = panel_at(edges, 0); p + 2 < psi.size(); ++p) {
      const double edge = edges[p + 1];
      double largest = 0;
      for (const kink& each : kinks_inside(jumps, {edges[p], edge})) largest = std::max(largest, each.weight);
      add_unseen(p, std::min(largest, sup_norm(psi[p], 1)));
      const double step =
          std::abs(psi[p].end(1) - psi[p + 1].end(-1)) - at(edge * (1 - 4 * same_amount)).error - at(edge).error;
      if (step > 0 && kinks_inside(jumps, {edge * (1 - 8 * same_amount), edge * (1 + 8 * same_amount)}).empty()) {
        add_unseen(p, 2 * step);
        add_unseen(p + 1, 2 * step);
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
  /// From `ceiling` on, psi is 0. `gauges` may be null.
  step_curve(step_trial<> found, double range, double ceiling, std::unique_ptr<const ripple_gauges<>> gauges = nullptr)
      : solved_curve(range), found_(std::move(found)), ceiling_(ceiling), gauges_(std::move(gauges)) {}

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    if (x * (1 + same_amount) >= ceiling_) return {};
    estimate<double> found = found_.at(x);
    if (gauges_)
      found.error += gauges_->on_panels(
          found_.edges, range(), [this](double y) { return found_.at(y).value; }, x);
    return found;
  }

  step_trial<> found_;
  double ceiling_;
  std::unique_ptr<const ripple_gauges<>> gauges_;
};

/// What is asked of a solve.
struct step_goal {
  curve_request request;
  double floor = least_relative_probability;  ///< A smaller probability needs only the accuracy of this one.
  double ceiling = infinity();                ///< From this capital on, psi is 0.
  double farthest = infinity();               ///< Capitals past this have no effect on the range.

  /// For the tails' rules: the relative roughness that is put down to rounding.
  [[nodiscard]] double noise() const { return std::clamp(1e-6 * request.tolerance, 2e-15, 1e-12); }

  /// The largest of one cause of error, over what is allowed.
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

/// A first guess at the far end: where the claims' tail is negligible beside its value at the range.
template <on_demand = void>
double first_end(const step_goal& goal, function_ref<double(double)> survival) {
  double end = goal.request.range + 1;
  const double negligible = 1e-2 * goal.request.tolerance * std::max(survival(end), goal.floor);
  while (end < std::min(16 * goal.farthest, farthest_edge) && survival(end / 16) > negligible) end *= 2;
  return end;
}

/// Solves on the given edges, unless that would take more than the given work.
using step_solver = function_ref<std::optional<step_trial<>>(const std::vector<double>&, double)>;

template <on_demand = void>
class step_refinement {
 public:
  step_refinement(const step_goal& goal, step_grid<>& grid) : goal_(goal), grid_(grid) {}

  /// The best trial found, which may miss the tolerance.
  step_trial<> run(step_solver solve, double budget = most_step_work) {
    std::optional<step_trial<>> best;
    double best_excess = infinity(), work = 0, allowed = budget;
    for (int round = 0, stalls = 0; round < most_rounds && stalls < most_stalls; ++round) {
      std::optional<step_trial<>> found = solve(grid_.edges(), best ? allowed - work : most_first_work);
      check(found || best, "solver", "the capital over a typical claim", goal_.request.range,
            "be smaller for this book and horizon: use ruin::simulation");
      if (!found) break;
      work += found->work;
      const double excess = goal_.excess(*found, [&](double x) { return found->at(x).error; });
      const double fixed = goal_.excess(*found, [&](double x) { return found->fixed_error_at(x); });
      // A costly round that gains little counts for more, and one that has nearly got there earns more work.
      stalls = excess < 0.7 * best_excess ? 0 : stalls + (work > budget / 12 ? most_stalls / 2 : 1);
      const bool promising = excess < near_miss && excess * std::pow(excess / best_excess, 2) < 1;
      allowed = promising ? 2 * budget : budget;
      const bool finished = excess <= 1 || (fixed > 1 && excess < 1.3 * fixed) || !improve(*found);
      if (!best || excess <= best_excess) best = std::move(found), best_excess = excess;
      if (finished) break;
    }
    return std::move(*best);
  }

 private:
  static constexpr double near_miss = 100;
  static constexpr int most_rounds = 60, most_stalls = 8;
  static constexpr std::size_t least_splits = 16, local_splits = 4;

  struct candidate {
    double urgency;
    legendre::interval panel;
    rough_end end;
  };

  static double last_terms(const series<double>& f) {
    return sup_norm(f, coarse_terms) - 256 * epsilon() * sup_norm(f);
  }

  [[nodiscard]] bool asked(legendre::interval panel) const {
    const auto inside = [&](double x) {
      return x * (1 + same_amount) >= panel.from && x * (1 + same_amount) < panel.to;
    };
    const curve_request& request = goal_.request;
    return request.points.empty() ? panel.from <= request.range : std::ranges::any_of(request.points, inside);
  }

  /// Among crowded kinks, cuts ever closer round each capital that misses. True if that is where the error comes from.
  bool zoom_in(const step_trial<>& found, bool& changed) {
    bool local = !goal_.request.points.empty();
    for (const double x : goal_.request.points) {
      const estimate<double> there = found.at(std::min(x, goal_.request.range));
      if (there.error <= goal_.request.tolerance * std::max(there.value, goal_.floor)) continue;
      const std::size_t p = panel_at(found.edges, x);
      const bool own = found.unseen[p] + 3 * last_terms(found.psi[p]) > there.error / 2;
      const bool zoomed = own && grid_.zoom(x);
      changed |= zoomed;
      local &= zoomed;
    }
    return local;
  }

  /// False if nothing is left to try. Past the range, only the effect inside it counts.
  bool improve(const step_trial<>& found) {
    const curve_request& request = goal_.request;
    const double top =
        request.points.empty() ? request.range : std::min(std::ranges::max(request.points), request.range);
    const double least = std::max(found.at(top).value, goal_.floor);
    std::vector<candidate> candidates;
    for (std::size_t p = 0; p + 1 < found.psi.size() && found.edges[p] < goal_.farthest; ++p) {
      const legendre::interval panel{found.edges[p], found.edges[p + 1]};
      // Elsewhere a panel is felt only through a mean over it.
      const double felt = asked(panel) ? 1 : std::min(1.0, std::sqrt(panel.to - panel.from));
      const double own = (last_terms(found.psi[p]) + (asked(panel) ? found.unseen[p] : 0)) /
                         std::max(found.at(panel.to - (panel.to - panel.from) / 1024).value, least);
      const double other = last_terms(found.roughest[p]) / std::max(found.heights[p], least);
      const double urgency = felt * std::max(own, other) / request.tolerance;
      if (urgency > 1e-4)
        candidates.push_back({urgency, panel, rough_end_of(own > other ? found.psi[p] : found.roughest[p])});
    }
    std::ranges::stable_sort(candidates, std::ranges::greater(), &candidate::urgency);
    bool changed = false;
    const std::size_t panels = found.psi.size();
    const bool local = zoom_in(found, changed);
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const candidate& each = candidates[i];
      if (each.urgency < std::min(0.1, candidates[0].urgency / 10)) break;
      if (i < (local ? local_splits : std::max(least_splits, panels / 3)) ||
          (asked(each.panel) && !request.points.empty())) {
        changed |= grid_.split(each.panel, each.end);
      }
    }
    if (found.edges[panels - 1] < goal_.farthest &&
        sup_norm(found.roughest[panels - 2]) > 0.01 * request.tolerance * least) {
      const std::size_t outside = panels - panel_at(found.edges, request.range);
      for (std::size_t i = 0; i < (changed ? 1 + outside / 8 : outside / 2); ++i) changed |= grid_.extend();
    }
    return changed;
  }

  const step_goal& goal_;
  step_grid<>& grid_;
};

}  // namespace ruin::detail::steps
