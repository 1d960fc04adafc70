// The choices that a run makes before its first path, and how they are made for ruin by large claims.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/simulation/detail/capital_design.hpp>
#include <ruin/simulation/detail/limits.hpp>
#include <ruin/simulation/detail/path_plan.hpp>
#include <ruin/simulation/detail/path_source.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <ruin/simulation/options.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// Paths that discounting makes irrelevant are cut without bias (Rhee and Glynn 2015): level k ends k steps after the
/// first, is reached with probability 3^-k, and what it adds is weighted by 3^k.
struct truncation {
  static constexpr std::uint64_t odds = 3;
  static constexpr int deepest = 30;  ///< Reached by one batch in 2e14.
  double first = infinity();
  double step = infinity();

  [[nodiscard]] double cut(int level) const { return level == 0 ? first : first + level * step; }

  /// Stratified: every third batch reaches level 1, every ninth level 2, from a random start.
  [[nodiscard]] int last_level(std::uint64_t seed, std::uint64_t batch) const {
    int level = 0;
    if (!is_finite(step)) return level;
    for (std::uint64_t turn = (derive_seed(seed, 3) >> 1) + batch; turn % odds == 0 && level < deepest; turn /= odds)
      ++level;
    return level;
  }
};

struct run_design {
  std::vector<capital_design> capitals{};
  std::optional<capital_design> sum{};  ///< If set, only the weighted sum over the capitals is tallied.
  /// For capitals that are spread. It is a pointer so that only the files that ask for a shortfall compile it.
  void (*draw_capitals)(const stratum&, random_lanes<>&, per_lane<double>& capitals,
                        per_lane<double>& weights) = nullptr;
  std::vector<double> powers{};
  std::vector<hazard_stretch> oversampling{};  ///< Of large claims. It is empty where paths are tilted.
  tilt_mixture mixture{};
  truncation levels{};
  schedule_tuning tuning{};
  double claims_a_path = 0;  ///< Roughly, over all levels.
  bool counting = false;
};

/// The tail's index at a capital is read off over this factor: near enough to be local, far enough to pass rounding.
inline constexpr double local_ratio = 1.25;

/// What negative interest leaves of a capital by the end of a path, where claims then matter most.
inline double worn_capital(const path_plan& plan, double capital) {
  return capital * std::exp(-plan.growth.log_discount);
}

/// The logarithm of the chance that a claim, of whichever stream, exceeds x.
RUIN_DETAIL_NOT_INLINED inline double pooled_log_survival(const path_plan& plan, double x) {
  double total = -infinity();
  for (const path_plan::stream& stream : plan.streams) {
    const double term = std::log(stream.share) + stream.log_survival(x);
    if (term > -infinity()) total = std::max(total, term) + std::log1p(std::exp(-std::abs(total - term)));
  }
  return total;
}

/// The power that the pooled tail follows from x to x * ratio; infinite if it vanishes.
RUIN_DETAIL_NOT_INLINED inline double local_index(const path_plan& plan, double x, double ratio) {
  x = std::min(x, largest_probed_amount / ratio);
  const double further = pooled_log_survival(plan, x * ratio);
  return further > -infinity() ? (pooled_log_survival(plan, x) - further) / std::log(ratio) : infinity();
}

/// A claim at time t ruins with a chance of about S(u) e^(-a r t), with a the tail's index. The step makes that fall by
/// `fall` from one level to the next:
///
///   step = log(fall) / (a r).
///
/// What level k adds is then of the size fall^-k and is weighted by odds^k, so its share of the variance fades.
///
/// That holds once the ordinary claims have done what they can, which takes `settling` / r.
template <on_demand = void>
truncation choose_truncation(const path_plan& plan, double capital, bool counting, double settling) {
  if (plan.interest == 0) return {};
  constexpr double fall = 8;
  // Late claims must be large, so the index is read far out: from this many typical claims on, over this factor.
  constexpr double far_claims = 100, far_ratio = 1000;
  constexpr double least_index = 1e-3;  // Keeps the step finite.
  // Past index 2 the mean discounted claims set the fall, and past index 1 they do for an indicator.
  const double most_index = counting || settling > 0 ? 1 : 2;
  // Cutting costs variance, so it must shorten a path by this factor, and by this many claims more.
  constexpr double least_saving = 4, least_claims_saved = 16;

  const double index = local_index(plan, std::max(capital, far_claims * plan.typical_claim), far_ratio);
  const double step = std::log(fall) / (plan.interest * std::clamp(index, least_index, most_index));
  const double first = std::max(step, settling / plan.interest);
  const bool pays =
      plan.source->claims_until(plan.end) > least_saving * plan.source->claims_until(first) + least_claims_saved;
  return pays ? truncation{first, step} : truncation{};
}

