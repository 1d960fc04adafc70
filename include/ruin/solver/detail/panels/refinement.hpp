// Solves, looks at the error, and refines whatever caused it, until the tolerance is met or out of reach.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/grid.hpp>
#include <ruin/solver/detail/panels/kink_fronts.hpp>
#include <ruin/solver/detail/panels/panel_curve.hpp>
#include <ruin/solver/detail/panels/relief.hpp>
#include <ruin/solver/detail/panels/trial.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

struct refinement_plan {
  double effort = 1;           ///< The share of the most work that it may take.
  bool follow_fronts = false;  ///< Those of kink_fronts.hpp.
  double least_panels = 0;     ///< Of one width, up to the largest capital.
};

template <on_demand = void>
class refinement {
 public:
  refinement(const solver_problem& problem, const curve_request& request, refinement_plan plan)
      : problem_(problem),
        request_(request),
        effort_(plan.effort),
        floor_(request.floor_for(problem.tail.heavy, problem.tail.survival(request_.range))),
        grid_(problem, request_.range, request_.tolerance),
        pairs_(problem.tail, tail_noise()),
        inversion_(request_.tolerance),
        reduced_(is_finite(problem.time) && problem.states >= least_reduced_states && !plan.follow_fronts) {
    if (!problem.tail.kinks.empty()) inversion_.prefer_damping(request.tolerance);
    const double widest = std::ldexp(1.0, std::ilogb((request.top() + 1) / std::max(plan.least_panels, 1.0)));
    for (int k = 1; plan.least_panels > 0 && (k - 1) * widest <= request.top(); ++k) grid_.add_edge(k * widest);
    if (!plan.follow_fronts) return;
    fronts_.emplace(problem, request.top());
    inversion_.shut_out_kinks(request_.tolerance);
    inversion_.summed *= 2;
    for (const double edge : fronts_->first_edges(grid_.kinks())) grid_.add_edge(edge);
    for (std::size_t i = 0; i < request_.points.size() && request_.points.size() <= most_enclosed; ++i)
      enclose(request_.points[i], *fronts_);
  }

  /// The best curve found, which may miss the tolerance.
  panel_curve run() {
    panel_curve best;
    double best_excess = infinity(), work = 0, budget = most_work;
    for (int round = 0, stalls = 0; round < 60; ++round) {
      grid_operator grid = plan_convolution(grid_.edges(), pairs_.rules);
      reduced_ = reduced_ && reduced_bytes(grid) <= most_bytes;
      work += cost(grid, reduced_);
      check(round > 0 || grid.pairs <= 4 * most_pairs, "solver", "the capital over a typical claim", request_.range,
            "be smaller for this law");
      if (round > 0 && (grid.pairs > most_pairs || (round > 2 && work > effort_ * budget))) break;
      if (pairs_.size() > most_pairs) pairs_.forget();
      fill_convolution(grid, pairs_, problem_.tail);
      if (!problem_.stationary.empty()) relieve_edges(grid, problem_, pairs_.rules);
      panel_curve curve = solve_on(grid);
      const panel_error excess = worst_excess(curve);
      stalls = excess.total() < best_excess / 2 ? 0 : stalls + 1;
      budget = excess.total() < best_excess / 10 ? most_work_while_gaining : most_work;
      const bool finished =
          excess.total() <= 1 || !(leave_reduced(grid, excess, stalls) || improve(curve, excess, stalls));
      if (round == 0 || excess.total() < best_excess) best = std::move(curve), best_excess = excess.total();
      if (finished) break;
    }
    return best;
  }

 private:
  static constexpr std::size_t most_pairs = 40'000;
  static constexpr double most_work = 2e10;
  static constexpr double most_work_while_gaining = 6e10;  ///< A digit a round, as when a sharp front gets resolved.
  static constexpr double most_bytes = 2e9;
  /// With fewer, the nodes of the inversion cost no more than the reduced model, and can use more threads.
  static constexpr std::size_t least_reduced_states = 3;

  static constexpr std::size_t most_enclosed = 16;
  static constexpr double felt_length = 0.1;  ///< In typical claims.

