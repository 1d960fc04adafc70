// The method `simulation`. Past the model's plan, nothing here depends on a type.
#pragma once

#include <concepts>
#include <ruin/core/conditions.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/plan_paths.hpp>
#include <ruin/simulation/options.hpp>
#include <ruin/simulation/result.hpp>
#include <span>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/simulation/detail/capital_search.hpp>
#include <ruin/simulation/detail/run.hpp>
#include <ruin/simulation/detail/shortfall_run.hpp>
#endif

namespace ruin::detail {

template <>
struct engine<simulation> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("simulation works in double; build the model from double laws, or use ruin::asymptotic",
                         std::same_as<typename Model::value_type, double>)
    RUIN_DETAIL_REQUIRES(
        "a time_weight gives no joint law to draw from; use a copula, or ruin::asymptotic",
        !requires { requires model_traits<Model>::only_weights; })
    RUIN_DETAIL_REQUIRES(
        "this model has no such horizon; use ruin::within(T)",
        requires(const Model& model, const Horizon& until) { plan_paths(model, until); })
    return true;
  }

  template <surplus_model Model, horizon Horizon>
  static path_plan plan(const Model& model, const Horizon& until, const simulation& options) {
    check_options(options);
    check_threads("simulation", options.threads);
    return plan_paths(model, until);
  }

  template <surplus_model Model, horizon Horizon>
  static simulation_result probability(const Model& model, double capital, const Horizon& until,
                                       const simulation& options) {
    return curve(model, {&capital, 1}, until, options)[0];
  }

  template <surplus_model Model, horizon Horizon>
  static std::vector<simulation_result> curve(const Model& model, std::span<const double> capitals,
                                              const Horizon& until, const simulation& options) {
    return simulate_curve(plan(model, until, options), capitals, options);
  }

  template <surplus_model Model, horizon Horizon>
  static simulation_capital capital(const Model& model, double target, const Horizon& until,
                                    const simulation& options) {
    const path_plan paths = plan(model, until, options);
    return paths.known_probability ? simulation_capital{} : simulate_capital(paths, target, options);
  }

  template <surplus_model Model, horizon Horizon>
  static simulation_capital shortfall(const Model& model, double target, const Horizon& until,
                                      const simulation& options, bool infinite) {
    check_options(options);
    // On `ever` the plan must first say whether it takes the book.
    if (infinite && !ever_horizon<Horizon>) return {{.value = infinity()}};
    const path_plan paths = plan(model, until, options);
    if (paths.known_probability) return {};
    return infinite ? simulation_capital{{.value = infinity()}} : simulate_shortfall(paths, target, options);
  }
};

}  // namespace ruin::detail
