// The solver's entry points. The units in engines/detail/ name the headers that define them.
#pragma once

#include <cstddef>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/solver/detail/problem/book_types.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/problem/terms.hpp>
#include <ruin/solver/detail/routes/route.hpp>
#include <ruin/solver/solution.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

// These pose a book.

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_markov(const markov_terms& terms, const routing::route_choice& choice);

/// `terms` are those of the Poisson book at the rate 1.
template <claims_type Claims, horizon_type Horizon>
posed_problem pose_mixture(const markov_terms& terms, const any_law<>& rates, const routing::route_choice& choice);

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_waits(const continuous_terms& terms, const any_law<>& waits, const routing::route_choice& choice);

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_periods(const multi_risk_terms& terms, const routing::route_choice& choice);

template <on_demand = void>
posed_problem pose_clusters(const accident_terms& terms, const routing::route_choice& choice);

// These put a question to a posed book.

template <on_demand = void>
void check_solver_options(const solver& options);

template <on_demand = void>
std::vector<solver_result> solve_at(const posed_problem& problem, std::span<const double> capitals,
                                    const solver& options);

template <on_demand = void>
solver_result solve_capital(const posed_problem& problem, double target, const solver& options);

/// `infinite` says that the worst loss has no mean.
template <on_demand = void>
solver_result solve_shortfall(const posed_problem& problem, double target, const solver& options, bool infinite);

template <on_demand = void>
solution keep_solution(posed_problem problem, std::optional<double> largest_capital, const solver& options);

// These give second_order the mean of the worst loss M, in money.

/// E M within each time up to the horizon. On the horizon `ever` there is one window of times, with constants.
struct worst_loss_means {
  using curve = chebyshev<16>;

  std::vector<std::vector<curve>> windows{};  ///< From the longest times to 0, and by state.
  double error = 0;                           ///< Absolute, at any time and state.

  [[nodiscard]] double at(std::size_t state, double time) const {
    for (const std::vector<curve>& window : windows) {
      const curve& own = window[state];
      if (!is_finite(own.to)) return own.terms[0];
      if (time >= own.from) return own(time);
    }
    return 0;
  }
};

/// Ruin must not be certain.
template <on_demand = void>
worst_loss_means solve_worst_loss_means(const markov_terms& terms);

namespace steps {

/// E M after each period. On the horizon `ever`, the last is the limit.
template <on_demand = void>
std::vector<estimate<double>> solve_period_means(const multi_risk_terms& terms);

}  // namespace steps
}  // namespace ruin::detail
