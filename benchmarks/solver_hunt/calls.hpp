// The questions that the hunt puts to a book, and what it keeps of each answer.
#pragma once

#include <chrono>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/ruin.hpp>
#include <vector>

#include "solver_kinds.hpp"

namespace solver_hunt {

inline dice dice_of(std::size_t book_number) { return dice(5'000'000 + book_number); }

struct aims {
  double target;
  double loose;  ///< A second tolerance.
};

inline aims draw_aims(dice& d, double tolerance) {
  const double target = d.chance(0.5) ? 0.005 : d.between("target", 1e-6, 0.05);
  return {target, d.between("loose", 100 * tolerance, 1e-2)};
}

/// One anywhere below the required capital, and the kink that is nearest to it.
inline std::vector<double> draw_capitals(dice& d, const book& drawn, double required) {
  const double anywhere = d.noted("capital", required) * d.uniform();
  const double kink = drawn.atom > 0 ? drawn.atom * std::round(required / drawn.atom) : 0;
  return {d.noted("anywhere", anywhere), d.noted("kink", kink)};
}

struct call {
  ruin::solver_result found;
  bool threw = false;
  double seconds = 0;
};

/// The best estimate of a call that throws is a claim too.
inline call attempt(const std::function<ruin::solver_result(double, const ruin::solver&)>& question, double at,
                    double tolerance) {
  const auto start = std::chrono::steady_clock::now();
  call made;
  try {
    made.found = question(at, {.tolerance = tolerance, .threads = 1});
  } catch (const ruin::convergence_error& missed) {
    made = {{missed.best_estimate(), missed.error()}, true};
  }
  made.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return made;
}

}  // namespace solver_hunt
