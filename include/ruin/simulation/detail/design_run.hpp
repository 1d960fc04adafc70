// Chooses between the plain design, which knows ruin by large claims, and a mixture that samples every route.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/simulation/detail/design.hpp>
#include <ruin/simulation/detail/first_mixture.hpp>
#include <ruin/simulation/detail/pilot.hpp>
#include <ruin/simulation/detail/routes.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// The horizon, or else a time by which a counted one has nearly always ended.
template <on_demand = void>
double tilted_time(const path_plan& plan) {
  constexpr double nearly_all = 0.9, margin = 2;
  const double all = is_finite(plan.end) ? infinity() : plan.claims_until(infinity());
  if (!(all < 1e15)) return plan.end;
  return margin * positive_crossing([&](double t) { return plan.claims_until(t) - nearly_all * all; }, 1.0, 0.05) *
         (1 + 3 / std::sqrt(std::max(all, 1.0)));
}

template <on_demand = void>
run_design with_controls(const path_plan& plan, const run_design& design, const simulation& options) {
  if (!options.control_variate) return design;
  run_design controlled = design;
  try {
    add_controls(plan, controlled);
    return controlled;
  } catch (const convergence_error&) {
    return design;  // The estimate is unbiased without a control, and its standard error shows the loss.
  }
}

/// What the pilot has seen is in its variance. The rest of each route's worth is guarded, scaled by how the pilot's
/// paths compare with the survey's figures for the routes that they did take.
template <on_demand = void>
void guard_routes(const route_survey<>& survey, const first_mixture<>& first, const pilot_run<>& pilot, std::size_t c,
                  run_design& design) {
  constexpr double on_route = 0.5;  // Of the paths that pass a sampler's level, the part on the route that it is for.
  constexpr double margin = 3;
  capital_design& target = design.capitals[c];
  double seen = 0;
  for (const route& way : survey.routes) {
    if (!(way.worth[c] > first.negligible * survey.totals[c])) continue;
    const std::size_t s = first.sampler_of(way);
    const double unseen = s > 0 ? std::exp(-on_route * pilot.visits[s]) : 1;
    target.guard.add(unseen * way.worth[c],
                     s > 0 ? on_route * pilot.chances[s] : way.chance * design.mixture.samplers[0].weight);
    seen += (1 - unseen) * way.worth[c];
  }
  if (!(target.guard.pilot_variance > 0)) return;
  for (error_guard::unseen_route& each : target.guard.routes) each.worth *= std::min(1.0, margin * target.scale / seen);
}

template <on_demand = void>
run_design tilted_design(const path_plan& plan, std::span<const double> capitals, const simulation& options,
                         const run_design& plain, tilt_family& family, const busier_tilts& busier) {
  // A run is charged for its tilts only where they make its paths this many times as long.
  constexpr double free_length = 4;

  const route_survey<> survey(plan, plain, family, true);
  const first_mixture<> first(family, survey, busier, plain);
  run_design design = with_controls(plan, plain_design(plan, capitals, options, survey.settling()), options);
  design.tilts.clear();
  design.mixture = first.mixture;
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    design.capitals[c].scale = std::max(design.capitals[c].scale, std::min(1.0, survey.totals[c]));
    design.capitals[c].guard.ceiling = survey.ceilings[c];
    design.capitals[c].counted_up_to = survey.leading_cut(c);
  }
  const pilot_run<> pilot(plan, design, options.seed);
  design.claims_a_path = std::max(design.claims_a_path, pilot.claims_a_path / free_length);

  for (std::size_t c = 0; c < capitals.size(); ++c) guard_routes(survey, first, pilot, c, design);
#ifdef DBG_MIX
  DBG_SURVEY(survey)
  DBG_MIX(design, first)
#endif
      return design;
}

/// The survey's chances are upper bounds, and can take a rare route for a common one. A few paths show it.
template <on_demand = void>
bool rarer_than_surveyed(const path_plan& plan, const run_design& plain, const route_survey<>& survey,
                         std::uint64_t seed) {
  constexpr std::uint64_t batches = 8;
  constexpr double least_share = 0.1;
  std::vector<std::size_t> doubted;
  for (std::size_t c = 0; c < plain.capitals.size(); ++c) {
    if (survey.rest_leads(c)) doubted.push_back(c);
  }
  if (doubted.empty()) return false;
  batch_runner<> runner(plan, plain, derive_seed(seed, 11));
  std::vector<double> sums(plain.capitals.size());
  for (std::uint64_t batch = 0; batch < batches && !doubted.empty(); ++batch) {
    runner.probe(batch);
    std::erase_if(doubted, [&](std::size_t c) {
      sums[c] += dot(runner.weights(), runner.ruin(c)) / (batches * lanes);
      return sums[c] > least_share * std::min(1.0, survey.totals[c]);
    });
  }
  return !doubted.empty();
}

template <on_demand = void>
run_design design_run(const path_plan& plan, std::span<const double> capitals, const simulation& options) {
  run_design plain = plain_design(plan, capitals, options, 0);
  const double capital = std::ranges::max(capitals);
  const bool cut_at_random = is_finite(plain.levels.step);
  if (plain.counting && !cut_at_random) return plain;

  const std::unique_ptr<tilt_family> family = plan.make_tilts({capital, plain.tuning.claims, tilted_time(plan)});
  const route_survey<> survey(plan, plain, *family, false);
  if (!plain.counting) {
    busier_tilts busier = family->busier(local_index(plan, capital, local_ratio));
    const bool needed = busier.needed || survey.needs_tilts();
    busier.needed = busier.needed || (!needed && rarer_than_surveyed(plan, plain, survey, options.seed));
    if (needed || busier.needed) return tilted_design(plan, capitals, options, plain, *family, busier);
  }
  run_design design =
      cut_at_random && survey.drifts() ? plain_design(plan, capitals, options, survey.settling()) : plain;
#ifdef DBG_MIX
  DBG_SURVEY(survey)
#endif
  if (design.counting) return design;
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    design.capitals[c].guard.ceiling = survey.ceilings[c];
    for (const route& way : survey.routes) design.capitals[c].guard.add(way.worth[c], way.sampled);
  }
  return with_controls(plan, design, options);
}

}  // namespace ruin::detail
