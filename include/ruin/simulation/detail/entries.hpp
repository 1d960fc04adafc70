// The simulation's entry points, declared only. Those that plan are defined in plans/, and the others beside this file.
#pragma once

#include <cstdint>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/path_plan.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/options.hpp>
#include <ruin/simulation/result.hpp>
#include <span>
#include <stdexcept>
#include <vector>

namespace ruin {

struct path_range;

namespace detail {

struct tally_data;

[[noreturn]] inline void reject_endless_paths() {
  throw std::domain_error(
      "simulation: interest is 0, but must be positive on the horizon ever unless arrivals are Poisson and claims "
      "independent: use ruin::solver, or a finite horizon");
}

template <plan_needs Needs>
path_plan plan_renewals(renewal_terms terms, const discount_moments& moments);

template <plan_needs Needs>
path_plan plan_chain(modulated_terms terms, const discount_moments& moments);

/// Ruin ever, for Poisson arrivals with no interest. `income` is the premium between two claims, above their mean.
template <plan_needs Needs>
path_plan plan_ladder_heights(const any_law<>& claims, double income);

/// `count_survival` is P(count > k). `delayed` are the moments for one delayed claim an accident.
template <plan_needs Needs>
path_plan plan_delayed_claims(delayed_terms terms, function_ref<double(std::int64_t)> count_survival,
                              const discount_moments& main, const discount_moments& delayed);

template <plan_needs Needs>
path_plan plan_periods(discrete_terms terms);

template <on_demand = void>
std::vector<simulation_result> simulate_curve(const path_plan& plan, std::span<const double> capitals,
                                              const simulation& options);

template <on_demand = void>
simulation_capital simulate_capital(const path_plan& plan, double target, const simulation& options);

template <on_demand = void>
simulation_capital simulate_shortfall(const path_plan& plan, double target, const simulation& options);

template <on_demand = void>
tally_data tally_paths(const path_plan& plan, std::span<const double> capitals, const simulation& options,
                       path_range range);

}  // namespace detail
}  // namespace ruin
