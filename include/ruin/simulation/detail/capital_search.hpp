// The capital at which the simulated probability meets a target. Short pilot runs bracket it; the main run then takes
// three close capitals on common paths, and interpolates. The standard error is the probability's, over its slope.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/simulation/detail/run.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class capital_search {
 public:
  capital_search(const path_plan& plan, double target, const simulation& options)
      : plan_(plan), target_(target), options_(options) {}

  simulation_capital find() {
    guess start = pilot();
    for (int attempt = 0; !cancelled_ && start.capital > 0; ++attempt) {
      const double ratio = std::exp(start.spread);
      const std::array<double, 3> nodes{start.capital / ratio, start.capital, start.capital * ratio};
      simulation_run<> run(plan_, nodes, options_);
      // A root outside the nodes ends the run at once: more paths are better spent around it.
      const bool finished =
          run.run([&] { return root(run, start).inside ? relative_error_of(root(run, start).at) : 0; });
      const crossing found = root(run, start);
      if (found.inside || run.cancelled()) {
        // Paths that cannot tell the target from ten times it leave the capital all but unknown.
        const bool seen = run.probability(1).error < 10 * target_;
        const double error = seen ? found.at.error : found.at.value;
        return {{found.at.value, error, run.paths(), finished && seen, run.cancelled()}};
      }
      if (attempt == 12) fail_to_converge("required_capital", "the search", found.at.value, found.at.value);
      start = {found.at.value, std::min(2 * start.spread, 8.0)};
    }
    const double error = start.capital > 0 ? start.capital * start.spread : doubt_at_zero_;
    const bool precise = !cancelled_ && (options_.relative_error == 0 || error == 0);
    return {{start.capital, error, pilot_paths_, precise, cancelled_}};
  }

 private:
  struct guess {
    double capital;
    double spread;  ///< In log capital.
  };

  struct crossing {
    estimate<double> at;
    bool inside;
  };

  [[nodiscard]] double excess(const estimate<double>& probability) const {
    return std::log(std::max(probability.value, 1e-3 * target_) / target_);
  }

  /// Where the parabola of log probability in log capital meets the target.
  [[nodiscard]] crossing root(const simulation_run<>& run, const guess& centre) const {
    const std::array<estimate<double>, 3> p{run.probability(0), run.probability(1), run.probability(2)};
    const double low = excess(p[0]), middle = excess(p[1]), high = excess(p[2]);
    const auto capital = [&](double x) { return centre.capital * std::exp(x * centre.spread); };
    if (!(low > 0 && high <= 0)) {
      const double x = low > high ? std::clamp((low + high) / (low - high), -4.0, 4.0) : middle > 0 ? 2 : -2;
      return {{capital(x), capital(x)}, false};
    }
    const double slope = (low - high) / 2, bend = (low + high) / 2 - middle;
    const auto parabola = [&](double x) { return -(middle - slope * (x - 2) + bend * (x - 2) * (x - 2)); };
    const double x = narrow_crossing(parabola, 1.0, -low, 3.0, -high, 1e-15) - 2;
    // The next term of the series, taken to stand to the bend as the bend stands to the slope.
    const double neglected = std::abs(bend) * std::min(1.0, std::abs(bend) / slope + centre.spread) * 0.4;
    const estimate<double>& nearest = p[x < -0.5 ? 0 : x > 0.5 ? 2 : 1];
    const double noise = nearest.error / std::max(nearest.value, target_ / 2);
    return {{capital(x), capital(x) * centre.spread * std::hypot(noise, neglected) / slope}, true};
  }

  std::vector<estimate<double>> sample(const std::vector<double>& capitals) {
    simulation options = options_;
    options.seed = derive_seed(options_.seed, 4);
    options.progress = nullptr;
    simulation_run<> run(plan_, capitals, options);
    const double wanted = options.estimator == estimator::counting ? std::max(2048.0, 200 / target_) : 2048;
    run.add_paths(0, static_cast<std::int64_t>(std::min(wanted, static_cast<double>(run.path_limit()))));
    cancelled_ = cancelled_ || run.cancelled();
    pilot_paths_ = run.paths();
    std::vector<estimate<double>> found;
    for (std::size_t c = 0; c < capitals.size(); ++c) found.push_back(run.probability(c));
    return found;
  }

  /// Where one claim alone would meet the target.
  [[nodiscard]] double single_jump_capital() const {
    const double claims = plan_.claims_until(std::min(plan_.end, 1 / plan_.interest));
    const double level = std::log(std::min(0.5, target_ / std::max(claims, 1.0)));
    const double capital =
        positive_crossing([&](double u) { return level - pooled_log_survival(plan_, u); }, plan_.typical_claim, 0.01);
    return std::clamp(capital, plan_.typical_claim, 1e300);
  }

  /// Roughly, the capital that lowers the probability by `change` from that with none.
  double capital_worth(double change) {
    const std::int64_t paths = pilot_paths_;
    const auto p = sample({0.0, plan_.typical_claim});
    pilot_paths_ = paths;
    return plan_.typical_claim * change / std::max(p[0].value - p[1].value, change);
  }

  /// Whether the target is met with no capital. A close call gets the paths of a main run.
  bool needs_no_capital() {
    estimate<double> at_zero = sample({0.0})[0];
    if (!cancelled_ && std::abs(at_zero.value - target_) < 5 * at_zero.error) {
      const simulation_result longer = simulate_curve(plan_, std::array{0.0}, options_)[0];
      at_zero = {longer.value, longer.standard_error};
      cancelled_ = longer.cancelled;
      pilot_paths_ = longer.paths;
    }
    if (std::abs(at_zero.value - target_) < 3 * at_zero.error) doubt_at_zero_ = capital_worth(at_zero.error);
    return at_zero.value <= target_;
  }

  guess pilot() {
    if (needs_no_capital()) return {0, 0};
    constexpr std::size_t points = 5;
    double from = single_jump_capital() / 2;
    double step = std::numbers::ln2 * 0.6;
    for (int round = 0; round < 100; ++round) {
      std::vector<double> capitals;
      for (std::size_t i = 0; i < points; ++i) capitals.push_back(from * std::exp(step * static_cast<double>(i)));
      check(capitals.back() < 1e305, "required_capital", "target", target_, "be met by a capital below 1e300");
      const auto p = sample(capitals);
      const auto met = static_cast<std::size_t>(
          std::ranges::find_if(p, [&](const estimate<double>& each) { return each.value <= target_; }) - p.begin());
      if (cancelled_) return {capitals[std::min(met, points - 1)], 1};
      if (met == 0 || met == points) {
        if (from < 1e-12 * plan_.typical_claim) return {0, 0};
        step = std::min(2 * step, 2.0);
        from = met == 0 ? from * std::exp(-3.5 * step) : capitals.back() * std::exp(-0.5 * step);
        continue;
      }
      const double above = excess(p[met - 1]), fall = above - excess(p[met]);
      const double noise = std::max(relative_error_of(p[met - 1]), 0.005);
      if (fall < std::max(1.0, 8 * noise) || step < 1e-9) {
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

template <on_demand = void>
simulation_capital simulate_capital(const path_plan& plan, double target, const simulation& options) {
  return capital_search<>(plan, target, options).find();
}

}  // namespace ruin::detail
