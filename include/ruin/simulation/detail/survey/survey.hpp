// The survey lists the ways in which a path can be ruined, before any path is drawn. Start here.
//
// The estimator integrates a path's largest claim out, so it finds ruin by one large claim on ordinary paths. But a
// book may be ruined more often by a rare path: one with many middling claims, a burst of claims, or poor returns. A
// sample that holds no such path gives too low a value, and too small an error to show it. The survey estimates how
// much each kind of path matters, so that the run can draw it on purpose, by an exponential tilt of its inputs.
//
// Let Y be the discounted claims less the discounted premiums, and u the capital. A way to ruin is a kind of path:
//
//   no claim is above a cap, and Y reaches a level v.
//
// Large deviations theory gives the chance of that as about e^-I(v), where I is the rate function of Y with its claims
// capped. A value of I, or minus the logarithm of any other chance, is called a rarity. Such a path is ruined if one
// of its n claims, whose tail is S, makes up what is left of u and is its largest. So the way contributes about
//
//   e^-I(v) min(1, n S(max(u - v, the path's largest other claim)))   (1)
//
// to the probability, less what an ordinary path would. The files beside this one take the steps:
//
//   time_windows.hpp    when ruin is looked for
//   find_ways.hpp       which caps are tried, and how far each rate function is followed
//   contributions.hpp   the ways along one rate function, and (1) for each
//   verdicts.hpp        what the run concludes
//
// All these figures are rough. They choose the samplers and widen the error, but never enter the estimate. A way that
// is overrated costs time. A way that is left out is sampled only by luck and is missing from the error too, so the
// result can be too low with no warning.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/design.hpp>
#include <ruin/simulation/detail/limits.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <vector>

namespace ruin::detail {

struct way_to_ruin {
  std::size_t function, segment;  ///< Its rate function in the survey, and the segment whose tilt draws such paths.
  double from, to;                ///< The highest level of Y lies between these.
  double rarity;
  double chance;                        ///< That a plain path goes this way.
  double oversampled_chance;            ///< The same, with large claims oversampled as in the plain design.
  bool overshoots;                      ///< Whether it goes by a few claims, and so jumps well past its level.
  std::vector<double> contributions{};  ///< By capital: (1).
};

/// What is surveyed, and what has been found so far.
template <on_demand = void>
struct ruin_survey {
  ruin_survey(const path_plan& of_plan, const run_design& plain_design, tilt_family& its_tilts)
      : plan(of_plan),
        plain(plain_design),
        family(its_tilts),
        claims(capitals(), plain.tuning.claims),
        single_jumps(capitals()),
        totals(capitals()),
        upper_bounds(capitals(), 1),
        counted_up_to(capitals()) {
    for (const capital_design& target : plain.capitals) largest_capital = std::max(largest_capital, target.capital);
  }

  [[nodiscard]] std::size_t capitals() const { return plain.capitals.size(); }
  [[nodiscard]] double capital(std::size_t c) const { return plain.capitals[c].capital; }

  /// S, over all streams of claims.
  [[nodiscard]] RUIN_DETAIL_NOT_INLINED double survival(double x) const {
    return std::exp(pooled_log_survival(plan, std::max(x, 0.0)));
  }

  /// The chance that one claim ruins an ordinary path.
  [[nodiscard]] double single_jump(std::size_t c) const { return std::min(1.0, single_jumps[c]); }

  /// How far rate functions are followed. At every capital, a rarer way is lost in the rounding of the single jump or
  /// is nothing beside the ways found so far. Going further would only cost time.
  [[nodiscard]] RUIN_DETAIL_NOT_INLINED double rarity_wanted() const {
    constexpr double negligible = 1e-7;
    double least = 1;
    for (std::size_t c = 0; c < capitals(); ++c) {
      least = std::min(least, kernel_error * single_jump(c) + negligible * totals[c]);
    }
    return std::min(-std::log(least), most_rarity);
  }

  const path_plan& plan;
  const run_design& plain;  ///< The design that knows only ruin by large claims.
  tilt_family& family;
  double largest_capital = 0;

  std::vector<rate_function> functions;  ///< One for each window of time, variant of the tilts and cap.
  std::vector<way_to_ruin> ways;

  // By capital.
  std::vector<double> claims;         ///< The n of (1), over the whole horizon.
  std::vector<double> single_jumps;   ///< The mean number of claims that ruin an ordinary path by themselves.
  std::vector<double> totals;         ///< The sum of the ways' contributions.
  std::vector<double> upper_bounds;   ///< On the probability.
  std::vector<double> counted_up_to;  ///< A ruined path whose claims are all below this may just be counted.
};

}  // namespace ruin::detail
