// What a run concludes from the survey.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/survey/survey.hpp>
#include <ruin/simulation/detail/tilts/epochs.hpp>

namespace ruin::detail {

/// Decides whether a capital needs tilted paths, which take several times as long as plain ones, and a pilot besides.
///
/// Let a way hold the share s of the probability, and let a path of the plain design go that way with the chance p. A
/// run of N paths misses the way with the chance e^(-N p), and is then short by s. Otherwise the way adds s^2 / p to
/// the relative variance of a path. Tilts are needed if that variance is large, or if what is missed is not small
/// beside the standard error. N = 1e3, 1e4, ..., 1e9 are all tried, since the design must not depend on the number of
/// paths.
///
/// A wrong yes costs time. After a wrong no the surveyed ways are still in the error, so it costs precision.
template <on_demand = void>
RUIN_DETAIL_COLD bool needs_tilts(const ruin_survey<>& survey, std::size_t c) {
  constexpr double most_missed = 0.7;  // In standard errors.
  constexpr double most_spread = 1.5;  // One path's standard deviation, over the probability.
  constexpr double most_share_if_short = 0.5;
  // On short paths the oversampling is strong, and its weights on the few long ones are wild.
  const double claims = survey.family.profitable ? survey.claims[c] : survey.plain.tuning.claims;
  if (claims < short_path_claims && survey.totals[c] > most_share_if_short * survey.single_jump(c)) return true;

  const double probability = survey.single_jump(c) + survey.totals[c];
  for (double paths = 1e3; paths < 1e10 && survey.totals[c] > 0; paths *= 10) {
    double variance = 0, missed = 0;
    for (const way_to_ruin& way : survey.ways) {
      const double share = way.contributions[c] / probability, unseen = std::exp(-paths * way.oversampled_chance);
      missed += share * unseen;
      if (unseen < 1) variance += share * share / way.oversampled_chance * (1 - unseen);
    }
    if (missed > most_missed * std::sqrt(variance / paths) + kernel_error) return true;
    if (variance > most_spread * most_spread) return true;
  }
  return false;
}

/// The probability that the survey expects. The control's mean, if there is one, is the more exact single jump, and
/// scales the whole down where it is less.
template <on_demand = void>
double expected_probability(const ruin_survey<>& survey, std::size_t c, double control) {
  const double one_claim = survey.single_jump(c), total = survey.totals[c];
  if (!(one_claim > 0)) return std::min(1.0, total);
  return std::min(1.0, (one_claim + total) * (control > 0 ? std::min(1.0, control / one_claim) : 1));
}

/// How many of its standard deviations the usual level of Y is above 0, for the last cap tried. The first theta of a
/// rate function is about one over that deviation.
template <on_demand = void>
double usual_deviations(const ruin_survey<>& survey) {
  if (survey.functions.empty() || survey.functions.back().segments.empty()) return 0;
  return survey.functions.back().usual_level * survey.functions.back().segments[0].how.theta;
}

/// Decides how long, in units of 1 / interest, every path runs before it may be cut at random: until the tilts have
/// ended, and the discounted losses still to come are small beside the spread of those so far. An earlier cut would
/// leave ruin to the few, heavily weighted paths that go on, and so cost variance. A later one costs time.
template <on_demand = void>
double settling_time(const ruin_survey<>& survey) {
  return std::max(survey.family.tilted_time, tilted_discounting + std::log(std::max(1.0, usual_deviations(survey))));
}

/// Decides whether plain paths too must run for the settling time. They must if ordinary losses surely take a good part
/// of some capital, since ruin then comes late. The costs of a wrong decision are those above.
template <on_demand = void>
bool drifts_to_ruin(const ruin_survey<>& survey) {
  constexpr double least_deviations = 2, least_part = 0.25;
  if (!(usual_deviations(survey) > least_deviations)) return false;
  for (std::size_t c = 0; c < survey.capitals(); ++c) {
    if (survey.functions.back().usual_level > least_part * survey.capital(c)) return true;
  }
  return false;
}

}  // namespace ruin::detail