  /// The relative error that the rules of the tail may have.
  [[nodiscard]] double tail_noise() const { return std::max(1e-15, 1e-6 * request_.tolerance); }

  panel_curve solve_on(const grid_operator& grid) {
    panel_curve curve{grid_.edges(), {}, request_.range};
    curve.found = reduced_ ? try_reduced(problem_, grid, {request_.tolerance, floor_, curve.panel_of(request_.range)},
                                         request_.threads)
                  : is_finite(problem_.time) ? try_finite_time(problem_, grid, inversion_, request_.threads)
                                             : try_without_time(problem_, grid, pairs_.rules);
    // Both solves of a trial use the same rules, so their difference does not show this.
    for (std::size_t s = 0; s < curve.found.errors.size(); ++s) {
      curve.found.errors[s].rounding += tail_noise() * sup_norm(curve.found.psi[s]);
    }
    return curve;
  }

  /// The reduced model keeps every panel's factors, at both resolutions.
  [[nodiscard]] double reduced_bytes(const grid_operator& grid) const {
    const std::size_t unknowns = panel_terms * problem_.states;
    return static_cast<double>(2 * sizeof(double) * unknowns * unknowns) * static_cast<double>(grid.panels.size());
  }

  /// Turns to the nodes of the inversion if the reduced model is what holds the error up, and they can be afforded.
  bool leave_reduced(const grid_operator& grid, const panel_error& excess, int& stalls) {
    const double own = excess.truncation + excess.rounding;
    if (!reduced_ || own < 0.25 || own < excess.grid / 30 || stalls == 0 || cost(grid, false) > most_work / 2)
      return false;
    reduced_ = false;
    stalls = 0;
    return true;
  }

  /// A pair so far apart that the tail has vanished between them counts for little.
  [[nodiscard]] double busy_pairs(const grid_operator& grid) const {
    constexpr double idle_share = 0.1;
    std::size_t idle = 0;
    for (std::size_t p = 0, q = 0; p < grid.panels.size(); ++p) {
      while (q < p && problem_.tail.survival(grid.edges[p] - grid.edges[q + 1]) == 0) ++q;
      idle += q - std::min(q, grid.panels[p].merged);
    }
    return static_cast<double>(grid.pairs) - (1 - idle_share) * static_cast<double>(idle);
  }

