// f_j(s) = E M(s), the mean of the worst loss within a time s from state j, for all s up to the horizon at once.
//
// Let R be the resolvent at a killing rate k, and v the solution killed at k. Then psi at an Erlang time of n stages is
//
//   v + (k R) v + ... + (k R)^(n - 1) v,
//
// and its integral b(n) is the mean of f at that time. The differences of b are the terms of f in Laguerre polynomials:
//
//   f(s) = sum over i of (-1)^i (Delta^i b)(n) L_i^(n - 1)(k s).   (1)
//
// They are taken of the functions, by k R - 1, which magnifies no rounding. (1) serves a window of times around n / k,
// from one real sweep. Ever shorter windows follow, until f is a parabola.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/solver/detail/panels/edge_flux.hpp>
#include <ruin/solver/detail/panels/grid.hpp>
#include <ruin/solver/detail/panels/panel_area.hpp>
#include <ruin/solver/detail/panels/resolvent.hpp>
#include <ruin/solver/detail/panels/trial.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Equation (1) on one grid, at the Chebyshev points of a window.
template <on_demand = void>
class laguerre_window {
 public:
  using samples = worst_loss_means::curve::samples;

  /// Of the window that ends at `to`. Under negative interest f grows exponentially, and k must outrun that.
  struct plan {
    plan(double end, double interest) : stages(12 + std::ceil(4 * std::max(-interest, 0.0) * end)), to(end) {
      killing = stages * std::exp(1.7 / std::sqrt(stages)) / to;
      from = to * std::exp(-4.8 / std::sqrt(stages));
    }

    double stages, to, killing = 0, from = 0;
  };

  laguerre_window(const solver_problem& problem, const grid_operator& grid, resolution size, const panel_area<>& area,
                  plan span)
      : resolvent_(problem, grid, size, span.killing),
        edges_(grid.edges),
        area_(area),
        span_(span),
        states_(problem.states),
        step_(resolvent_.killed()),
        psi_(step_) {
    for (double n = 1; n < span.stages; ++n) {
      step_ = next_stage(0);
      for (std::size_t s = 0; s < psi_.size(); ++s) psi_[s].add(1, step_[s]);
    }
    last_.fill(1);
    add_term(psi_);
  }

  /// At the Erlang time.
  [[nodiscard]] const grid_function<double>& psi() const { return psi_; }
  [[nodiscard]] std::size_t terms() const { return sums_.size(); }
  /// By state.
  [[nodiscard]] const std::vector<samples>& values() const { return sums_.back(); }
  /// What the last quarter of the terms has changed.
  [[nodiscard]] double truncation() const { return distance(values(), sums_[terms() * 3 / 4 - 1]); }

  void grow() {
    const auto i = static_cast<double>(terms());
    step_ = next_stage(i > 1 ? 1 : 0);
    const samples times = worst_loss_means::curve::points(span_.from, span_.to);
    // Laguerre's recurrence, with the sign of (1).
    for (std::size_t q = 0; q < times.size(); ++q) {
      const double next =
          ((span_.killing * times[q] - (2 * i + span_.stages - 2)) * last_[q] - (i + span_.stages - 2) * before_[q]) /
          i;
      before_[q] = std::exchange(last_[q], next);
    }
    add_term(step_);
  }

  static double distance(const std::vector<samples>& f, const std::vector<samples>& g) {
    double most = 0;
    for (std::size_t j = 0; j < f.size(); ++j) {
      for (std::size_t q = 0; q < f[j].size(); ++q) most = greater(most, std::abs(f[j][q] - g[j][q]));
    }
    return most;
  }

 private:
  /// (k R - less) applied to the last step.
  [[nodiscard]] grid_function<double> next_stage(double less) const {
    grid_function<double> next = resolvent_(step_);
    for (std::size_t s = 0; s < next.size(); ++s) {
      series<double> sum;
      sum.add(span_.killing, next[s]);
      sum.add(-less, step_[s]);
      next[s] = sum;
    }
    return next;
  }

