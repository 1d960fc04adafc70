// Solves, looks at the error, and refines whatever caused it, until the tolerance is met or out of reach.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/grid.hpp>
#include <ruin/solver/detail/posed_problem.hpp>
#include <ruin/solver/detail/trial.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// psi on [0, range], in the problem's unit.
struct panel_curve {
  std::vector<double> edges;
  trial found;
  double range = 0;

  [[nodiscard]] std::size_t panel_of(double x) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(edges, std::min(x, range)) - edges.begin()) - 1;
  }

  /// For a start by the given weights of the states. Past the range, psi is only known to be smaller.
  [[nodiscard]] estimate<double> at(double x, std::span<const double> weights) const {
    const std::size_t p = panel_of(x);
    const double z = 2 * ((std::min(x, range) - edges[p]) / (edges[p + 1] - edges[p])) - 1;
    estimate<double> sum;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] == 0) continue;
      sum.value += weights[i] * legendre::value(found.psi[p * weights.size() + i].plane[0], z);
      sum.error += weights[i] * found.errors[p * weights.size() + i].total();
    }
    if (x > range) return {0, std::abs(sum.value) + sum.error};
    return {std::clamp(sum.value, 0.0, 1.0), sum.error};
  }
};

template <on_demand = void>
class refinement {
 public:
  /// The tolerance is pursued at the given capitals for the model's own start or, with none, everywhere for every
  /// state. A probability below `least` needs only the accuracy of `least`. `effort` is the share of the most
  /// work that it may take.
  refinement(const solver_problem& problem, double range, std::vector<double> points, double tolerance,
             std::size_t threads, double least = 0, double effort = 1)
      : problem_(problem),
        range_(std::min(range, largest_solved_capital)),
        points_(std::move(points)),
        tolerance_(tolerance),
        threads_(threads),
        effort_(effort),
        floor_(std::max(least, problem.tail.heavy ? std::clamp(1e-3 * problem.tail.survival(range_), 1e-200,
                                                               least_relative_probability)
                                                  : least_relative_probability)),
        grid_(problem, range_, tolerance),
        pairs_(problem.tail, tail_noise()),
        inversion_(tolerance),
        reduced_(is_finite(problem.time) && problem.states >= least_reduced_states) {}

