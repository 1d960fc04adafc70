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

/// On a counted horizon, the time by which negative interest has worn a capital away, and else 0.
inline double wearing_time(const path_plan& plan, double capital) {
  if (!is_finite(plan.growth.cut)) return 0;
  return std::min(plan.growth.cut, (1 + std::log1p(capital / plan.typical_claim)) / plan.growth.rate);
}

/// The horizon, or else a time by which a counted one has nearly always ended.
template <on_demand = void>
double tilted_time(const path_plan& plan, double worn) {
  constexpr double margin = 2;
  const double all = is_finite(plan.end) ? infinity() : plan.source->claims_until(infinity());
  if (!(all < 1e15)) return plan.end;
  const double time = margin * plan.source->usual_end() * (1 + 3 / std::sqrt(std::max(all, 1.0)));
  if (!is_finite(plan.growth.cut)) return time;
  // Each further stretch of growth costs a window, and once the capital is worn away it brings nothing new.
  return std::min({time, plan.growth.cut, std::max(worn, margin * plan.growth.log_discount / plan.growth.rate)});
}

/// The least distance past a capital over which the claims' tail falls by a factor of e.
template <on_demand = void>
double least_lead(const path_plan& plan, std::span<const double> capitals) {
  const double typical = std::min(plan.typical_claim, largest_probed_amount);
  double least = infinity();
  for (const double capital : capitals) {
    const double lower = pooled_log_survival(plan, capital) - 1;
    const auto past = [&](double x) { return pooled_log_survival(plan, capital + x) <= lower ? 1.0 : -1.0; };
    if (!is_finite(lower)) {
      least = std::min(least, typical);
    } else if (!is_finite(least) || past(least) > 0) {
      least = positive_crossing(past, std::min(least, typical), 0.1);
    }
  }
  return least;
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
    // A common route needs no sampler of its own.
    const double plain = way.chance * design.mixture.samplers[0].weight;
    const double unseen = std::exp(-std::max(on_route * pilot.visits[s], plain * target.guard.pilot_paths));
    target.guard.add(unseen * way.worth[c], std::max(s > 0 ? on_route * pilot.chances[s] : 0, plain));
    seen += (1 - unseen) * way.worth[c];
  }
  if (pilot.hits.empty() || !(pilot.hits[c] > 0)) return;
  for (error_guard::unseen_route& each : target.guard.routes) each.worth *= std::min(1.0, margin * target.scale / seen);
}

struct piloted_design {
  run_design design;
  double shortfall;  ///< 0 if the pilot resolved every capital, and the more the worse it did.
};

template <on_demand = void>
piloted_design tilted_design(const path_plan& plan, std::span<const double> capitals, const simulation& options,
                             const run_design& plain, tilt_family& family, const busier_tilts& busier, bool bold) {
  // A run is charged for its tilts only where they make its paths this many times as long.
  constexpr double free_length = 4;
  constexpr double paths_a_hit = 80;  // A spread of 9.

  const route_survey<> survey(plan, plain, family, first_mixture<>::spare_rungs(bold));
  const first_mixture<> first(family, survey, busier, plain, bold);
  run_design design = with_controls(plan, plain_design(plan, capitals, options, survey.settling()), options);
  design.tilts.clear();
  design.mixture = first.mixture;
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    design.capitals[c].scale = std::max(design.capitals[c].scale, std::min(1.0, survey.totals[c]));
    design.capitals[c].guard.ceiling = survey.ceilings[c];
    design.capitals[c].counted_up_to = survey.counted_up_to[c];
  }
  const pilot_run<> pilot(plan, design, options.seed);
  design.claims_a_path = std::max(design.claims_a_path, pilot.claims_a_path / free_length);

  double shortfall = 0;
  for (std::size_t c = 0; c < pilot.hits.size(); ++c) {
    const double wanted = design.capitals[c].guard.pilot_paths / paths_a_hit;
    if (survey.totals[c] > 0) shortfall += std::max(0.0, std::log((1 + wanted) / (0.5 + pilot.hits[c])));
  }
  for (std::size_t c = 0; c < capitals.size(); ++c) guard_routes(survey, first, pilot, c, design);
  return {std::move(design), shortfall};
}

