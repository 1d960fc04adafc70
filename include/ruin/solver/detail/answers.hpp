// From solved curves to probabilities and capitals that meet the tolerance.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/solver/detail/posed_problem.hpp>
#include <ruin/solver/solution.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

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

template <on_demand = void>
shared_solved_curve solve_curve(const posed_problem& problem, double range, std::vector<double> points,
                                const solver& options) {
  return problem.solve({std::min(range, largest_solved_capital), std::move(points), problem.initial,
                        std::max(options.tolerance, 1e-14), thread_count("solver", options.threads)});
}

/// Past the largest range a heavy tail is scaled from the range's end, by the single-jump formula. The error is how far
/// psi strays from that scaling over as long a stretch before the end.
template <on_demand = void>
estimate<double> scaled_from_end(const solved_curve& curve, const posed_problem& problem, double x) {
  const auto& formula = problem.far_shape;
  const estimate<double> end = curve.at(curve.range(), problem.initial), bound = curve.at(x, problem.initial);
  if (!formula || !is_finite(x) || !(end.value > end.error && formula(curve.range()) > 0)) return bound;
  double stray = 0;
  for (int step = 1; step <= 7; ++step) {
    const double before = curve.range() * std::pow(curve.range() / x, step / 7.0);
    const double expected = end.value * (formula(before) / formula(curve.range()));
    stray = std::max(stray, std::abs(curve.at(before, problem.initial).value / expected - 1));
  }
  const double value = end.value * (formula(x) / formula(curve.range()));
  return {value, std::min(bound.error, value * (2 * stray + end.error / end.value))};
}

template <on_demand = void>
std::vector<solver_result> solve_at(const posed_problem& problem, std::span<const double> capitals,
                                    const solver& options) {
  if (problem.known_probability || capitals.empty()) {
    return std::vector<solver_result>(capitals.size(), {problem.known_probability.value_or(0), 0});
  }
  std::vector<double> points;
  for (const double capital : capitals) points.push_back(capital / problem.unit);
  const shared_solved_curve solved = solve_curve(problem, std::ranges::max(points), points, options);
  const solved_curve& curve = *solved;
  std::vector<solver_result> results;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double x = points[i];
    const estimate<double> found =
        x > curve.range() ? scaled_from_end(curve, problem, x) : curve.at(x, problem.initial);
    results.push_back(checked_result(found, capitals[i], options));
  }
  return results;
}

/// Where the curve meets the target, in the problem's unit; infinite if it does not inside its range.
template <on_demand = void>
double crossing_of(const solved_curve& curve, std::span<const double> weights, double target) {
  const auto surplus = [&](double x) { return target - curve.at(x, weights).value; };
  if (surplus(0) >= 0) return 0;
  if (surplus(curve.range()) < 0) return infinity();
  return positive_crossing([&](double x) { return surplus(std::min(x, curve.range())); }, curve.range(), 4 * epsilon());
}

/// The crossing at x as a capital, with the error that the curve's own gives it.
template <on_demand = void>
solver_result capital_at(const solved_curve& curve, const posed_problem& problem, double target, double x) {
  const double error = curve.at(x, problem.initial).error;
  const double above = std::min(crossing_of(curve, problem.initial, target - error), curve.range());
  const double below = crossing_of(curve, problem.initial, target + error);
  return {x * problem.unit, std::max({above - x, x - below, 4 * epsilon() * x}) * problem.unit};
}

/// Empty if the curve does not settle the capital.
template <on_demand = void>
std::optional<solver_result> capital_on(const solved_curve& curve, const posed_problem& problem, double target,
                                        const solver& options) {
  const double x = crossing_of(curve, problem.initial, target);
  if (!is_finite(x)) return std::nullopt;
  const estimate<double> there = curve.at(x, problem.initial);
  if (!meets(there, options) || there.error > target / 2) return std::nullopt;
  return capital_at(curve, problem, target, x);
}

/// Near the crossing, in the problem's unit. Rough curves are cheap, but hold only where they were asked to, so the
/// crossing can move before it settles.
template <on_demand = void>
double rough_crossing(const posed_problem& problem, double target, int threads) {
  const auto solve_near = [&](double range, double point) {
    return problem.solve({std::min(range, largest_solved_capital),
                          {point},
                          problem.initial,
                          1e-3,
                          thread_count("solver", threads),
                          target});
  };
  double x = infinity();
  shared_solved_curve curve;
  for (double range = 256; !is_finite(x); range *= std::min(range, 1e40)) {
    check(range < 1e40 * largest_solved_capital && is_finite(range), "required_capital", "target", target,
          "be met by a capital below 1e280 claims");
    curve = solve_near(range, range);
    x = crossing_of(*curve, problem.initial, target);
  }
  const auto vague = [&] { return capital_at(*curve, problem, target, x).error > 0.02 * x * problem.unit; };
  for (int attempt = 0; attempt < 4 && vague(); ++attempt) {
    curve = solve_near(4 * x + 1, x);
    const double before = std::exchange(x, std::min(crossing_of(*curve, problem.initial, target), curve->range()));
    if (std::abs(x - before) <= 0.02 * x) break;
  }
  return x;
}

template <on_demand = void>
solver_result solve_capital(const posed_problem& problem, double target, const solver& options) {
  if (problem.known_probability == 1.0) reject_certain_ruin();
  if (problem.known_probability) return {};
  double x = rough_crossing(problem, target, options.threads);
  for (int attempt = 0;; ++attempt) {
    const shared_solved_curve solved = solve_curve(problem, 4 * x + 1, {0.98 * x, x, 1.02 * x}, options);
    const solved_curve& curve = *solved;
    if (const auto found = capital_on(curve, problem, target, options)) return *found;
    const double moved = std::min(crossing_of(curve, problem.initial, target), 4 * curve.range());
    if (attempt == 4 || std::abs(moved - x) <= 0.02 * x) {
      const solver_result best = capital_at(curve, problem, target, moved);
      fail_to_converge("solver", "the capital, to a tolerance of " + text(options.tolerance) + ",", best.value,
                       best.error);
    }
    x = moved;
  }
}

}  // namespace ruin::detail
