// Cuts one rate function into ways to ruin, and estimates what each adds to the probability: (1) of survey.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/survey/survey.hpp>
#include <ruin/simulation/detail/survey/time_windows.hpp>
#include <utility>

namespace ruin::detail {

/// The chance of a way under the plain design, if it takes so many `claims` whose tail probability is `tail`. The
/// oversampling makes each of them likelier by a known factor, but is not trusted to raise the chance above e^-claims.
inline double oversampled(const run_design& plain, double chance, double tail, double claims) {
  if (plain.oversampling.empty() || !(tail > 0)) return chance;
  const hazard_stretch& first = plain.oversampling[0];
  const double log_factor = std::max(0.0, -std::log(tail) - first.knee) * (1 - 1 / first.stretch);
  return std::exp(std::min(std::log(chance) + claims * log_factor, std::max(std::log(chance), -claims)));
}

/// Adds the ways of the survey's last rate function, one for each unit of rarity. That function holds for all paths
/// with no claim above `cap`. Those with none above `lower_cap` belong to the next function, and are left out so that
/// no path counts twice. The last function has a `lower_cap` of 0.
template <on_demand = void>
RUIN_DETAIL_COLD void add_ways(ruin_survey<>& survey, const surveyed_window& window, double cap, double lower_cap) {
  const rate_function& function = survey.functions.back();
  if (function.segments.empty()) return;
  const double unit = window.discount, usual = function.usual_level, mean_claim = survey.family.mean_claim;
  const double wanted = survey.rarity_wanted() - function.window_rarity;
  const double highest = std::min(survey.largest_capital, function.segments.back().level);
  // The first is taken just below the cap, so that an atom there counts.
  const double past_cap = survey.survival(cap * (1 - 1e-5)), past_lower = survey.survival(lower_cap);
  double next_from = usual;
  for (double rarity = 0; rarity < wanted && (rarity == 0 || next_from < highest); ++rarity) {
    const double to = function.level_at(rarity + 1), from = std::exchange(next_from, to);
    // One claim at the cap would take Y past this level, so paths that stop here have only smaller ones.
    if (lower_cap > 0 && to - usual < cap * unit) continue;

    // 1. How large are the claims of such a path? The tilt makes a claim of size x likelier by e^(slope x).
    const std::size_t segment = function.segment_at(rarity + 0.5);
    const double discount = function.segments[segment].discount * unit;
    const double slope = function.segments[segment].how.theta * discount;
    const double claims = std::max(survey.plain.tuning.claims, mean_claim > 0 ? to / unit / mean_claim : 0);
    const auto claims_past = [&](double x, double tail) {
      return claims * tail * std::exp(std::min(slope * x, 700.0));
    };
    const double at_cap = claims_past(cap, past_cap);
    // This share of the paths has a claim above the lower cap.
    const double share = lower_cap > 0 ? std::min(1.0, at_cap + 2 * claims_past(lower_cap, past_lower)) : 1;

    // 2. How likely is it? Chernoff's bound e^-I is above the chance by about the factor of Bahadur and Rao.
    const double whole = function.window_rarity + rarity;
    const double chance = share * std::exp(-whole) / (1 + std::sqrt(4 * std::numbers::pi * whole));
    const double by_cap = oversampled(survey.plain, chance, past_cap, std::min(at_cap, (to - usual) / unit / cap));
    const double by_lower = share < 1 ? oversampled(survey.plain, chance, past_lower, 1) : 0;
    // It overshoots if one of its large claims alone moves the logarithm of the likelihood ratio by over 3.
    const bool overshoots = slope * (at_cap > 0.1 ? cap : lower_cap) > 3;
    way_to_ruin way{survey.functions.size() - 1, segment,   from, to, whole + 0.5, chance,
                    std::max(by_cap, by_lower),  overshoots};

    // 3. How likely is it then to be ruined, at each capital?
    for (std::size_t c = 0; c < survey.capitals(); ++c) {
      const double capital = survey.capital(c);
      // The tail at the largest other claim, which is at the cap, or past the lower one, or has the tail 1 / n.
      const double largest = at_cap > 0.5 ? past_cap : std::min(past_lower, std::max(past_cap, 1 / window.claims[c]));
      // A path that starts this way above the capital has been counted at the way that passed it.
      const double tail =
          rarity > 0 && from > capital ? 0 : std::min(survey.survival((capital - to) / discount), largest);
      // The single jump has the part that an ordinary path would give too.
      const bool all_new = to >= capital || !(tail > 0) || function.window_rarity >= rarely_reached;
      const double new_part = all_new ? 1 : std::max(0.0, 1 - survey.survival((capital - usual) / unit) / tail);
      way.contributions.push_back(chance * std::min(1.0, window.claims[c] * tail) * new_part);
      survey.totals[c] += way.contributions.back();
    }
    survey.ways.push_back(std::move(way));
  }
}

}  // namespace ruin::detail
