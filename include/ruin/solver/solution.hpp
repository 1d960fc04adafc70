#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/detail/access.hpp>
#include <ruin/detail/roots.hpp>
#include <ruin/solver/refinement.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin {

/// The true probability, from its integro-differential equation.
struct solver {
  /// Relative, down to a probability of 1e-12; below that, relative to 1e-12.
  double tolerance = 1e-8;
  /// For the Laplace nodes of a finite horizon; 0 means all cores. The result does not depend on it.
  int threads = 0;
};

/// A probability or a capital.
struct solver_result {
  double value = 0;
  double error = 0;  ///< Absolute, estimated by refinement.
};

namespace detail {

inline void check_options(const solver& options) {
  check(options.tolerance > 0 && options.tolerance < 1, "solver", "tolerance", options.tolerance,
        "lie strictly between 0 and 1");
  thread_count("solver", options.threads);
}

inline bool meets(const estimate<double>& found, const solver& options) {
  return found.error <= options.tolerance * std::max(found.value, least_relative_probability);
}

inline solver_result checked_result(const estimate<double>& found, double capital, const solver& options) {
  if (!meets(found, options)) {
    fail_to_converge(
        "solver",
        "the probability at a capital of " + text(capital) + ", to a tolerance of " + text(options.tolerance) + ",",
        found.value, found.error);
  }
  return {found.value, found.error};
}

inline solved_curve solve_curve(const solver_problem& problem, double range, std::vector<double> points,
                                const solver& options) {
  return refinement(problem, range, std::move(points), std::max(options.tolerance, 1e-14),
                    thread_count("solver", options.threads))
      .run();
}

inline std::vector<solver_result> solve_at(const solver_problem& problem, std::span<const double> capitals,
                                           const solver& options) {
  if (problem.known_probability || capitals.empty()) {
    return std::vector<solver_result>(capitals.size(), {problem.known_probability.value_or(0), 0});
  }
  std::vector<double> points;
  for (const double capital : capitals) points.push_back(capital / problem.tail.unit);
  const solved_curve curve = solve_curve(problem, std::ranges::max(points), points, options);
  std::vector<solver_result> results;
  for (std::size_t i = 0; i < points.size(); ++i) {
    results.push_back(checked_result(curve.at(points[i], problem.initial), capitals[i], options));
  }
  return results;
}

/// Where the curve meets the target, in the problem's unit; infinite if it does not inside its range.
inline double crossing_of(const solved_curve& curve, std::span<const double> weights, double target) {
  const auto surplus = [&](double x) { return target - curve.at(x, weights).value; };
  if (surplus(0) >= 0) return 0;
  if (surplus(curve.range) < 0) return infinity();
  return positive_crossing([&](double x) { return surplus(std::min(x, curve.range)); }, curve.range, 4 * epsilon());
}

/// The capital, with the error that the curve's own gives it; empty if the curve does not settle it.
inline std::optional<solver_result> capital_on(const solved_curve& curve, const solver_problem& problem, double target,
                                               const solver& options) {
  const double x = crossing_of(curve, problem.initial, target);
  if (!is_finite(x)) return std::nullopt;
  const estimate<double> there = curve.at(x, problem.initial);
  if (!meets(there, options) || there.error > target / 2) return std::nullopt;
  const double above = std::min(crossing_of(curve, problem.initial, target - there.error), curve.range);
  const double below = crossing_of(curve, problem.initial, target + there.error);
  return solver_result{x * problem.tail.unit, std::max(above - x, x - below) * problem.tail.unit};
}

inline solver_result solve_capital(const solver_problem& problem, double target, const solver& options) {
  if (problem.known_probability == 1.0) reject_certain_ruin();
  if (problem.known_probability) return {};
  const solver rough{std::max(options.tolerance, 1e-3), options.threads};
  double x = infinity();
  for (double range = 256; !is_finite(x); range *= std::min(range, 1e40)) {
    check(range < 1e40 * largest_solved_capital && is_finite(range), "required_capital", "target", target,
          "be met by a capital below 1e280 claims");
    x = crossing_of(solve_curve(problem, range, {range}, rough), problem.initial, target);
  }
  // The first curve was held only at its end, so the crossing can move before it settles.
  for (int attempt = 0;; ++attempt) {
    const solved_curve curve = solve_curve(problem, 4 * x + 1, {0.98 * x, x, 1.02 * x}, options);
    if (const auto found = capital_on(curve, problem, target, options)) return *found;
    const double moved = std::min(crossing_of(curve, problem.initial, target), 4 * curve.range);
    if (attempt == 4 || std::abs(moved - x) <= 0.02 * x) {
      const double relative = curve.at(moved, problem.initial).error / target;
      fail_to_converge("solver", "the capital, to a tolerance of " + text(options.tolerance) + ",",
                       moved * problem.tail.unit, moved * problem.tail.unit * relative);
    }
    x = moved;
  }
}

}  // namespace detail

/// A solved curve, for every starting state. It is immutable, and cheap to copy. A question that it cannot answer to
/// its tolerance, as past its largest capital, gets a solve of its own.
class solution {
 public:
  /// The states of the chain, or the phases of a wait.
  [[nodiscard]] std::size_t states() const { return problem_->states; }
  [[nodiscard]] double largest_capital() const {
    return curve_ ? curve_->range * problem_->tail.unit : detail::infinity();
  }

  /// From the model's own start.
  [[nodiscard]] solver_result probability(double capital) const { return at(capital, problem_->initial); }

  [[nodiscard]] solver_result probability(double capital, std::size_t state) const {
    detail::check(state < states(), "solution", "state", state, "be below " + detail::text(states()));
    std::vector<double> weights(states());
    weights[state] = 1;
    return at(capital, weights);
  }

  [[nodiscard]] solver_result required_capital(double target) const {
    detail::check_open_probability("required_capital", "target", target);
    const auto found = curve_ ? detail::capital_on(*curve_, *problem_, target, options_) : std::nullopt;
    return found ? *found : detail::solve_capital(*problem_, target, options_);
  }

 private:
  friend detail::access;

  solution(detail::solver_problem problem, std::optional<double> largest_capital, const solver& options)
      : problem_(std::make_shared<const detail::solver_problem>(std::move(problem))), options_(options) {
    if (problem_->known_probability) return;
    const auto vanishing = [this](double x) { return 1e-16 - problem_->tail.survival(x); };
    const double range = largest_capital ? *largest_capital / problem_->tail.unit
                                         : std::clamp(detail::positive_crossing(vanishing, 1.0, 0.1), 1e4, 1e20);
    curve_ = std::make_shared<const detail::solved_curve>(detail::solve_curve(*problem_, range, {}, options));
  }

  [[nodiscard]] solver_result at(double capital, const std::vector<double>& weights) const {
    detail::check_non_negative("solution", "capital", capital);
    if (curve_) {
      const double x = capital / problem_->tail.unit;
      const detail::estimate<double> found = curve_->at(x, weights);
      if (x <= curve_->range && detail::meets(found, options_)) return {found.value, found.error};
    }
    detail::solver_problem restarted = *problem_;
    restarted.initial = weights;
    return detail::solve_at(restarted, {&capital, 1}, options_)[0];
  }

  std::shared_ptr<const detail::solver_problem> problem_;
  std::shared_ptr<const detail::solved_curve> curve_;
  solver options_;
};

}  // namespace ruin
