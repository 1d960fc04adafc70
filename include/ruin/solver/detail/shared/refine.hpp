// The loop by which the solver reaches a tolerance: solve, measure the error, and improve whatever caused it.
//
// Its users share two terms. An "excess" is an error over the error that is allowed, so an excess of 1 just meets
// the tolerance. A round's "contraction" is its excess over the least before it, so 0.1 is one more digit. The first
// round's is 0.
//
// The loop does not vouch for the result. Each solve measures its own error, and the caller compares that with the
// tolerance. So a wrong decision in improve() costs time, or a convergence_error where more work would have met the
// tolerance. It cannot make an error too small.
#pragma once

#include <concepts>
#include <optional>
#include <ruin/core/real.hpp>
#include <utility>

namespace ruin::detail {

/// Bounds on an error by what causes it, or the excess of each.
struct error_causes {
  double grid = 0;        ///< Panels that are too wide, or a grid that ends too soon.
  double rounding = 0;    ///< Of doubles and of the tail's rules. The inversion in time multiplies it by e^damping.
  double truncation = 0;  ///< Too few terms of the Fourier series in time.
  double aliasing = 0;    ///< Values of psi at later times, which the inversion folds onto the horizon.

  [[nodiscard]] double total() const { return grid + rounding + truncation + aliasing; }

  void add(double factor, const error_causes& other) {
    grid += factor * other.grid;
    rounding += factor * other.rounding;
    truncation += factor * other.truncation;
    aliasing += factor * other.aliasing;
  }
};

/// A cause with a larger excess needs a remedy: each of the four may use a quarter of the tolerance.
inline constexpr double fair_share = 0.25;

/// - solve() works with the present settings. It gives nothing if that would cost too much, but never the first time.
/// - improve() changes the settings, and is false if nothing is left to try.
template <class Method>
concept refinable = requires(Method& method, const typename Method::solution& found, double excess,
                             double contraction) {
  { method.solve() } -> std::same_as<std::optional<typename Method::solution>>;
  { method.excess_of(found) } -> std::same_as<double>;
  { method.improve(found, excess, contraction) } -> std::same_as<bool>;
};

/// The solution with the least excess, which may miss the tolerance. It need not be the last: a finer grid has more
/// rounding.
template <refinable Method>
typename Method::solution refine_to_tolerance(Method& method) {
  constexpr int most_rounds = 60;
  std::optional<typename Method::solution> best;
  double least = infinity();
  for (int round = 0; round < most_rounds; ++round) {
    std::optional<typename Method::solution> found = method.solve();
    if (!found) break;
    const double excess = method.excess_of(*found);
    const bool finished = excess <= 1 || !method.improve(*found, excess, excess / least);
    if (!best || excess <= least) {
      best = std::move(found);
      least = excess;
    }
    if (finished) break;
  }
  return std::move(best.value());
}

}  // namespace ruin::detail
