// The simulation with no survey and no tilts, which knows only ruin by large claims: what the other ways to ruin are
// timed against.
#pragma once

#include <array>
#include <ruin/ruin.hpp>
#include <ruin/simulation/detail/run.hpp>

template <ruin::surplus_model Model, ruin::horizon Horizon>
ruin::simulation_result large_claims_alone(const Model& model, double capital, const Horizon& until,
                                           const ruin::simulation& method) {
  using namespace ruin::detail;
  const path_plan plan = plan_paths(model, until);
  run_design design = plain_design(plan, std::array{capital}, method, 0);
  try_controls(plan, design, method);
  simulation_run<> run(plan, design, method);
  run.run([&] { return relative_error_of(run.probability(0)); });
  return {{.value = run.probability(0).value, .standard_error = run.probability(0).error, .paths = run.paths()}};
}
