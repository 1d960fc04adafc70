// A random book with its types erased, and a capital at which its true probability is known.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/ruin.hpp>
#include <string>

#include "on_a_grid.hpp"

namespace hunt {

struct truth {
  double capital = 0, value = 0, error = 0;
};

struct book {
  double claims = 1;  ///< In one path, roughly.
  std::function<ruin::simulation_result(double capital, const ruin::simulation&)> probability;
  std::function<ruin::simulation_capital(double target, const ruin::simulation&)> capital;
  std::function<truth(double target)> truth_near;
};

template <ruin::surplus_model Model, ruin::horizon Horizon>
book simulated(const Model& model, const Horizon& until, double claims, std::function<truth(double)> truth_near) {
  return {claims,
          [=](double capital, const ruin::simulation& how) { return ruin::probability(model, capital, until, how); },
          [=](double target, const ruin::simulation& how) { return ruin::required_capital(model, target, until, how); },
          std::move(truth_near)};
}

template <ruin::surplus_model Model, ruin::horizon Horizon>
std::function<truth(double)> by_solver(const Model& model, const Horizon& until) {
  return [=](double target) {
    const double capital =
        ruin::required_capital(model, target, until, ruin::solver{.tolerance = 1e-3, .threads = 1}).value;
    const auto solve = [&](double tolerance) {
      const auto found = ruin::probability(model, capital, until, ruin::solver{.tolerance = tolerance, .threads = 1});
      return truth{capital, found.value, found.error};
    };
    try {
      return solve(1e-6);
    } catch (const ruin::convergence_error& missed) {
      return truth{capital, missed.best_estimate(), missed.error()};
    }
  };
}

template <ruin::surplus_model Model, ruin::horizon Horizon>
book solved(const Model& model, const Horizon& until, double claims) {
  return simulated(model, until, claims, by_solver(model, until));
}

/// The grid must be finer than a claim. The error is the change from one half as fine.
inline std::function<truth(double)> by_grid(const on_a_grid& tail, double claims) {
  return [=](double target) {
    std::size_t cells = 1024;
    while (static_cast<double>(cells) < 8 * claims && cells < (1U << 18)) cells *= 2;
    double low = 0, high = 1;
    while (tail(high, cells) > target && high < 1e12) low = high, high *= 4;
    for (int step = 0; step < 18; ++step) {
      const double middle = (low + high) / 2, value = tail(middle, cells);
      (value > target ? low : high) = middle;
      if (value <= target && value > target / 1.5) break;
    }
    double coarse = tail(high, 2 * cells), fine = tail(high, cells *= 4);
    for (; std::abs(fine - coarse) > 1e-4 * fine && cells < (1U << 16); fine = tail(high, cells *= 2)) coarse = fine;
    return truth{high, fine, std::abs(fine - coarse) + 1e-15 * claims};
  };
}

}  // namespace hunt
