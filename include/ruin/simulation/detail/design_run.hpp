// Chooses how a run draws its paths: by the plain design, which knows only ruin by large claims, or from a mixture of
// tilted samplers for every way to ruin. survey/survey.hpp says what those are.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/design.hpp>
#include <ruin/simulation/detail/first_mixture.hpp>
#include <ruin/simulation/detail/pilot.hpp>
#include <ruin/simulation/detail/survey/find_ways.hpp>
#include <ruin/simulation/detail/survey/verdicts.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// On a counted horizon, the time by which negative interest has worn a capital away, and else 0.
inline double wearing_time(const path_plan& plan, double capital) {
  if (!is_finite(plan.growth.cut)) return 0;
  return std::min(plan.growth.cut, (1 + std::log1p(capital / plan.typical_claim)) / plan.growth.rate);
}

/// The horizon, or else a time by which a counted one has nearly always ended.
template <on_demand = void>
RUIN_DETAIL_COLD double tilted_horizon(const path_plan& plan, double worn) {
  constexpr double margin = 2;
  const double all = is_finite(plan.end) ? infinity() : plan.source->claims_until(infinity());
  if (!(all < 1e15)) return plan.end;
  // Waits with a tail index near 0 can put the usual end past the largest double, and the tilts need a finite one.
  const double usual_end = std::min(plan.source->usual_end(), largest_probed_amount);
  const double time = margin * usual_end * (1 + 3 / std::sqrt(std::max(all, 1.0)));
  if (!is_finite(plan.growth.cut)) return time;
  // Each further stretch of growth costs a window, and once the capital is worn away it brings nothing new.
  return std::min({time, plan.growth.cut, std::max(worn, margin * plan.growth.log_discount / plan.growth.rate)});
}

/// The least distance past a capital over which the claims' tail falls by a factor of e.
template <on_demand = void>
RUIN_DETAIL_COLD double least_tail_scale(const path_plan& plan, std::span<const double> capitals) {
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

/// The estimate is unbiased without a control, so one whose mean does not converge is left out. The standard error
/// shows the loss.
template <on_demand = void>
RUIN_DETAIL_COLD void try_controls(const path_plan& plan, run_design& design, const simulation& options) {
  if (!options.control_variate) return;
  try {
    add_controls(plan, design);
  } catch (const convergence_error&) {
    design.powers.clear();
    for (capital_design& target : design.capitals) target.drop_control();
  }
}

/// Puts into the error the ways that the pilot has not seen; those that it has seen are in its variance. The survey's
/// figures are upper bounds, so they are scaled by how the pilot's paths compare with them on the ways that it did see.
template <on_demand = void>
RUIN_DETAIL_COLD void guard_ways(const ruin_survey<>& survey, const first_mixture<>& first, const pilot_run<>& pilot,
                                 std::size_t c, run_design& design) {
  constexpr double on_way = 0.5;  // Of the paths that pass a sampler's limit, the part that go the way that it is for.
  constexpr double margin = 3;
  capital_design& target = design.capitals[c];
  double seen = 0;
  for (const way_to_ruin& way : survey.ways) {
    if (!(way.contributions[c] > first.negligible * survey.totals[c])) continue;
    const std::size_t s = first.sampler_of(way);
    // A common way needs no sampler of its own.
    const double plain = way.chance * design.mixture.samplers[0].weight;
    const double unseen = std::exp(-std::max(on_way * pilot.visits[s], plain * target.guard.pilot_paths));
    target.guard.add(unseen * way.contributions[c], std::max(s > 0 ? on_way * pilot.chances[s] : 0, plain));
    seen += (1 - unseen) * way.contributions[c];
  }
  if (pilot.hits.empty() || !(pilot.hits[c] > 0)) return;
  for (error_guard::unseen_way& each : target.guard.ways)
    each.contribution *= std::min(1.0, margin * target.scale / seen);
}

struct piloted_design {
  run_design design;
  double lack;  ///< Of ruined paths in the pilot: 0 if it had enough at every capital, and the more the fewer it had.
};

/// A full survey, a mixture for its ways, and a pilot that weights the mixture.
template <on_demand = void>
RUIN_DETAIL_COLD piloted_design tilted_design(const path_plan& plan, std::span<const double> capitals,
                                              const simulation& options, const run_design& plain, tilt_family& family,
                                              const busier_tilts& busier, bool strong) {
  // A run is charged for its tilts only where they make its paths this many times as long.
  constexpr double free_length = 4;
  constexpr double paths_a_hit = 80;  // One path's standard deviation is then 9 times the probability.

  const ruin_survey<> survey = find_ways(plan, plain, family, first_mixture<>::spare_segments(strong));
  const first_mixture<> first(survey, busier, strong);
  piloted_design made{plain_design(plan, capitals, options, settling_time(survey)), 0};
  run_design& design = made.design;
  try_controls(plan, design, options);
  design.oversampling.clear();
  design.mixture = first.mixture;
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    design.capitals[c].scale = std::max(design.capitals[c].scale, std::min(1.0, survey.totals[c]));
    design.capitals[c].guard.upper_bound = survey.upper_bounds[c];
    design.capitals[c].counted_up_to = survey.counted_up_to[c];
  }
  const pilot_run<> pilot(plan, design, options.seed);
  design.claims_a_path = std::max(design.claims_a_path, pilot.claims_a_path / free_length);

  for (std::size_t c = 0; c < pilot.hits.size(); ++c) {
    const double wanted = design.capitals[c].guard.pilot_paths / paths_a_hit;
    if (survey.totals[c] > 0) made.lack += std::max(0.0, std::log((1 + wanted) / (0.5 + pilot.hits[c])));
  }
  for (std::size_t c = 0; c < capitals.size(); ++c) guard_ways(survey, first, pilot, c, design);
  return made;
}

