// The choices that a run makes before its first path. They depend on the model and the capitals alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <ruin/core/errors.hpp>
#include <ruin/detail/schedules/schedule.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/simulation/options.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// The control of one capital is the sum over claims of S(u) discount^power: the single-jump sum with the tail
/// replaced by the power that it follows at u. That spares a logarithm a claim, and lets capitals share the sum.
struct capital_design {
  double capital = 0;
  std::size_t power = 0;        ///< Its place in run_design::powers.
  std::vector<double> tails{};  ///< S(u) of each stream; empty if there is no control.
  estimate<double> control_mean{};
  double blur = 0;
  double scale = 1;  ///< Path values are tallied in this unit, so that their squares do not underflow.
};

/// Paths that discounting makes irrelevant are cut without bias (Rhee and Glynn 2015): level k ends at (k + 1) steps,
/// is reached with probability 3^-k, and what it adds is weighted by 3^k.
struct truncation {
  static constexpr std::uint64_t odds = 3;
  double step = infinity();

  /// Stratified: every third batch reaches level 1, every ninth level 2, from a random start.
  [[nodiscard]] int last_level(std::uint64_t seed, std::uint64_t batch) const {
    int level = 0;
    if (!is_finite(step)) return level;
    for (std::uint64_t turn = (derive_seed(seed, 3) >> 1) + batch; turn % odds == 0 && level < 30; turn /= odds)
      ++level;
    return level;
  }
};

struct run_design {
  std::vector<capital_design> capitals{};
  std::vector<double> powers{};
  std::vector<hazard_tilt> tilts{};
  truncation levels{};
  schedule_tuning tuning{};
  double claims_a_path = 0;  ///< Roughly, over all levels.
  bool counting = false;
};

/// The logarithm of the chance that a claim, of whichever stream, exceeds x.
inline double pooled_log_survival(const path_plan& plan, double x) {
  double total = -infinity();
  for (const path_plan::stream& stream : plan.streams) {
    const double term = std::log(stream.share) + stream.log_survival(x);
    if (term > -infinity()) total = std::max(total, term) + std::log1p(std::exp(-std::abs(total - term)));
  }
  return total;
}

/// The power that the pooled tail follows from x to x * ratio; infinite if it vanishes.
inline double local_index(const path_plan& plan, double x, double ratio) {
  x = std::min(x, 1e300 / ratio);
  const double further = pooled_log_survival(plan, x * ratio);
  return further > -infinity() ? (pooled_log_survival(plan, x) - further) / std::log(ratio) : infinity();
}

inline truncation choose_truncation(const path_plan& plan, double capital, bool counting) {
  if (plan.interest == 0) return {};
  // What a level adds falls eight times from one to the next. Past index 2 the mean discounted claims set that pace,
  // and past index 1 they do for an indicator.
  const double index = local_index(plan, std::max(capital, 100 * plan.typical_claim), 1000);
  const double step = std::log(8.0) / (plan.interest * std::clamp(index, 1e-3, counting ? 1.0 : 2.0));
  return plan.claims_until(plan.end) > 4 * plan.claims_until(step) + 16 ? truncation{step} : truncation{};
}

inline std::vector<hazard_tilt> choose_tilts(const path_plan& plan, double capital, double claims, bool cut_at_random) {
  claims = std::max(claims, 2.0);
  const double rarity = -pooled_log_survival(plan, capital) - std::log(claims);
  if (!is_finite(rarity) || rarity < 1) return {};
  // A second claim x adds about x / capital to a path's value, so it is best drawn in proportion to x.
  const double index = local_index(plan, capital, 1.25);
  const double stretch = std::max(1.5, std::min({1 / std::max(1 - 1 / index, 0.0), rarity / 3, 20.0}));
  // The lighter the tail, the more the ordinary claims share the ruin. These sizes came out best over Lomax, lognormal
  // and Weibull books; they keep the likelihood ratio's variance near 1 however many claims a path has.
  const auto tilt_for = [&](double count, double rows) {
    const double bulk = 1 + std::clamp(0.2 * index, 0.3, 0.8) / std::sqrt(count),
                 moved = 0.7 * std::min(1.0, rarity / 5);
    return hazard_tilt{bulk, stretch, bulk * std::log(count * (stretch - 1) / moved), static_cast<std::size_t>(rows)};
  };
  std::vector tilts{tilt_for(claims, claims + 4 * std::sqrt(claims) + 2)};
  // Where claims cluster, the long paths carry much of the error. But levels must share their likelihood ratio.
  if (!cut_at_random) tilts.push_back(tilt_for(4 * claims, 24 * claims));
  return tilts;
}