/// The survey's chances are upper bounds, and can take a rare route for a common one. A few plain paths show it.
template <on_demand = void>
bool rarer_than_surveyed(const path_plan& plan, const run_design& plain, const route_survey<>& survey,
                         std::uint64_t seed) {
  constexpr std::uint64_t batches = 8;
  constexpr double least_share = 0.08;
  std::vector<double> lacking;
  for (std::size_t c = 0; c < plain.capitals.size(); ++c) {
    lacking.push_back(least_share * batches * lanes * survey.expected(c, plain.capitals[c].control_mean.value));
  }
  batch_runner<> runner(plan, plain, derive_seed(seed, 11));
  for (std::uint64_t batch = 0; batch < batches && largest_of(lacking) > 0; ++batch) {
    runner.probe(batch);
    for (std::size_t c = 0; c < lacking.size(); ++c) lacking[c] -= dot(runner.weights(), runner.ruin(c));
  }
  return largest_of(lacking) > 0;
}

/// A large gain can cancel the large claim, and no sampler looks for that.
template <on_demand = void>
void guard_gains(const path_plan& plan, run_design& design) {
  constexpr int sizes = 8;
  constexpr double rounding = 1e-13;
  if (!(pooled_log_survival(plan, -plan.typical_claim) < -rounding)) return;
  for (capital_design& target : design.capitals) {
    const double one_claim = design.tuning.claims * std::exp(pooled_log_survival(plan, target.capital));
    const double index = local_index(plan, target.capital, local_ratio);
    for (int k = 0; k < sizes && one_claim > 0; ++k) {
      const double part = std::ldexp(1.0, -2 * k), tail = -pooled_log_survival(plan, -part * target.capital);
      const double chance = std::min(1.0, design.tuning.claims * tail);
      if (tail > rounding) target.guard.add(std::min(1.0, one_claim) * chance * std::min(1.0, index * part), chance);
    }
  }
}

template <on_demand = void>
run_design design_routes(const path_plan& plan, std::span<const double> capitals, const simulation& options) {
  run_design plain = plain_design(plan, capitals, options, 0);
  if (plain.counting && !is_finite(plain.levels.step)) return plain;

  const double capital = std::ranges::max(capitals);
  const double lead = least_lead(plan, capitals), worn = wearing_time(plan, capital);
  const std::unique_ptr<tilt_family> family =
      plan.source->make_tilts({capital, plain.tuning.claims, tilted_time(plan, worn), lead, worn});
  const route_survey<> survey(plan, plain, *family, 0);
  run_design design = survey.drifts() ? plain_design(plan, capitals, options, survey.settling()) : plain;
  if (design.counting) return design;

  busier_tilts busier = family->busier(local_index(plan, worn_capital(plan, capital), local_ratio));
  if (!busier.needed && !survey.needs_tilts()) {
    for (std::size_t c = 0; c < capitals.size(); ++c) {
      design.capitals[c].guard.ceiling = survey.ceilings[c];
      for (const route& way : survey.routes) design.capitals[c].guard.add(way.worth[c], way.sampled);
    }
    design = with_controls(plan, design, options);
    busier.needed = rarer_than_surveyed(plan, design, survey, options.seed);
    if (!busier.needed) return design;
  }
  const piloted_design usual = tilted_design(plan, capitals, options, plain, *family, busier, false);
  if (usual.shortfall == 0) return usual.design;
  const piloted_design bold = tilted_design(plan, capitals, options, plain, *family, busier, true);
  return bold.shortfall < usual.shortfall ? bold.design : usual.design;
}

template <on_demand = void>
run_design design_run(const path_plan& plan, std::span<const double> capitals, const simulation& options) {
  run_design design = design_routes(plan, capitals, options);
  if (!design.counting) guard_gains(plan, design);
  return design;
}

}  // namespace ruin::detail
