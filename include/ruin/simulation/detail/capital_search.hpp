// The capital at which the simulated probability meets a target. Short pilot runs bracket it; the main run then takes
// three close capitals on common paths. Where the probability is not straight between them, the same paths are run
// again on closer ones. All capitals here hold the plan's closing income, until the result.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/capital_profile.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/run.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class capital_search {
 public:
  capital_search(const path_plan& plan, double target, const simulation& options)
      : plan_(plan), target_(target), options_(options) {}

  RUIN_DETAIL_COLD simulation_capital find() {
    constexpr int most_attempts = 16;
    guess start = pilot();
    std::int64_t least_paths = 0;
    for (int attempt = 0; !cancelled_ && start.capital > 0; ++attempt) {
      const double ratio = std::exp(start.spread);
      const std::array<double, 3> nodes{start.capital / ratio, start.capital, start.capital * ratio};
      simulation_run<> run(plan_, nodes, options_);
      // A root outside the nodes ends the run at once: more paths are better spent around it.
      run.run(
          [&] { return profile_of(run).brackets() ? on_own(profile_of(run).read(), profile_of(run).read().noise) : 0; },
          least_paths);
      capital_profile<> profile = profile_of(run);
      cancelled_ = run.cancelled();
      if (!profile.brackets()) {
        if (attempt >= most_attempts)
          fail_to_converge("required_capital", "the search", profile.beyond(), profile.beyond());
        start = {profile.beyond(), std::min(2 * start.spread, 8.0)};
        continue;
      }
      const capital_profile<>::reading found = refine(run, profile);
      // Paths that cannot resolve the target itself leave the capital all but unknown.
      const double doubt = std::min({run.probability(0).error, run.probability(1).error, run.probability(2).error});
      const double error = doubt < 10 * target_ ? std::expm1(std::min(found.relative_error(), 5.0)) : 1;
      const double excess = options_.relative_error > 0 ? on_own(found, error) / options_.relative_error : 0;
      if (excess <= 1 || cancelled_ || run.paths() >= run.path_limit() || attempt >= most_attempts) {
        const bool precise = excess <= 1 && !cancelled_ && is_resolved({1, error}) && is_resolved({target_, doubt});
        return {{own(found.capital), found.capital * error, run.paths(), precise, cancelled_}};
      }
      least_paths =
          static_cast<std::int64_t>(static_cast<double>(run.paths()) * std::clamp(1.2 * excess * excess, 1.5, 16.0));
      start = {found.capital, std::min(4 * found.relative_error(), 2.0)};
    }
    const double error = start.capital > 0 ? start.capital * start.spread : doubt_at_zero_;
    return {{own(start.capital), error, pilot_paths_, !cancelled_ && error == 0, cancelled_}};
  }

 private:
  struct guess {
    double capital;
    double spread;  ///< In log capital.
  };

  [[nodiscard]] double own(double capital) const { return std::max(capital - plan_.closing_income, 0.0); }

  /// A relative error, over the capital without the income. One within its error of 0 counts as that large.
  [[nodiscard]] double on_own(const capital_profile<>::reading& found, double error) const {
    return plan_.closing_income == 0
               ? error
               : error * found.capital / std::max({own(found.capital), error * found.capital, 1e-300});
  }

  [[nodiscard]] double excess(const estimate<double>& probability) const {
    return std::log(std::max(probability.value, 1e-3 * target_) / target_);
  }

  [[nodiscard]] RUIN_DETAIL_COLD capital_profile<> profile_of(const simulation_run<>& run) const {
    capital_profile<> profile(target_);
    for (std::size_t c = 0; c < 3; ++c) profile.add(run.design().capitals[c].capital, run.probability(c));
    return profile;
  }

  /// The first `paths` of a run, at other capitals.
  RUIN_DETAIL_COLD std::vector<estimate<double>> again(const simulation_run<>& run, std::span<const double> capitals,
                                                       std::int64_t paths) {
    run_design design = run.design();
    design.capitals.clear();
    for (const double capital : capitals) {
      // Past a jump ruin goes other ways, so each capital has the design of the next one up.
      const std::vector<capital_design>& nodes = run.design().capitals;
      std::size_t up = 0;
      while (up + 1 < nodes.size() && nodes[up].capital < capital) ++up;
      design.capitals.push_back(nodes[up]);
      design.capitals.back().capital = capital;
    }
    simulation_run<> closer(plan_, std::move(design), options_);
    closer.add_paths(0, paths);
    cancelled_ = cancelled_ || closer.cancelled();
    return closer.probabilities();
  }

  /// A staircase with as many steps in each gap looks straight. A few paths show whether the slope holds close up.
  RUIN_DETAIL_COLD bool hides_steps(const simulation_run<>& run, const capital_profile<>& profile,
                                    const capital_profile<>::reading& found) {
    constexpr double harmless_gap = 4, close = 1.5, most_change = 1.6;
    constexpr std::int64_t share = 8, fewest_paths = 512;
    if (profile.gap_width(found.capital) < harmless_gap * found.noise) return false;
    const double half = close * found.relative_error();
    const auto p = again(run, std::array{found.capital * std::exp(-half), found.capital * std::exp(half)},
                         std::max(run.paths() / share, std::min(run.paths(), fewest_paths)));
    const double change = (excess(p[0]) - excess(p[1])) / (2 * half) / profile.slope_at(found.capital);
    return !(change > 1 / most_change && change < most_change);
  }

  RUIN_DETAIL_COLD capital_profile<>::reading refine(const simulation_run<>& run, capital_profile<>& profile) {
    constexpr int most_rounds = 6;
    constexpr double settled = 0.5;  // A doubt of this part of the noise adds an eighth to the error.
    capital_profile<>::reading found = profile.read();
    // At a jump there is no noise, and each round gains a digit.
    const double enough = options_.relative_error > 0
                              ? options_.relative_error / 3 * std::max(own(found.capital) / found.capital, 1e-3)
                              : 1e-5;
    for (int round = 0; round < most_rounds && !cancelled_; ++round) {
      if (found.doubt <= std::max(enough, settled * found.noise) && (round > 0 || !hides_steps(run, profile, found)))
        break;
      // The ends lie past all that is in doubt, so that each gap inside has neighbours.
      const double low = std::min(std::log(found.low / found.capital), -2.5 * found.doubt);
      const double high = std::max(std::log(found.high / found.capital), 2.5 * found.doubt);
      std::vector<double> capitals;
      for (const double part : {-1.4, -0.9, -0.45, -0.12, 0.15, 0.5, 0.95, 1.45}) {
        capitals.push_back(found.capital * std::exp(std::clamp(std::abs(part) * (part < 0 ? low : high), -8.0, 8.0)));
      }
      const auto p = again(run, capitals, run.paths());
      if (cancelled_) break;
      capital_profile<> closer = profile;
      for (std::size_t c = 0; c < capitals.size(); ++c) closer.add(capitals[c], p[c]);
      if (!closer.brackets()) break;
      found = (profile = closer).read();
    }
    return found;
  }

  RUIN_DETAIL_COLD std::vector<estimate<double>> sample(const std::vector<double>& capitals) {
    simulation options = options_;
    options.seed = derive_seed(options_.seed, 4);
    options.progress = nullptr;
    simulation_run<> run(plan_, capitals, options);
    const double wanted = options.estimator == estimator::counting ? std::max(2048.0, 200 / target_) : 2048;
    run.add_paths(0, static_cast<std::int64_t>(std::min(wanted, static_cast<double>(run.path_limit()))));
    cancelled_ = cancelled_ || run.cancelled();
    pilot_paths_ = run.paths();
    return run.probabilities();
  }

  /// Where one claim alone would meet the target.
  [[nodiscard]] double single_jump_capital() const {
    const double claims = plan_.source->claims_until(std::min(plan_.end, 1 / plan_.interest));
    const double level = std::log(std::min(0.5, target_ / std::max(claims, 1.0)));
    const double capital =
        positive_crossing([&](double u) { return level - pooled_log_survival(plan_, u); }, plan_.typical_claim, 0.01);
    return std::min(std::max(capital, plan_.typical_claim) * std::exp(plan_.growth.log_discount),
                    largest_probed_amount);
  }

  /// Roughly, the capital that lowers the probability by `change` from that with none.
  double capital_worth(double change) {
    const std::int64_t paths = pilot_paths_;
    const auto p = sample({plan_.closing_income, plan_.closing_income + plan_.typical_claim});
    pilot_paths_ = paths;
    return plan_.typical_claim * change / std::max(p[0].value - p[1].value, change);
  }

  /// Whether the target is met with no capital. A close call gets the paths of a main run.
  RUIN_DETAIL_COLD bool needs_no_capital() {
    estimate<double> at_zero = sample({plan_.closing_income})[0];
    if (!cancelled_ && std::abs(at_zero.value - target_) < 5 * at_zero.error) {
      const simulation_result longer = simulate_curve(plan_, std::array{0.0}, options_)[0];
      at_zero = {longer.value, longer.standard_error};
      cancelled_ = longer.cancelled;
      pilot_paths_ = longer.paths;
    }
    if (std::abs(at_zero.value - target_) < 3 * at_zero.error) doubt_at_zero_ = capital_worth(at_zero.error);
    return at_zero.value <= target_;
  }

  RUIN_DETAIL_COLD guess pilot() {
    if (needs_no_capital()) return {0, 0};
    constexpr std::size_t points = 5;
    double from = single_jump_capital() / 2 + plan_.closing_income;
    double step = std::numbers::ln2 * 0.6;
    for (int round = 0; round < 100; ++round) {
      std::vector<double> capitals;
      for (std::size_t i = 0; i < points; ++i) capitals.push_back(from * std::exp(step * static_cast<double>(i)));
      check(capitals.back() < 1e305, "required_capital", "target", target_, "be met by a capital below 1e300");
      const auto p = sample(capitals);
      std::size_t met = 0;
      while (met < points && !(p[met].value <= target_)) ++met;
      if (cancelled_) return {capitals[std::min(met, points - 1)], 1};
      if (met == 0 || met == points) {
        if (met == 0 && from < 1e-12 * plan_.typical_claim) return {0, 0};
        step = std::min(2 * step, 2.0);
        from = met == 0 ? from * std::exp(-3.5 * step) : capitals.back() * std::exp(-0.5 * step);
        continue;
      }
      const double above = excess(p[met - 1]), fall = above - excess(p[met]);
      const double noise = std::max(relative_error_of(p[met - 1]), 0.005);
      if (fall < std::max(1.0, 8 * noise) || step < 1e-4) {
        const double spread = step * std::min(4 * noise + 0.03 * fall * step, 1.0) / fall;
        return {capitals[met - 1] * std::exp(step * above / fall), std::clamp(spread, 0.02 * step, 2.0)};
      }
      from = capitals[met - 1] * std::exp(-0.1 * step);
      step *= 0.3;
    }
    fail_to_converge("required_capital", "the search for a bracket", from, from);
  }

  const path_plan& plan_;
  double target_;
  const simulation& options_;
  std::int64_t pilot_paths_ = 0;
  double doubt_at_zero_ = 0;  ///< The standard error of a capital of 0.
  bool cancelled_ = false;
};

template <on_demand>
simulation_capital simulate_capital(const path_plan& plan, double target, const simulation& options) {
  return capital_search<>(plan, target, options).find();
}

}  // namespace ruin::detail
