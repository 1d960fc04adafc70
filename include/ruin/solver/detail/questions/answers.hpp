// From solved curves to probabilities that meet the tolerance.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/solution.hpp>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ruin::detail {

/// No route is asked for less, since rounding would keep it refining until its work ran out.
inline constexpr double least_tolerance = 1e-14;

template <on_demand>
void check_solver_options(const solver& options) {
  check(options.tolerance > 0 && options.tolerance < 1, "solver", "tolerance", options.tolerance,
        "lie strictly between 0 and 1");
  check_threads("solver", options.threads);
}

inline double relative_error(const estimate<double>& found) {
  return found.error / std::max(found.value, least_relative_probability);
}

inline bool meets(const estimate<double>& found, const solver& options) {
  return relative_error(found) <= options.tolerance;
}

/// Names the power of ten that `reached` meets with room to spare, since a looser solve takes other grids.
[[noreturn]] inline void miss_tolerance(const std::string& what, const solver_result& best, double reached,
                                        const solver& options) {
  constexpr double room = 3, loosest = -2;
  const double power = std::ceil(std::log10(room * std::max(reached, options.tolerance)));
  const std::string advice = power <= loosest ? "A tolerance of 1e" + text(static_cast<int>(power)) + " would be met"
                                              : "Use ruin::simulation for this book";
  throw convergence_error("solver: " + what + ", to a tolerance of " + text(options.tolerance) +
                              ", did not converge: the best estimate is " + text(best.value) +
                              ", with an error of about " + text(best.error) + ". " + advice,
                          best.value, best.error);
}

/// A probability lies in [0, 1], whatever else has failed. Two solves that do not share a digit prove nothing.
inline estimate<double> as_probability(const estimate<double>& found) {
  if (is_nan(found.value)) return {0.5, 0.5};
  const double most = std::max(found.value, 1 - found.value);
  const bool no_digit = found.value > least_relative_probability && found.error > found.value / 10;
  const double error = no_digit ? std::max(found.value, 4 * found.error) : found.error;
  return {found.value, error < most ? error : most};
}

template <on_demand = void>
shared_solved_curve solve_curve(const posed_problem& problem, double range, std::vector<double> points,
                                const solver& options, double least = 0) {
  return problem.solve({std::min(range, largest_solved_capital), std::move(points), problem.initial,
                        std::max(options.tolerance, least_tolerance), thread_count("solver", options.threads), least});
}

/// A cheap curve that only shows where to ask. Three digits at `point` place a capital well within the reach of the
/// next solve.
template <on_demand = void>
shared_solved_curve first_look(const posed_problem& problem, double range, double point, std::size_t threads,
                               double least) {
  curve_request request{std::min(range, largest_solved_capital), {point}, problem.initial, 1e-3, threads, least};
  request.first_look = true;
  return problem.solve(request);
}

/// Past the largest range a heavy tail is scaled from the range's end, by the single-jump formula. The error is how far
/// psi strays from that scaling over as long a stretch before the end.
template <on_demand = void>
estimate<double> scaled_from_end(const solved_curve& curve, const posed_problem& problem, double x) {
  const auto& formula = problem.far_shape;
  const estimate<double> end = curve.at(curve.range(), problem.initial), bound = curve.at(x, problem.initial);
  if (!problem.heavy || !is_finite(x) || !(end.value > end.error && formula(curve.range()) > 0)) return bound;
  double stray = 0;
  for (int step = 1; step <= 7; ++step) {
    const double before = curve.range() * std::pow(curve.range() / x, step / 7.0);
    const double expected = end.value * (formula(before) / formula(curve.range()));
    stray = std::max(stray, std::abs(curve.at(before, problem.initial).value / expected - 1));
  }
  const double value = end.value * (formula(x) / formula(curve.range()));
  return {value, std::min(bound.error, value * (2 * stray + end.error / end.value))};
}

template <on_demand>
std::vector<solver_result> solve_at(const posed_problem& problem, std::span<const double> capitals,
                                    const solver& options) {
  if (problem.known_probability || capitals.empty()) {
    return std::vector<solver_result>(capitals.size(), {problem.known_probability.value_or(0), 0});
  }
  std::vector<double> points;
  for (const double capital : capitals) points.push_back(capital / problem.unit);
  const shared_solved_curve solved = solve_curve(problem, std::ranges::max(points), points, options);
  const solved_curve& curve = *solved;
  std::vector<estimate<double>> found;
  for (const double x : points) {
    found.push_back(
        as_probability(x > curve.range() ? scaled_from_end(curve, problem, x) : curve.at(x, problem.initial)));
  }
  const auto worst = std::ranges::max_element(found, {}, relative_error);
  if (!meets(*worst, options)) {
    const double capital = capitals[static_cast<std::size_t>(worst - found.begin())];
    miss_tolerance("the probability at a capital of " + text(capital), {worst->value, worst->error},
                   relative_error(*worst), options);
  }
  std::vector<solver_result> results;
  for (const estimate<double>& each : found) results.push_back({each.value, each.error});
  return results;
}

}  // namespace ruin::detail
