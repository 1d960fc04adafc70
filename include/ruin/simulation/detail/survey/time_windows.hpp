// When the survey looks for ruin.
//
// Usually one window of time holds the whole horizon. Negative interest makes discounts grow, so that a late claim
// outweighs an early one and no one tilt serves all times. The horizon is then cut into windows over which the discount
// grows by little. Each has its own ways to ruin, in which a claim must cover (u - v) / discount.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/survey/survey.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A counted horizon may end before a window starts. From this rarity on, lasting into the window is itself a way to
/// ruin, and what one claim does there is no part of an ordinary path.
inline constexpr double rarely_reached = 1;

struct surveyed_window {
  std::size_t place;           ///< In tilt_family::windows.
  double discount;             ///< At its end.
  std::vector<double> claims;  ///< By capital: how many claims in it have a chance to ruin.
  double largest_cap;
  /// Of the chance that a path reaches it and one claim ruins there, at the capital where that is least.
  double log_single_jump = 0;
};

/// The largest claim of an ordinary path: a path has on average half a claim above it.
template <on_demand = void>
RUIN_DETAIL_COLD double ordinary_claim(const ruin_survey<>& survey, double guess) {
  const double claims = std::max(1.0, *std::min_element(survey.claims.begin(), survey.claims.end()));
  return positive_crossing([&](double x) { return 0.5 - claims * survey.survival(x); }, guess, 0.1);
}

/// The one window of a book whose discounts do not grow. Sets the survey's single jumps.
template <on_demand = void>
RUIN_DETAIL_COLD surveyed_window whole_horizon(ruin_survey<>& survey, double largest_cap) {
  for (std::size_t c = 0; c < survey.capitals(); ++c) {
    survey.single_jumps[c] = survey.claims[c] * survey.survival(survey.capital(c));
  }
  return {0, 1, survey.claims, largest_cap};
}

/// The windows under negative interest, in the order of time, up to the last that a path can reach. Sets the survey's
/// single jumps. They come before any way to ruin, since they say how rare a way is still worth finding.
template <on_demand = void>
RUIN_DETAIL_COLD std::vector<surveyed_window> growing_windows(ruin_survey<>& survey, double largest_cap, bool bounded) {
  tilt_family& family = survey.family;
  const path_source& source = *survey.plan.source;
  const double growth = survey.plan.growth.rate;
  const double ordinary = std::clamp(ordinary_claim(survey, largest_cap), largest_cap * 1e-100, largest_cap);
  // The surplus tends to this amount, at which the interest eats the profit. A surplus below it rises, and so is least
  // at the start of a window; a surplus above it is least at the end.
  const double balance = family.premium_rate * (1 - family.mean_claim / family.income_a_claim) / growth;
  std::vector<surveyed_window> windows;
  for (const tilt_window& span : family.windows) {
    const std::size_t place = windows.size();
    // Only the start of this rate function is asked for: where ordinary paths are, and how rarely they get there.
    const rate_function usual = family.rate_function_of({0, ordinary, -infinity(), most_rarity, 0, place});
    if (usual.window_rarity >= most_rarity) break;
    const double earned = std::max(0.0, -usual.usual_level);
    const double claims =
        std::max(1.0, source.claims_until(span.to) - (place > 0 ? source.claims_until(span.from) : 0));
    surveyed_window made{place, span.discount, survey.claims, largest_cap};
    // A larger claim would ruin by itself, which the estimator finds unaided.
    if (!bounded)
      made.largest_cap = std::min(largest_cap, (survey.largest_capital + earned) / span.discount + 2 * ordinary);
    for (std::size_t c = 0; c < survey.capitals(); ++c) {
      made.claims[c] = place > 0 ? claims : std::min(claims, survey.claims[c]);
      const double discount = survey.capital(c) < balance ? std::exp(growth * span.from) : span.discount;
      const double one_claim = made.claims[c] * survey.survival((survey.capital(c) + earned) / discount);
      if (usual.window_rarity < rarely_reached) survey.single_jumps[c] += one_claim;
      made.log_single_jump = std::min(made.log_single_jump, std::log(std::min(1.0, one_claim)) - usual.window_rarity);
    }
    windows.push_back(std::move(made));
  }
  return windows;
}

}  // namespace ruin::detail