  /// The best curve found, which may miss the tolerance.
  panel_curve run() {
    panel_curve best;
    double best_excess = infinity(), work = 0, budget = most_work;
    for (int round = 0, stalls = 0; round < 60; ++round) {
      grid_operator grid = plan_convolution(grid_.edges(), pairs_.rules);
      reduced_ = reduced_ && reduced_bytes(grid) <= most_bytes;
      work += cost(grid, reduced_);
      check(round > 0 || grid.pairs <= 4 * most_pairs, "solver", "the capital over a typical claim", range_,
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

  /// The relative error that the rules of the tail may have.
  [[nodiscard]] double tail_noise() const { return std::max(1e-15, 1e-6 * tolerance_); }

  panel_curve solve_on(const grid_operator& grid) {
    panel_curve curve{grid_.edges(), {}, range_};
    curve.found = reduced_ ? try_reduced(problem_, grid, {tolerance_, floor_, curve.panel_of(range_)}, threads_)
                  : is_finite(problem_.time) ? try_finite_time(problem_, grid, inversion_, threads_)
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

  /// The least that psi is on a panel, for one state. A state far safer than another is held to the other's scale.
  [[nodiscard]] double level(const panel_curve& curve, std::size_t panel, std::size_t state) const {
    const series<double>* psi = &curve.found.psi[panel * problem_.states];
    double highest = 0;
    for (std::size_t i = 0; i < problem_.states; ++i) highest = std::max(highest, psi[i].end(1));
    return std::max({psi[state].end(1), 1e-4 * highest, floor_});
  }

  /// Each cause's error over what is allowed, where their sum is largest.
  [[nodiscard]] panel_error worst_excess(const panel_curve& curve) const {
    const std::size_t m = problem_.states;
    panel_error worst;
    const auto consider = [&](const panel_error& e, double size) {
      const double scale = 1 / (tolerance_ * size);
      const panel_error scaled{e.grid * scale, e.rounding * scale, e.truncation * scale, e.aliasing * scale};
      if (!(scaled.total() <= worst.total())) worst = is_nan(scaled.total()) ? panel_error{infinity()} : scaled;
    };
    for (std::size_t s = 0; points_.empty() && s < (curve.panel_of(range_) + 1) * m; ++s) {
      consider(curve.found.errors[s], level(curve, s / m, s % m));
    }
    for (const double x : points_) {
      panel_error mixed;
      for (std::size_t i = 0; i < m; ++i) {
        const panel_error& e = curve.found.errors[curve.panel_of(x) * m + i];
        const double p = problem_.initial[i];
        mixed = {mixed.grid + p * e.grid, mixed.rounding + p * e.rounding, mixed.truncation + p * e.truncation,
                 mixed.aliasing + p * e.aliasing};
      }
      consider(mixed, std::max(curve.at(x, problem_.initial).value, floor_));
    }
    return worst;
  }

  /// The panels whose last terms pass `share` of the tolerance. Past the range, only the effect inside it counts.
  [[nodiscard]] std::vector<std::size_t> rough_panels(const panel_curve& curve, double share) const {
    std::vector<std::size_t> rough;
    for (std::size_t s = 0; s < curve.found.errors.size(); ++s) {
      const std::size_t p = s / problem_.states;
      double last_terms = -4 * curve.found.errors[s].rounding;
      for (std::size_t n = coarse_terms; n < panel_terms; ++n) last_terms += std::abs(curve.found.psi[s][n]);
      const double allowed =
          share * tolerance_ * level(curve, std::min(p, curve.panel_of(range_)), s % problem_.states);
      if (last_terms > allowed && (rough.empty() || rough.back() != p)) rough.push_back(p);
    }
    return rough;
  }

  /// A losing book's front has crossed the panels where ruin is by now likely. They look smooth, but have bent it.
  /// Adds the widest of them.
  void add_crossed_panels(const panel_curve& curve, std::vector<std::size_t>& panels) const {
    const std::size_t last = curve.panel_of(points_.empty() ? range_ : std::ranges::max(points_));
    const auto width = [&](std::size_t p) { return curve.edges[p + 1] - curve.edges[p]; };
    std::size_t crossed = 0;
    double widest = 0;
    while (crossed <= last && curve.at(curve.edges[crossed], problem_.initial).value > 0.1) {
      widest = std::max(widest, width(crossed++));
    }
    for (std::size_t p = 0; p < crossed && widest > 32; ++p) {
      if (width(p) > widest / 3 && std::ranges::find(panels, p) == panels.end()) panels.push_back(p);
    }
  }

  /// Against aliasing, more damping is free if rounding has room for it. Otherwise it takes more nodes.
  bool retune(const panel_error& excess, bool noisy) {
    constexpr double most_damping = 13.5, margin = 8, most_rounding = 0.02;
    const auto stride = static_cast<double>(inversion_.stride);
    const double more = std::log(margin * excess.aliasing) / (2 * stride);
    if (!noisy && inversion_.damping + more < most_damping && excess.rounding * std::exp(more) < most_rounding) {
      inversion_.damping += more;
      return true;
    }
    if (inversion_.stride == 4) return false;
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
      const bool near = excess.truncation < 30 || (inversion_.summed >= 64 && tolerance_ * excess.truncation < 1e-3);
      inversion_.summed += near ? inversion_.summed / 2 : inversion_.summed;
      changed = true;
    }
    std::vector<std::size_t> rough = rough_panels(curve, 0.1);
    const bool grid_alone = excess.grid > std::max({1.0, 3 * excess.truncation, 1e3 * excess.rounding});
    if (is_finite(problem_.time) && grid_alone && (stalls > 0 || rough.size() < 8)) add_crossed_panels(curve, rough);
    // An error that refining has not cut, on panels that look smooth, is rounding.
    const bool noisy = excess.rounding > 0.25 || (excess.grid > 0.25 && (stalls > 1 || rough.empty()) && !changed);
    // While a front is unresolved the value has no digit, and nor have these errors relative to it.
    const bool unresolved = changed && tolerance_ * excess.truncation > 0.1;
    if (by_nodes && !unresolved && (noisy || excess.aliasing > 0.25)) changed = retune(excess, noisy) || changed;
    if (excess.grid < 0.25) return changed;
    const std::size_t panels = curve.edges.size() - 1, inside = curve.panel_of(range_);
    bool split = grid_.split(rough);
    double far = 0;
    for (std::size_t i = 0; i < problem_.states; ++i) {
      far = std::max(far,
                     std::abs(curve.found.psi[(panels - 2) * problem_.states + i].end(-1)) / level(curve, inside, i));
    }
    const bool extended = far > 0.01 * tolerance_ && stalls < 3 &&
                          grid_.extend(split ? 1 : std::max<std::size_t>(2, (panels - inside) / 2));
    if (!split && !extended && !changed && stalls < 5) split = grid_.split(rough_panels(curve, 1e-3));
    return changed || split || extended;
  }

  const solver_problem& problem_;
  double range_;
  std::vector<double> points_;
  double tolerance_;
  std::size_t threads_;
  double effort_;
  double floor_;
  panel_grid<> grid_;
  panel_pairs<> pairs_;
  laplace_inversion inversion_;
  bool reduced_;
};

}  // namespace ruin::detail
