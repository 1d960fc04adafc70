// From which capital on a formula can stand in for the truth.
#pragma once

#include <algorithm>
#include <concepts>
#include <ruin/analysis/detail/threshold_search.hpp>
#include <ruin/analysis/questions.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/simulation.hpp>
#include <ruin/solver/solver.hpp>
#include <span>
#include <stdexcept>
#include <vector>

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

template <on_demand = void>
threshold_result find_threshold(const bounded_curve& formula, const bounded_curve& truth, double allowed,
                                truth_method method) {
  const auto at = [&](double capital) { return formula({&capital, 1})[0].value; };
  const double level = std::min(at(0), 1.0) / 2;
  const double scale = level > 0 ? positive_crossing([&](double u) { return level - at(u); }, 1.0, 1e-9) : 0;
  if (level == 0 || !is_finite(scale)) {
    // A formula that never falls: no claims, or certain ruin.
    const double origin = 0, found = truth({&origin, 1})[0].value;
    if (found == at(0) && found == at(1e300)) return {.truth = method, .checked_up_to = infinity()};
    fail_to_converge("formula_threshold", "the search for a capital at which the formula falls", scale, infinity());
  }
  threshold_search<> search(formula, truth, allowed, method == truth_method::solver ? 4 : 2);
  const estimate<double> found = search.find(scale);
  return {found.value, found.error, method, search.reach()};
}

template <theorem_name Formula, surplus_model Model, horizon Horizon>
bounded_curve bounded_formula(const Model& model, const Horizon& until) {
  check_horizon(model, until);
  return [prepared = theorem<Formula>::prepare(model, until)](std::span<const double> capitals) {
    std::vector<estimate<double>> found;
    for (const double capital : capitals) {
      const auto there = prepared(capital);
      found.push_back({there.value, there.quadrature_error});
    }
    return found;
  };
}

template <surplus_model Model, horizon Horizon, true_method Method>
std::vector<estimate<double>> true_curve(const Model& model, std::span<const double> capitals, const Horizon& until,
                                         const Method& how) {
  std::vector<estimate<double>> found;
  for (const auto& there : curve(model, capitals, until, how)) found.push_back(error_bound(there));
  return found;
}

RUIN_DETAIL_COMPILED_ELSEWHERE(find_threshold<>);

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
    return detail::find_threshold(detail::bounded_formula<Formula>(model, until), truth, relative_error,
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
      return detail::find_threshold(detail::bounded_formula<Formula>(model, until), truth, relative_error,
                                    truth_method::solver);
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
