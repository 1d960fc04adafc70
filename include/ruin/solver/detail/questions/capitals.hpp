// From solved curves to the capital that meets a target.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/models/book.hpp>
#include <ruin/solver/detail/questions/answers.hpp>
#include <utility>

namespace ruin::detail {

/// Where a curve meets the target, in the problem's unit.
struct crossing {
  double place = infinity();  ///< Infinite if it does not inside its range.
  double error = infinity();
  /// The relative error of the probability there or, if that is less, as at a jump of psi, of the capital.
  double reached = infinity();
  double least_psi = 0;  ///< The least that psi may be, at the far end of the error.

  [[nodiscard]] solver_result capital(const posed_problem& problem) const {
    return {place * problem.unit, error * problem.unit};
  }
};

/// The true psi falls, so the capital lies between a point where the curve is surely above the target and one where it
/// surely is not. Gives the distance from x to such a point on one side, to within a factor of two.
template <on_demand = void>
double distance_to_certainty(const solved_curve& curve, const posed_problem& problem, double target, double x,
                             double side, double least, double guess) {
  const auto sure = [&](double distance) {
    const double y = std::max(x + side * distance, 0.0);
    const estimate<double> there = curve.at(y, problem.initial);
    return side > 0 ? there.value + there.error <= target : y == 0 || there.value - there.error > target;
  };
  // At a jump the guess, which is from a slope, is far too long.
  const bool shorter = guess > 4 * least && sure(guess / 4);
  double doubtful = shorter ? least : guess / 2, distance = guess;
  for (double factor = 2; !sure(distance); factor = std::min(2 * factor, 64.0)) {
    if (x + side * distance > curve.range()) return infinity();
    doubtful = distance;
    distance *= factor;
  }
  while (distance > 2 * doubtful) {
    const double middle = std::sqrt(distance) * std::sqrt(doubtful);
    (sure(middle) ? distance : doubtful) = middle;
  }
  return side > 0 ? distance : std::min(distance, x);
}

template <on_demand = void>
crossing cross(const solved_curve& curve, const posed_problem& problem, double target, double guess) {
  // On the log scale a tail is nearly straight, and the search needs few values.
  const auto surplus = [&](double x) { return -std::log(curve.value_at(x, problem.initial) / target); };
  double low = std::min(guess, curve.range()), high = low, at_low = surplus(low), at_high = at_low;
  for (double factor = 1.01; at_high < 0; factor = std::min(std::pow(factor, 4), 1e8)) {
    if (high >= curve.range()) return {};
    low = high;
    at_low = at_high;
    at_high = surplus(high = std::min(std::max(high * factor, 1e-3), curve.range()));
  }
  for (double factor = 1.01; at_low >= 0 && low > 0; factor = std::pow(factor, 4)) {
    high = low;
    at_high = at_low;
    at_low = surplus(low = factor < 1e8 ? low / factor : 0);
  }
  const double x = at_low >= 0 ? 0 : narrow_crossing<double>(surplus, low, at_low, high, at_high, 4 * epsilon());
  const estimate<double> there = curve.at(x, problem.initial);
  const double slope = (at_high - at_low) / (high - low), least = curve.tie_width(x) + 1e-290;
  const double moved = slope > 0 && is_finite(slope) ? 1.5 * there.error / target / slope : 0;
  const double first = std::max(least, std::min(moved, 1e-3 * x));
  const double error = x == 0 && there.value + there.error <= target
                           ? 0
                           : std::max(distance_to_certainty(curve, problem, target, x, 1, least, first),
                                      distance_to_certainty(curve, problem, target, x, -1, least, first));
  const estimate<double> past = curve.at(x + error, problem.initial);
  const double by_probability = there.error <= target / 2 && is_finite(error) ? relative_error(there) : infinity();
  return {x, error, std::min(by_probability, error == 0 ? 0 : error / x), past.value - past.error};
}

/// Near the crossing. Rough curves are cheap, but hold only where they were asked to, so the crossing can move before
/// it settles.
template <on_demand = void>
crossing rough_crossing(const posed_problem& problem, double target, int threads) {
  const auto solve_near = [&](double range, double point) {
    return cross(*first_look(problem, range, point, thread_count("solver", threads), target), problem, target, point);
  };
  crossing found;
  if (problem.first_guess) {
    const double guess = problem.first_guess(target);
    found = solve_near(4 * (guess + problem.origin) + 1, guess);
  }
  for (double range = 256; !is_finite(found.place); range *= std::min(range, 1e40)) {
    check(range < 1e40 * largest_solved_capital && is_finite(range), "required_capital", "target", target,
          "be met by a capital below 1e280 claims");
    found = solve_near(range, range);
  }
  for (int attempt = 0; attempt < 4 && !(found.error <= 0.02 * found.place); ++attempt) {
    const double before = found.place;
    found = solve_near(4 * before + 1, before);
    found.place = std::min(found.place, 4 * before + 1);
    if (std::abs(found.place - before) <= 0.02 * found.place) break;
  }
  return found;
}

/// The best that is found, which may miss the tolerance.
template <on_demand = void>
crossing best_crossing(const posed_problem& problem, double target, const solver& options) {
  constexpr int most_attempts = 6;
  crossing best = rough_crossing(problem, target, options.threads);
  double x = best.place;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    const shared_solved_curve curve = solve_curve(problem, 4 * x + 1, {x}, options, target);
    const crossing found = cross(*curve, problem, target, x);
    if (found.reached <= options.tolerance) return found;
    if (!(best.reached < found.reached) && is_finite(found.place)) best = found;
    // A curve that missed the tolerance where it was asked to will miss it close by too.
    const estimate<double> asked = curve->at(x, problem.initial);
    const bool missed = asked.error > options.tolerance * std::max(asked.value, target);
    const double before = std::exchange(x, std::min(found.place, curve->range()));
    if (x == before || (missed && std::abs(x - before) <= 0.02 * x)) break;
  }
  return best;
}

template <on_demand>
solver_result solve_capital(const posed_problem& problem, double target, const solver& options) {
  if (problem.known_probability) return {};
  const crossing best = best_crossing(problem, target, options);
  if (best.reached <= options.tolerance) return best.capital(problem);
  // If no curve was surely below the target anywhere, nothing bounds the capital, and the error is infinite.
  miss_tolerance("the capital", best.capital(problem), best.reached, options);
}

}  // namespace ruin::detail