inline void add_controls(const path_plan& plan, run_design& design) {
  std::vector<estimate<double>> moments(plan.streams.size());
  // Where paths are cut at random the control too must fade with the levels, or its variance would be infinite.
  const double least = is_finite(design.levels.step) ? 1.25 / (plan.interest * design.levels.step) : 0;
  for (capital_design& target : design.capitals) {
    const double power = std::clamp(local_index(plan, target.capital, 1.25), std::max(least, 0.03), 100.0);
    if (design.powers.empty() || std::abs(power / design.powers.back() - 1) > 0.02) {
      for (std::size_t k = 0; k < moments.size(); ++k) moments[k] = plan.streams[k].moment(power);
      design.powers.push_back(power);
    }
    target.power = design.powers.size() - 1;
    for (std::size_t k = 0; k < moments.size(); ++k) {
      target.tails.push_back(std::exp(plan.streams[k].log_survival(target.capital)));
      target.control_mean.value += target.tails[k] * moments[k].value;
      target.control_mean.error += target.tails[k] * moments[k].error;
    }
    // A formula far above 1 says nothing of a probability, and would only add rounding.
    if (!(target.control_mean.value > 1e-300 && target.control_mean.value < 1e3)) {
      target.tails.clear();
      target.control_mean = {};
    }
  }
}

/// The share of the probability that is lost where a claim would have to pass the largest double to make up for its
/// discount.
inline double overflowing_share(const path_plan& plan, double capital) {
  constexpr double largest = 1e308;
  if (plan.interest == 0 || (capital + plan.typical_claim) * std::exp(plan.interest * plan.end) < largest) return 0;
  const double share = std::exp(pooled_log_survival(plan, largest) - pooled_log_survival(plan, capital));
  return share > 1e-10 ? share / std::max(1 - share, 1e-3) : 0;
}

inline run_design design_run(const path_plan& plan, std::span<const double> capitals, const simulation& options) {
  run_design design;
  design.counting = options.estimator == estimator::counting;
  const double largest_capital = std::ranges::max(capitals);
  design.levels = choose_truncation(plan, largest_capital, design.counting);
  const double claims = plan.claims_until(std::min(plan.end, design.levels.step));
  design.tuning = {design.counting ? 0 : largest_capital, std::max(1.0, claims)};
  design.claims_a_path = plan.effort * std::max(1.0, claims) * (is_finite(design.levels.step) ? 2.25 : 1);
  check(claims <= 2e7, "simulation", "the mean number of claims in one path", claims,
        "be at most 2e7: use ruin::solver or ruin::asymptotic, or a shorter horizon");
  for (const double capital : capitals) {
    const double rough = std::log(std::max(1.0, claims)) + pooled_log_survival(plan, capital);
    // A blur counts once for each power of e in the probability.
    const double blur = plan.blur + overflowing_share(plan, capital) / (1 - std::min(rough, 0.0));
    design.capitals.push_back({.capital = capital, .blur = blur, .scale = std::exp(std::clamp(rough, -320.0, 0.0))});
  }
  if (design.counting || !options.control_variate) return design;

  design.tilts = choose_tilts(plan, largest_capital, claims, is_finite(design.levels.step));
  run_design controlled = design;
  try {
    add_controls(plan, controlled);
    return controlled;
  } catch (const convergence_error&) {
    return design;  // The estimate is unbiased without a control, and its standard error shows the loss.
  }
}

}  // namespace ruin::detail