/// The sizes of the oversampling. They came out best over Lomax, lognormal and Weibull books; any others would be as
/// unbiased.
namespace stretching {
/// Below this rarity ruin is common enough for plain draws.
inline constexpr double least_rarity = 1;
/// A smaller stretch is not worth its weights, and a larger one throws draws far past any capital.
inline constexpr double least_stretch = 1.5, most_stretch = 20;
/// The stretch is at most the rarity over this, so that most stretched claims stay below the capital.
inline constexpr double rarity_per_stretch = 3;
/// The lighter the tail, the more ordinary claims share the ruin: their push is this times the index, within bounds.
inline constexpr double push_per_index = 0.2, least_push = 0.3, most_push = 0.8;
/// About this many more claims of a path are drawn past the knee, in full from this rarity on.
inline constexpr double moved_claims = 0.7, full_rarity = 5;
/// The first stretch covers the mean number of claims, this many of its standard deviations, and a few more.
inline constexpr double count_deviations = 4, spare_claims = 2;
/// The second is sized for paths this many times as long as the mean, and covers up to so many times the mean.
inline constexpr double long_path = 4, longest_path = 24;
}  // namespace stretching

/// A claim's hazard has the density e^-h. It is drawn from one that falls as e^(-h / bulk) up to a knee, and as
/// e^(-h / stretch) past it: see claim_hazards.hpp. For n claims a path, a tail of index a and rarity = -log(n S(u)),
///
///   stretch = a / (a - 1),                       (1)
///   bulk = 1 + push / sqrt(n),                   (2)
///   n (stretch - 1) e^(-knee / bulk) = moved.    (3)
///
/// A second claim x adds about x / u to a path's value, and (1) draws it in proportion to x. With (2) the likelihood
/// ratio's variance is near push^2, however large n is. (3) fixes the knee.
template <on_demand = void>
RUIN_DETAIL_COLD std::vector<hazard_stretch> choose_oversampling(const path_plan& plan, double capital, double claims,
                                                                 bool cut_at_random) {
  using namespace stretching;
  claims = std::max(claims, 2.0);  // The oversampling is for a second claim.
  const double rarity = -pooled_log_survival(plan, capital) - std::log(claims);
  if (!is_finite(rarity) || rarity < least_rarity) return {};
  const double index = local_index(plan, capital, local_ratio);
  const double stretch =
      std::max(least_stretch, std::min({1 / std::max(1 - 1 / index, 0.0), rarity / rarity_per_stretch, most_stretch}));
  const double push = std::clamp(push_per_index * index, least_push, most_push);
  const double moved = moved_claims * std::min(1.0, rarity / full_rarity);
  const auto stretch_for = [&](double count, double rows) {
    const double bulk = 1 + push / std::sqrt(count);
    return hazard_stretch(bulk, stretch, bulk * std::log(count * (stretch - 1) / moved),
                          static_cast<std::size_t>(rows));
  };
  std::vector<hazard_stretch> made;
  made.push_back(stretch_for(claims, claims + count_deviations * std::sqrt(claims) + spare_claims));
  // Where claims cluster, the long paths carry much of the error. But levels must share their likelihood ratio.
  if (!cut_at_random) made.push_back(stretch_for(long_path * claims, longest_path * claims));
  return made;
}

