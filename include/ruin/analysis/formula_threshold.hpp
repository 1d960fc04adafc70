// From which capital on a formula can stand in for the truth.
#pragma once

#include <algorithm>
#include <concepts>
#include <ruin/analysis/detail/find_threshold.hpp>
#include <ruin/analysis/questions.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/simulation/simulation.hpp>
#include <ruin/solver/solver.hpp>
#include <span>
#include <stdexcept>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/analysis/detail/threshold_search.hpp>
#endif

namespace ruin {

enum class truth_method { solver, simulation };

struct threshold_result {
  double value = 0;
  double error = 0;  ///< Absolute: what the solver's error, or three standard errors, leave open.
  truth_method truth = truth_method::solver;
  double checked_up_to = 0;  ///< The largest capital compared.
};

namespace detail {

template <class Method>
concept true_method = std::same_as<Method, solver> || std::same_as<Method, simulation>;

inline estimate<double> error_bound(const solver_result& found) { return {found.value, found.error}; }

inline estimate<double> error_bound(const simulation_result& found) {
  if (found.cancelled) fail_to_converge("formula_threshold", "a cancelled simulation", 0.0, infinity());
  return {found.value, 3 * found.standard_error};
}

template <theorem_name Formula, surplus_model Model, horizon Horizon>
threshold_result threshold_against(const Model& model, double allowed, const Horizon& until, bounded_curve truth,
                                   truth_method method) {
  check_horizon(model, until);
  // A simulation pays for each capital and the solver hardly does, so the solver's scan is twice as dense.
  const int density = method == truth_method::solver ? 4 : 2;
  const found_threshold found =
      find_threshold(total_of<double>(theorem<Formula>::prepare(model, until)), truth, allowed, density);
  return {found.capital.value, found.capital.error, method, found.reach};
}

template <surplus_model Model, horizon Horizon, true_method Method>
std::vector<estimate<double>> true_curve(const Model& model, std::span<const double> capitals, const Horizon& until,
                                         const Method& how) {
  std::vector<estimate<double>> found;
  for (const auto& there : curve(model, capitals, until, how)) found.push_back(error_bound(there));
  return found;
}

}  // namespace detail

/// The least capital from which on |formula / truth - 1| stays at or below `relative_error`.
template <surplus_model Model, horizon Horizon, detail::theorem_name Formula, detail::true_method Method>
[[nodiscard]] threshold_result formula_threshold(const Model& model, double relative_error, const Horizon& until,
                                                 const Formula& /*formula*/, const Method& how) {
  if constexpr (!applicable<Formula, Model, Horizon>) {
    return {.value = detail::refuse<Formula, Model, Horizon>().value};
  } else if constexpr (!applicable<Method, Model, Horizon>) {
    return {.value = detail::refuse<Method, Model, Horizon>().value};
  } else {
    detail::check_open_probability("formula_threshold", "relative_error", relative_error);
    const auto truth = [&](std::span<const double> capitals) {
      return detail::true_curve(model, capitals, until, how);
    };
    return detail::threshold_against<Formula>(
        model, relative_error, until, truth,
        std::same_as<Method, solver> ? truth_method::solver : truth_method::simulation);
  }
}

/// The same, against the solver where it takes the book and reaches its tolerance, and else against a simulation with
/// its defaults.
template <surplus_model Model, horizon Horizon, detail::theorem_name Formula = asymptotic>
[[nodiscard]] threshold_result formula_threshold(const Model& model, double relative_error, const Horizon& until,
                                                 const Formula& formula = {}) {
  if constexpr (applicable<Formula, Model, Horizon> && applicable<solver, Model, Horizon>) {
    detail::check_open_probability("formula_threshold", "relative_error", relative_error);
    const solver options{.tolerance = std::clamp(relative_error / 1000, 1e-10, 1e-4)};
    bool solver_failed = false;
    const auto truth = [&](std::span<const double> capitals) {
      solver_failed = true;
      std::vector<detail::estimate<double>> found = detail::true_curve(model, capitals, until, options);
      solver_failed = false;
      return found;
    };
    // A fault of the formula or of the search would only come again.
    try {
      return detail::threshold_against<Formula>(model, relative_error, until, truth, truth_method::solver);
    } catch (const std::domain_error&) {
      if (!solver_failed) throw;
    } catch (const convergence_error&) {
      if (!solver_failed) throw;
    }
  }
  return formula_threshold(model, relative_error, until, formula, simulation{});
}

/// For `asymptotic`.
template <surplus_model Model, horizon Horizon, detail::true_method Method>
[[nodiscard]] threshold_result formula_threshold(const Model& model, double relative_error, const Horizon& until,
                                                 const Method& how) {
  return formula_threshold(model, relative_error, until, asymptotic{}, how);
}

}  // namespace ruin
