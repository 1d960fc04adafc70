// The method `solver`. Once a model is posed, nothing here depends on a type.
#pragma once

#include <concepts>
#include <optional>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/problem/pose_problem.hpp>
#include <ruin/solver/solution.hpp>
#include <span>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/solver/detail/questions/answers.hpp>
#include <ruin/solver/detail/questions/capitals.hpp>
#include <ruin/solver/detail/questions/kept_curve.hpp>
#include <ruin/solver/detail/questions/shortfall.hpp>
#endif

namespace ruin {
namespace detail {

template <>
struct engine<solver> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("the solver works in double; build the model from double laws, or use ruin::asymptotic",
                         std::same_as<typename Model::value_type, double>)
    RUIN_DETAIL_REQUIRES(
        "the solver needs a cox_model, a multi_risk_model, a renewal_model with independent claims and no "
        "operational_time, or on the horizon at independent delayed claims after Poisson accidents; use "
        "ruin::simulation",
        requires(const Model& model, const Horizon& until) { pose_problem(model, until); })
    return true;
  }

  template <surplus_model Model, horizon Horizon>
  static solver_result probability(const Model& model, double capital, const Horizon& until, const solver& options) {
    return curve(model, {&capital, 1}, until, options)[0];
  }

  template <surplus_model Model, horizon Horizon>
  static std::vector<solver_result> curve(const Model& model, std::span<const double> capitals, const Horizon& until,
                                          const solver& options) {
    check_solver_options(options);
    return solve_at(pose_problem(model, until), capitals, options);
  }

  template <surplus_model Model, horizon Horizon>
  static solver_result capital(const Model& model, double target, const Horizon& until, const solver& options) {
    check_solver_options(options);
    return solve_capital(pose_problem(model, until), target, options);
  }

  template <surplus_model Model, horizon Horizon>
  static solver_result shortfall(const Model& model, double target, const Horizon& until, const solver& options,
                                 bool infinite) {
    check_solver_options(options);
    return solve_shortfall(pose_problem(model, until), target, options, infinite);
  }
};

}  // namespace detail

/// The whole curve, to keep: up to `largest_capital` or, without it, to where the claims' tail has vanished.
template <surplus_model Model, horizon Horizon>
[[nodiscard]] solution solve(const Model& model, const Horizon& until, const solver& options = {},
                             std::optional<double> largest_capital = std::nullopt) {
  if constexpr (applicable<solver, Model, Horizon>) {
    detail::check_solver_options(options);
    if (largest_capital) detail::check_non_negative("solve", "largest_capital", *largest_capital);
    detail::check_horizon(model, until);
    return detail::keep_solution(detail::pose_problem(model, until), largest_capital, options);
  } else {
    return detail::keep_solution(
        detail::posed_problem{.known_probability = detail::covered<solver, Model, Horizon, true>()}, largest_capital,
        options);
  }
}

}  // namespace ruin