  void add_term(const grid_function<double>& f) {
    std::vector<samples> sum = sums_.empty() ? std::vector<samples>(states_) : sums_.back();
    for (std::size_t j = 0; j < states_; ++j) {
      add_multiple<double>(sum[j], area_.of(edges_, std::span(f).subspan(j), states_).value, last_);
    }
    sums_.push_back(std::move(sum));
  }

  resolvent<> resolvent_;
  const std::vector<double>& edges_;
  const panel_area<>& area_;
  plan span_;
  std::size_t states_;
  grid_function<double> step_, psi_;
  samples last_{}, before_{};                 ///< The last two polynomials.
  std::vector<std::vector<samples>> sums_{};  ///< By the number of terms, and by state.
};

/// Refines one grid for the longest window, or for `ever`, and takes the other windows on it.
template <on_demand = void>
class mean_solver {
 public:
  explicit mean_solver(const solver_problem& problem)
      : problem_(problem), area_(first_area(problem)), pairs_(problem.tail, 1e-12) {}

  worst_loss_means solve() {
    window_trial found = longest_window();
    worst_loss_means means;
    for (bool last = false; !last;) {
      std::vector<curve>& window = means.windows.emplace_back();
      for (const curve::samples& values : found.values) window.push_back(curve::through(found.from, found.to, values));
      double error = found.grid_error + found.other_error + far_error_ + rounding * scale_;
      for (const curve& each : window) error += problem_.ultimate() ? 0 : each.error();
      means.error = greater(means.error, error);
      last = problem_.ultimate() || end_in_parabolas(means);
      if (!last) found = try_window(found.from);
    }
    for (std::vector<curve>& window : means.windows) {
      for (curve& each : window) {
        for (double& term : each.terms) term *= problem_.tail.unit;
      }
    }
    means.error *= problem_.tail.unit;
    check_mean_error({scale_ * problem_.tail.unit, means.error}, problem_.tail.unit);
    return means;
  }

 private:
  using curve = worst_loss_means::curve;
  using expansion = laguerre_window<>;

  static constexpr std::size_t least_terms = 8, most_terms = 96, most_pairs = 20'000, most_windows = 400;
  static constexpr int most_rounds = 12;
  static constexpr double least_gain = 0.9;  ///< A round that leaves more of the error than this is the last.

  struct window_trial {
    double from, to;
    std::vector<curve::samples> values;
    grid_function<double> psi;
    double grid_error = 0, other_error = 0;
  };

  static panel_area<> first_area(const solver_problem& problem) {
    const double mean = problem.tail.stop_loss(0);
    if (!problem.stationary.empty()) return {stop_loss_of(problem.tail), 1 / mean, mean};
    const double time = problem.interest > 0 ? std::min(problem.time, 1 / problem.interest) : problem.time;
    const double claims = problem.busiest * time * std::exp(std::max(-problem.interest, 0.0) * time);
    return {survival_of(problem.tail), claims, claims * mean};
  }

  [[nodiscard]] double allowed() const { return mean_tolerance * scale_; }

  window_trial longest_window() {
    std::optional<panel_grid<>> edges;
    double before = infinity();
    for (int round = 1;; ++round) {
      if (!edges) edges.emplace(problem_, area_.range(), mean_tolerance);
      grid_ = plan_convolution(edges->edges(), pairs_.rules);
      fill_convolution(grid_, pairs_, problem_.tail);
      if (!problem_.stationary.empty()) set_edge_fluxes(grid_, problem_, pairs_.rules);
      scale_ = far_error_ = 0;
      window_trial found = problem_.ultimate() ? try_ever() : try_window(problem_.time);
      for (std::size_t j = 0; j < problem_.states; ++j) {
        far_error_ = greater(far_error_, area_.of(grid_.edges, std::span(found.psi).subspan(j), problem_.states).error);
      }
      if (round == most_rounds || grid_.pairs > most_pairs) return found;
      if (far_error_ > std::max(allowed(), found.grid_error) && area_.go_further()) {
        edges.reset();
        before = infinity();
      } else if (found.grid_error <= allowed() ||
                 found.grid_error > std::exchange(before, found.grid_error) * least_gain ||
                 !edges->split(rough_panels(found.psi))) {
        return found;
      }
    }
  }