/// Gives each capital u its power a, and the mean of its control:
///
///   E W = sum over streams k of S_k(u) E[sum over the stream's claims of discount^a].
///
/// Under negative interest the power is that at the worn capital u / d, and S_k(u / d) / d^a stands for S_k(u).
template <on_demand = void>
RUIN_DETAIL_COLD void add_controls(const path_plan& plan, run_design& design) {
  // Where paths are cut at random the control must fall by e^this from one level to the next. That is above the odds,
  // so that its weighted levels still fade and its variance is finite.
  constexpr double least_log_fall = 1.25;
  // Outside these, the sum of discount^a barely converges, or is its first term alone.
  constexpr double least_power = 0.03, most_power = 100;
  // Capitals whose powers differ by less than this part share one, and so its sum over the claims.
  constexpr double same_power = 0.02;
  // A formula far above 1 says nothing of a probability and would only add rounding; one near underflow has no digits.
  constexpr double least_mean = 1e-300, most_mean = 1e3;
  // A growing discount^a stays below e^this.
  constexpr double most_log_control = 150;

  const double log_discount = plan.growth.log_discount;
  const double highest = std::min(most_power, most_log_control / log_discount);
  std::vector<estimate<double>> moments(plan.streams.size());
  const double fading = is_finite(design.levels.step) ? least_log_fall / (plan.interest * design.levels.step) : 0;
  for (capital_design& target : design.capitals) {
    const double worn = worn_capital(plan, target.capital);
    const double power = std::clamp(local_index(plan, worn, local_ratio), std::max(fading, least_power), highest);
    if (design.powers.empty() || std::abs(power / design.powers.back() - 1) > same_power) {
      for (std::size_t k = 0; k < moments.size(); ++k) moments[k] = plan.streams[k].moment(power);
      design.powers.push_back(power);
    }
    target.power = design.powers.size() - 1;
    for (std::size_t k = 0; k < moments.size(); ++k) {
      target.tails.push_back(std::exp(plan.streams[k].log_survival(worn) - design.powers.back() * log_discount));
      target.control_mean.value += target.tails[k] * moments[k].value;
      target.control_mean.error += target.tails[k] * moments[k].error;
    }
    if (!(target.control_mean.value > least_mean && target.control_mean.value < most_mean)) target.drop_control();
  }
}

/// The share of the probability that is lost where a claim would have to pass the largest double to make up for its
/// discount: s / (1 - s), with s = S(largest) / S(u).
inline double overflowing_share(const path_plan& plan, double capital) {
  constexpr double largest = 1e308;
  constexpr double least_kept = 1e-3;  // Keeps the share finite where nearly all is lost.
  if (plan.interest == 0 || (capital + plan.typical_claim) * std::exp(plan.interest * plan.end) < largest) return 0;
  const double share = std::exp(pooled_log_survival(plan, largest) - pooled_log_survival(plan, capital));
  return share > kernel_error ? share / std::max(1 - share, least_kept) : 0;
}

/// For ruin by large claims, and with no control yet.
template <on_demand = void>
RUIN_DETAIL_COLD run_design plain_design(const path_plan& plan, std::span<const double> capitals,
                                         const simulation& options, double settling) {
  // A path that reaches level k is drawn anew to each of its k + 1 cuts: the sum of (k + 1) / odds^k.
  constexpr double work_of_levels = 2.25;
  // A unit of e^this still has a square that does not underflow.
  constexpr double least_log_scale = -320;

  run_design design;
  design.counting = options.estimator == estimator::counting;
  const double largest_capital = worn_capital(plan, *std::max_element(capitals.begin(), capitals.end()));
  design.levels = choose_truncation(plan, largest_capital, design.counting, settling);
  const bool cut_at_random = is_finite(design.levels.step);
  const double claims = plan.source->claims_until(std::min(plan.end, design.levels.first));
  design.tuning = {design.counting ? 0 : largest_capital, std::max(1.0, claims)};
  design.claims_a_path = plan.effort * std::max(1.0, claims) * (cut_at_random ? work_of_levels : 1);
  check(claims <= 2e7, "simulation", "the mean number of claims in one path", claims,
        "be at most 2e7: use ruin::solver or ruin::asymptotic, or a shorter horizon");
  for (const double capital : capitals) {
    const double log_single_jump =
        std::log(std::max(1.0, claims)) + pooled_log_survival(plan, worn_capital(plan, capital));
    // A bias counts once for each power of e in the probability.
    const double bias = plan.bias + overflowing_share(plan, capital) / (1 - std::min(log_single_jump, 0.0));
    design.capitals.push_back(
        {.capital = capital, .bias = bias, .scale = std::exp(std::clamp(log_single_jump, least_log_scale, 0.0))});
    design.capitals.back().guard.add(plan.growth.lost, 0);
  }
  if (!design.counting && options.control_variate)
    design.oversampling = choose_oversampling(plan, largest_capital, claims, cut_at_random);
  return design;
}

}  // namespace ruin::detail