  /// In multiplications, roughly.
  [[nodiscard]] double cost(const grid_operator& grid, bool reduced) const {
    const auto m = static_cast<double>(problem_.states), pairs = busy_pairs(grid);
    const auto panels = static_cast<double>(grid.panels.size());
    const double sweep = 500 * pairs * m * (m + 1) + panels * (1500 * m * m * m + 20'000 * m * m);
    if (problem_.claims >= 0)
      return 2e5 * pairs + sweep + 1000 * static_cast<double>(problem_.claims) * m * (pairs + panels * m);
    // The further solves of the reduced model go by the square of the states, and at 32 cost as much as its sweep.
    if (reduced) return 2e5 * pairs + sweep * 32 / m;
    return 2e5 * pairs + sweep * (is_finite(problem_.time) ? 3 * static_cast<double>(inversion_.nodes()) : 1);
  }

  /// Each cause's error over what is allowed, where their sum is largest.
  [[nodiscard]] panel_error worst_excess(const panel_curve& curve) const {
    const std::size_t m = problem_.states;
    panel_error worst;
    const auto consider = [&](const panel_error& e, double size) {
      const double scale = 1 / (request_.tolerance * size);
      const panel_error scaled{e.grid * scale, e.rounding * scale, e.truncation * scale, e.aliasing * scale};
      if (!(scaled.total() <= worst.total())) worst = is_nan(scaled.total()) ? panel_error{infinity()} : scaled;
    };
    for (std::size_t s = 0; request_.points.empty() && s < (curve.panel_of(request_.range) + 1) * m; ++s) {
      consider(curve.found.errors[s], panel_review<>{curve, request_, floor_}.level(s / m, s % m));
    }
    for (const double x : request_.points) {
      panel_error mixed;
      for (std::size_t i = 0; i < m; ++i) {
        const panel_error& e = curve.found.errors[curve.panel_of(x) * m + i];
        const double p = request_.weights[i];
        mixed = {mixed.grid + p * e.grid, mixed.rounding + p * e.rounding, mixed.truncation + p * e.truncation,
                 mixed.aliasing + p * e.aliasing};
      }
      consider(mixed, std::max(curve.at(x, request_.weights).value, floor_));
    }
    return worst;
  }

  /// An error holds for a whole panel, so the panel of x is kept clear of the fronts that the inversion has shut out.
  bool enclose(double x, const kink_fronts& fronts) {
    const double width = 2 * fronts.blur(x, inversion_.summed);
    const bool below = grid_.add_edge(x - width, width), above = grid_.add_edge(x + width, width);
    return below || above;
  }

  bool retune(const panel_error& excess, bool noisy) {
    if (!noisy && inversion_.damp_more(excess.aliasing, excess.rounding)) return true;
    const auto stride = static_cast<double>(inversion_.stride);
    if (inversion_.stride == 4 || (!noisy && excess.aliasing < 0.45)) return false;
    ++inversion_.stride;
    if (excess.aliasing <= 0.25) inversion_.damping *= (stride + 0.2) / (stride + 1);
    return true;
  }

  /// False if nothing is left to try.
  bool improve(const panel_curve& curve, const panel_error& excess, int stalls) {
    bool changed = false;
    const bool by_nodes = is_finite(problem_.time) && !reduced_;
    if (by_nodes && excess.truncation > 0.25 && excess.truncation > excess.grid / 100 && inversion_.summed < 1000) {
      // Past a sharp front's own frequency the terms fall fast, so a long sum that has digits needs little more.
      const bool near =
          excess.truncation < 30 || (inversion_.summed >= 64 && request_.tolerance * excess.truncation < 1e-3);
      inversion_.summed += near ? inversion_.summed / 2 : inversion_.summed;
      changed = true;
    }
    const bool lengthened = changed;
    const panel_review<> review{curve, request_, floor_};
    panel_cuts rough =
        review.rough(0.1, problem_.tail.kinks.empty() ? 0 : felt_length, fronts_ ? fronts_->reach() : infinity());
    if (fronts_) review.add_wavy(*fronts_, inversion_.summed, rough);
    const bool grid_alone = excess.grid > std::max({1.0, 3 * excess.truncation, 1e3 * excess.rounding});
    if (is_finite(problem_.time) && grid_alone && (stalls > 0 || rough.size() < 8)) review.add_crossed(rough);
    // An error that refining has not cut, on panels that look smooth, is rounding.
    const bool noisy = excess.rounding > 0.25 || (excess.grid > 0.25 && (stalls > 1 || rough.empty()) && !changed);
    // While a front is unresolved the value has no digit, and nor have these errors relative to it.
    const bool unresolved = changed && request_.tolerance * excess.truncation > 0.1;
    if (by_nodes && !unresolved && (noisy || excess.aliasing > 0.25)) changed = retune(excess, noisy) || changed;
    if (excess.grid < 0.25 && !(fronts_ && lengthened)) return changed;
    const std::size_t panels = curve.edges.size() - 1, inside = curve.panel_of(request_.range);
    bool split = grid_.split(rough);
    const bool extended = review.far_end() > 0.01 * request_.tolerance && stalls < 3 &&
                          grid_.extend(split ? 1 : std::max<std::size_t>(2, (panels - inside) / 2));
    if (!split && !extended && !changed && stalls < 5) split = grid_.split(review.rough(1e-3));
    for (const double x : request_.points) {
      const estimate<double> found = curve.at(x, request_.weights);
      const bool missed = found.error > request_.tolerance * std::max(found.value, floor_);
      if (fronts_ && missed && request_.points.size() <= most_enclosed) split = enclose(x, *fronts_) || split;
    }
    return changed || split || extended;
  }

  const solver_problem& problem_;
  const curve_request& request_;
  double effort_;
  double floor_;
  panel_grid<> grid_;
  panel_pairs<> pairs_;
  laplace_inversion inversion_;
  bool reduced_;
  std::optional<kink_fronts> fronts_;
};

}  // namespace ruin::detail