  /// Those whose last terms have the most area.
  [[nodiscard]] panel_cuts rough_panels(const grid_function<double>& psi) const {
    std::vector<double> areas;
    for (std::size_t s = 0; grid_.edges[s / problem_.states] < area_.range(); ++s) {
      const auto [from, to] = grid_.span_of(s / problem_.states);
      areas.push_back(sup_norm(psi[s], coarse_terms) * (to - from));
    }
    const double least = largest_of(areas) / 30;
    panel_cuts cuts;
    for (std::size_t s = 0; s < areas.size(); ++s) {
      if (areas[s] > least) cuts.emplace(s / problem_.states, rough_end_of(psi[s]));
    }
    return cuts;
  }

  window_trial try_ever() {
    const auto solve = [&](resolution size) {
      const sweep<double> swept(problem_, grid_, size, 0);
      return swept.solution(problem_.interest == 0 ? swept.far_value(pairs_.rules) : 0);
    };
    window_trial found{0, infinity(), std::vector<curve::samples>(problem_.states), solve(fine_size(grid_))};
    const grid_function<double> coarse = solve(coarse_size(grid_));
    for (std::size_t j = 0; j < problem_.states; ++j) {
      const auto area_of = [&](std::span<const series<double>> psi) {
        return area_.of(grid_.edges, psi.subspan(j), problem_.states).value;
      };
      const double mean = area_of(found.psi);
      found.values[j].fill(mean);
      scale_ = std::max(scale_, mean);
      found.grid_error = greater(found.grid_error, safety * std::abs(mean - area_of(coarse)));
    }
    return found;
  }

  window_trial try_window(double to) {
    const expansion::plan span(to, problem_.interest);
    expansion fine(problem_, grid_, fine_size(grid_), area_, span),
        coarse(problem_, grid_, coarse_size(grid_), area_, span);
    for (const curve::samples& values : fine.values()) scale_ = std::max(scale_, values.back());
    while (fine.terms() < least_terms || (fine.terms() < most_terms && fine.truncation() > allowed() / 2)) {
      fine.grow();
      coarse.grow();
    }
    return {span.from,
            to,
            fine.values(),
            fine.psi(),
            safety * expansion::distance(fine.values(), coarse.values()),
            2 * fine.truncation()};
  }

  /// Adds a last window of parabolas through 0, if they follow the window before it.
  bool end_in_parabolas(worst_loss_means& means) const {
    std::vector<curve> ends;
    double miss = 0;
    for (const curve& each : means.windows.back()) {
      const double first = each(each.from) / each.from,
                   bend = (each(each.to) / each.to - first) / (each.to - each.from);
      const auto parabola = [&](double s) { return s * (first + bend * (s - each.from)); };
      const double middle = (each.from + each.to) / 2;
      // A book whose claims are far smaller than its drift looks straight too, so the start must have its true slope.
      const double slope = problem_.claiming(ends.size(), 0) * problem_.tail.stop_loss(0);
      miss = greater(
          miss, std::abs(parabola(middle) - each(middle)) + std::abs(first - bend * each.from - slope) * each.from / 4);
      curve::samples values = curve::points(0, each.from);
      for (double& s : values) s = parabola(s);
      ends.push_back(curve::through(0, each.from, values));
    }
    if (miss > allowed() && means.windows.size() < most_windows) return false;
    means.windows.push_back(std::move(ends));
    means.error += miss;
    return true;
  }

  /// Where psi has a kink, four more terms gain little, and the difference alone would be too hopeful.
  static constexpr double safety = 3;
  /// What both solves share: the errors of the rules and of the law's stop loss.
  static constexpr double rounding = 1e-9;

  const solver_problem& problem_;
  panel_area<> area_;
  panel_pairs<> pairs_;
  grid_operator grid_;
  double scale_ = 0, far_error_ = 0;
};

template <on_demand>
worst_loss_means solve_worst_loss_means(const markov_terms& terms) {
  const solver_problem problem = equation_of(tail_of_claims(terms.book.claims), terms);
  return problem.known_probability ? worst_loss_means{} : mean_solver<>(problem).solve();
}

}  // namespace ruin::detail
