// Makes the survey: for each window of time and each of a few caps on the claims, a rate function and its ways to ruin.
// A rate function costs many values of a cumulant function, so most decisions here are about which to leave out.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/falling_order.hpp>
#include <ruin/simulation/detail/survey/contributions.hpp>
#include <ruin/simulation/detail/survey/survey.hpp>
#include <ruin/simulation/detail/survey/time_windows.hpp>
#include <vector>

namespace ruin::detail {

/// Decides which caps are tried: in equal ratios, from the largest down to the largest claim of an ordinary path. A
/// heavy tail has no rate function without a cap, and ruin by many small claims needs another tilt than ruin by a few
/// middling ones. More caps cost time. With too few, a way between two of them gets tilts that fit it poorly, which
/// costs variance. A curve gets more, since its capitals are ruined by claims of different sizes.
template <on_demand = void>
RUIN_DETAIL_COLD std::vector<double> choose_caps(const ruin_survey<>& survey, double largest) {
  constexpr double least_ratio = 2.5, most_range = 1e9;
  const double most_steps = survey.capitals() > 3 ? 8 : 5, ordinary = ordinary_claim(survey, largest);
  const double least = std::clamp(ordinary > 0 ? ordinary : largest / 100, largest / most_range, largest);
  const double steps = std::min(most_steps, std::floor(std::log(largest / least) / std::log(least_ratio)));
  std::vector<double> caps(1, largest);
  for (double k = 1; k <= steps; ++k) caps.push_back(largest * std::pow(least / largest, k / steps));
  return caps;
}

/// Decides whether the quick survey may stop at a rate function that it has followed only in part. The function
/// is convex, so its last segment, carried on straight to the wanted rarity, bounds the level that Y can reach. It may
/// stop if that level leaves a large claim's chance to ruin much as it is on an ordinary path. A wrong yes hides ways
/// that add at most four times the single jump, times the small chance of such a path. A wrong no costs time.
template <on_demand = void>
RUIN_DETAIL_COLD bool rest_is_harmless(const ruin_survey<>& survey, const surveyed_window& window,
                                       const rate_function& begun, double wanted) {
  constexpr double most_factor = 4;
  const rate_function::segment& last = begun.segments.back();
  const double reach = last.level + (wanted - last.rarity) / last.how.theta;
  const double earned = window.place > 0 ? std::max(0.0, -begun.usual_level) : 0;
  for (std::size_t c = 0; c < survey.capitals(); ++c) {
    const double capital = survey.capital(c);
    if (capital < last.level) continue;
    if (!(reach < capital && survey.survival((capital - reach) / window.discount) <
                                 most_factor * survey.survival((capital + earned) / window.discount))) {
      return false;
    }
  }
  return true;
}

/// For the quick survey: the function is followed to a modest rarity first, and in full only if the rest can matter.
template <on_demand = void>
RUIN_DETAIL_COLD rate_function quick_rate_function(const ruin_survey<>& survey, const surveyed_window& window,
                                                   double cap) {
  constexpr double modest = 10;
  const double wanted = survey.rarity_wanted();
  const auto up_to = [&](double rarity) {
    return survey.family.rate_function_of({0, cap, survey.largest_capital, rarity, 0, window.place});
  };
  rate_function begun = up_to(std::min(wanted, modest));
  if (begun.window_rarity >= rarely_reached) return up_to(wanted);
  if (begun.segments.empty()) return begun;
  const rate_function::segment& last = begun.segments.back();
  const bool complete =
      last.rarity + begun.window_rarity < modest || last.rarity >= wanted || last.level >= survey.largest_capital;
  if (complete || rest_is_harmless(survey, window, begun, wanted)) return begun;
  return up_to(wanted);
}

/// Decides whether a window's lower caps are skipped. A lower cap only makes each level rarer, so the function with the
/// largest cap bounds them all. They are skipped if even that bound is nothing beside the ways found so far. A wrong
/// yes hides a part of the probability about as small as `negligible`, and a wrong no costs time.
template <on_demand = void>
RUIN_DETAIL_COLD bool is_negligible(const ruin_survey<>& survey, const surveyed_window& window,
                                    const rate_function& widest) {
  constexpr double negligible = 1e-5;
  for (std::size_t c = 0; c < survey.capitals(); ++c) {
    double rarity = widest.window_rarity;
    for (const rate_function::segment& each : widest.segments) {
      const double tail = survey.survival((survey.capital(c) - each.level) / window.discount);
      if (std::exp(-rarity) * std::min(1.0, window.claims[c] * tail) > negligible * survey.totals[c]) return false;
      rarity = widest.window_rarity + each.rarity;
    }
  }
  return !widest.segments.empty();
}

/// Adds a window's rate functions and ways. Returns a level that Y passes there only with a chance which no double
/// holds, if no claim is above the largest cap; infinity if the survey has not gone so far.
template <on_demand = void>
RUIN_DETAIL_COLD double survey_window(ruin_survey<>& survey, const surveyed_window& window, std::size_t spare) {
  const std::vector<double> caps = choose_caps(survey, window.largest_cap);
  const std::size_t first = survey.functions.size();
  for (std::size_t variant = 0; variant < (spare > 0 ? survey.family.variants : 1); ++variant) {
    for (std::size_t k = 0; k < caps.size(); ++k) {
      const rate_request in_full{variant, caps[k], survey.largest_capital, survey.rarity_wanted(), spare, window.place};
      survey.functions.push_back(spare > 0 ? survey.family.rate_function_of(in_full)
                                           : quick_rate_function(survey, window, caps[k]));
      add_ways(survey, window, caps[k], k + 1 < caps.size() ? caps[k + 1] : 0);
      if (k == 0 && survey.family.windows.size() > 1 && is_negligible(survey, window, survey.functions.back())) break;
    }
  }
  const rate_function& widest = survey.functions[first];
  const double left = most_rarity - widest.window_rarity;
  return widest.segments.empty() || widest.segments.back().rarity < left ? infinity() : widest.level_at(left);
}

/// Decides whether the pilot may try counting at a capital, and up to which size of claim. Where ruin takes many
/// claims, integrating the largest out adds more noise than it takes away. So counting is offered if the ways lead the
/// single jump, for claims up to the largest cap whose ways have a fair share. The pilot keeps it only if it does
/// better, so a wrong offer costs little.
template <on_demand = void>
RUIN_DETAIL_COLD void offer_counting(ruin_survey<>& survey, std::size_t c, double largest_claim) {
  constexpr double least_lead = 2, least_share = 0.1;
  constexpr double off_atoms = 1.0001;  // A claim at the cap itself must be counted.
  if (!(survey.totals[c] > least_lead * survey.single_jump(c))) return;
  const auto cap_of = [&](std::size_t function) { return survey.functions[function].segments[0].how.cap; };
  std::vector<double> by_function(survey.functions.size());
  for (const way_to_ruin& way : survey.ways) by_function[way.function] += way.contributions[c];
  double cap = 0;
  for (std::size_t k = 0; k < by_function.size(); ++k) {
    if (by_function[k] > least_share * largest_of(by_function)) cap = std::max(cap, cap_of(k));
  }
  survey.counted_up_to[c] = cap < largest_claim ? off_atoms * cap : infinity();
  // Counting sees only paths that reach the capital by themselves, so the ways that do must get samplers. They are
  // raised to their whole chance.
  const double capital = survey.capital(c), most = survey.totals[c];
  for (way_to_ruin& way : survey.ways) {
    if (cap_of(way.function) > cap || way.from > capital || way.to < capital) continue;
    survey.totals[c] -= way.contributions[c];
    way.contributions[c] = std::max(way.contributions[c], std::min(way.chance, most));
    survey.totals[c] += way.contributions[c];
  }
}

/// Each rate function gets `spare` segments past the largest capital. With none the survey is a quick one, which tries
/// one variant of the tilts and is enough to tell whether the plain design serves.
template <on_demand = void>
RUIN_DETAIL_COLD ruin_survey<> find_ways(const path_plan& plan, const run_design& plain, tilt_family& family,
                                         std::size_t spare) {
  ruin_survey<> survey(plan, plain, family);
  double top = 0;
  bool bounded = true;
  for (const tilted_input& input : family.inputs) {
    if (input.kind != tilted_input::role::claims) continue;
    top = std::max(top, input.law.top());
    bounded = bounded && input.law.whole;
  }
  if (!(top > 0)) return survey;

  // Each claim leaves a margin of premium. Once the margins add up to twice the capital, later claims seldom ruin.
  const double margin = family.income_a_claim - family.mean_claim;
  for (std::size_t c = 0; c < survey.capitals() && margin > 0; ++c) {
    survey.claims[c] = std::min(survey.claims[c], 2 + 2 * survey.capital(c) / margin);
  }

  // The bins of an unbounded law reach about twice as far as a claim must to ruin by itself.
  const double largest_cap = bounded ? top : top / 2;
  double out_of_reach = -infinity();
  if (plan.growth.rate > 0) {
    // The windows where one claim does most come first, and of equal ones the latest. What they contribute keeps the
    // others' rate functions short.
    const std::vector<surveyed_window> windows = growing_windows(survey, largest_cap, bounded);
    std::vector<double> latest_first;
    for (std::size_t k = windows.size(); k-- > 0;) latest_first.push_back(windows[k].log_single_jump);
    for (const std::size_t k : falling_order(latest_first)) {
      out_of_reach = std::max(out_of_reach, survey_window(survey, windows[windows.size() - 1 - k], spare));
    }
  } else {
    out_of_reach = survey_window(survey, whole_horizon(survey, largest_cap), spare);
  }

  for (std::size_t c = 0; c < survey.capitals(); ++c) {
    // The largest cap changes no bounded claim, so Chernoff's bound is one on the probability itself. It was taken at
    // half the rarity, for its roughness. A run then does not spend paths on a probability that it cannot hold.
    if (bounded && survey.capital(c) > out_of_reach) survey.upper_bounds[c] = least_upper_bound;
    if (spare > 0) offer_counting(survey, c, bounded ? top : infinity());
  }
  return survey;
}

}  // namespace ruin::detail