/// Checks the survey's verdict that plain paths serve. Its chances are upper bounds, so it can take a rare way for a
/// common one, and a few plain paths then find far less than it expects. A wrong yes costs time.
template <on_demand = void>
RUIN_DETAIL_COLD bool rarer_than_surveyed(const ruin_survey<>& survey, const run_design& design, std::uint64_t seed) {
  constexpr std::uint64_t batches = 8;
  constexpr double least_share = 0.08;
  std::vector<double> lacking;
  for (std::size_t c = 0; c < design.capitals.size(); ++c) {
    lacking.push_back(least_share * batches * lanes *
                      expected_probability(survey, c, design.capitals[c].control_mean.value));
  }
  batch_runner<> runner(survey.plan, design, derive_seed(seed, 11));
  for (std::uint64_t batch = 0; batch < batches && largest_of(lacking) > 0; ++batch) {
    runner.probe(batch);
    for (std::size_t c = 0; c < lacking.size(); ++c) lacking[c] -= dot(runner.weights(), runner.ruin(c));
  }
  return largest_of(lacking) > 0;
}

/// A large gain can cancel the large claim, and no sampler looks for that.
template <on_demand = void>
RUIN_DETAIL_COLD void guard_gains(const path_plan& plan, run_design& design) {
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
RUIN_DETAIL_COLD run_design design_for_ways(const path_plan& plan, std::span<const double> capitals,
                                            const simulation& options) {
  run_design plain = plain_design(plan, capitals, options, 0);
  if (plain.counting && !is_finite(plain.levels.step)) return plain;

  // 1. A quick survey. Counting needs it only to know how soon a path may be cut.
  const double capital = largest_of(capitals);
  const double tail_scale = least_tail_scale(plan, capitals), worn = wearing_time(plan, capital);
  const std::unique_ptr<tilt_family> family =
      plan.source->make_tilts({capital, plain.tuning.claims, tilted_horizon(plan, worn), tail_scale, worn});
  const ruin_survey<> survey = find_ways(plan, plain, *family, 0);
  run_design design = drifts_to_ruin(survey) ? plain_design(plan, capitals, options, settling_time(survey)) : plain;
  if (design.counting) return design;

  // 2. The plain design, if the survey says that it serves and a few of its paths bear that out.
  busier_tilts busier = family->busier(local_index(plan, worn_capital(plan, capital), local_ratio));
  bool tilted = busier.needed;
  for (std::size_t c = 0; c < capitals.size() && !tilted; ++c) tilted = needs_tilts(survey, c);
  if (!tilted) {
    for (std::size_t c = 0; c < capitals.size(); ++c) {
      error_guard& guard = design.capitals[c].guard;
      guard.upper_bound = survey.upper_bounds[c];
      for (const way_to_ruin& way : survey.ways) guard.add(way.contributions[c], way.oversampled_chance);
    }
    try_controls(plan, design, options);
    busier.needed = rarer_than_surveyed(survey, design, options.seed);
    if (!busier.needed) return design;
  }

  // 3. Tilts, and stronger ones if those leave the pilot too few ruined paths.
  piloted_design usual = tilted_design(plan, capitals, options, plain, *family, busier, false);
  if (usual.lack == 0) return std::move(usual.design);
  piloted_design strong = tilted_design(plan, capitals, options, plain, *family, busier, true);
  return std::move(strong.lack < usual.lack ? strong.design : usual.design);
}

template <on_demand = void>
RUIN_DETAIL_COLD run_design design_run(const path_plan& plan, std::span<const double> capitals,
                                       const simulation& options) {
  run_design design = design_for_ways(plan, capitals, options);
  if (!design.counting) guard_gains(plan, design);
  return design;
}

}  // namespace ruin::detail
