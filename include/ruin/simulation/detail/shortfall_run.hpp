// The expected shortfall, u + (integral of psi from u on) / target, with u the simulated capital.
//
// The integral is cut into strata, and each path gives its estimate of psi at one random capital in each. That estimate
// has the largest claim integrated out, so the sum has a finite variance even where the loss has none. Short pilot runs
// find where the integral lies. An error in u is of second order, since the sum is least at the true capital.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/simulation/detail/capital_search.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A capital from the stratum for each path, and its weight in units of the stratum's width.
template <on_demand = void>
void draw_from_stratum(const stratum& from, random_lanes<>& random, per_lane<double>& capitals,
                       per_lane<double>& weights) {
  random.uniforms(weights);
  if (from.fall != 0) vector_log(weights, {.scale = std::expm1(-from.fall), .shift = 1}, {.scale = -1 / from.fall});
  capitals = weights;
  vector_exp(capitals, {.scale = from.log_ratio}, {from.near, from.origin});
  vector_exp(weights, {from.log_ratio + from.fall, -(from.log_ratio + from.fall) / 2});
}

template <on_demand = void>
class shortfall_run {
 public:
  shortfall_run(const path_plan& plan, double target, const simulation& options)
      : plan_(plan),
        target_(target),
        options_(options),
        capital_(simulate_capital(plan, target, options)),
        start_(capital_.value + plan.closing_income) {}

  RUIN_DETAIL_COLD simulation_capital find() {
    if (capital_.cancelled) return capital_;
    find_scale();
    if (!(nodes_[0].psi.value > 0)) return capital_;
    scan();
    refine();
    if (cancelled_) return {{capital_.value, capital_.value + area() / target_, capital_.paths, false, true}};
    // The sums are tallied as a probability would be.
    constexpr double most_level = 0.01;
    const double unit = area() / std::min(target_, most_level);
    const estimate<double> rest = remainder();
    simulation_run<> run(plan_, design(unit), options_);
    const auto result = [&] {
      const estimate<double> sum = run.probability(0);
      return estimate<double>{capital_.value + (unit * sum.value + rest.value) / target_,
                              std::hypot(unit * sum.error, rest.error) / target_ + error_of_capital()};
    };
    run.run([&] { return relative_error_of(result()); });
    const estimate<double> found = result();
    const bool precise = is_resolved(found) && is_resolved(run.probability(0)) && !run.cancelled() &&
                         (options_.relative_error == 0 || relative_error_of(found) <= options_.relative_error);
    return {{found.value, found.error, run.paths(), precise, run.cancelled()}};
  }

 private:
  /// Distances are from one scale below the start, so that their powers serve near it too.
  struct node {
    double distance;
    estimate<double> psi;
    double effort;  ///< The claims of a path that is tilted to get there.

    [[nodiscard]] double area() const { return distance * psi.value; }
  };

  [[nodiscard]] double capital_at(double distance) const { return start_ + (distance - scale_); }

  RUIN_DETAIL_COLD std::vector<estimate<double>> sample(const std::vector<double>& capitals) {
    constexpr std::int64_t pilot_paths = 512;
    simulation options = options_;
    options.seed = derive_seed(options_.seed, 13);
    options.progress = nullptr;
    options.estimator = estimator::conditional;
    simulation_run<> run(plan_, capitals, options);
    run.add_paths(0, std::min(pilot_paths, std::max<std::int64_t>(run.path_limit(), 128)));
    cancelled_ = cancelled_ || run.cancelled();
    effort_ = run.design().claims_a_path;
    return run.probabilities();
  }

  /// The distance over which psi about halves.
  RUIN_DETAIL_COLD void find_scale() {
    constexpr double least_fall = 0.3, wanted_fall = 0.7, most_fall = 1.6, most_change = 8;
    scale_ = std::max(capital_.value / 4, plan_.typical_claim);
    bounds<double> known{0, infinity()};
    std::vector<estimate<double>> p;
    for (int attempt = 0;; ++attempt) {
      p = sample({start_, start_ + scale_});
      const double fall = std::log(std::min(p[0].value, target_) / p[1].value);
      if (attempt == 12 || cancelled_ || !(p[0].value > 0) || (fall > least_fall && fall < most_fall)) break;
      (fall <= least_fall ? known.lower : known.upper) = scale_;
      if (known.upper < 2 * known.lower) break;
      scale_ *= std::clamp(wanted_fall / std::max(fall, 0.0), 1 / most_change, most_change * most_change);
      if (!(scale_ > known.lower && scale_ < known.upper)) scale_ = std::sqrt(known.lower) * std::sqrt(known.upper);
    }
    nodes_ = {{scale_, p[0], effort_}, {2 * scale_, p[1], effort_}};
  }

  /// The sum's slope in u is 1 - psi(u) / target. Where psi is smooth that grows from 0 with the distance from the true
  /// capital, and at a jump it is whole at once.
  [[nodiscard]] double error_of_capital() const {
    const double off = capital_.standard_error;
    const double jump = capital_.value > 0 ? std::abs(nodes_[0].psi.value - target_) - 3 * nodes_[0].psi.error : 0;
    return off * std::max(std::min(off / scale_, 1.0) / 2, jump / target_);
  }

  /// The area that one large claim has past a capital.
  [[nodiscard]] estimate<double> single_jump_area(double capital) const {
    const auto tail = [&](double x) { return std::exp(pooled_log_survival(plan_, worn_capital(plan_, x))); };
    return integrate_falling<double>(tail, capital, infinity(), {});
  }

  [[nodiscard]] double claims() const {
    return std::max(1.0, plan_.source->claims_until(std::min(plan_.end, 1 / plan_.interest)));
  }

  [[nodiscard]] bool one_claim_leads(const node& at) const {
    constexpr double margin = 3;
    return at.psi.value <=
           margin * claims() * std::exp(pooled_log_survival(plan_, worn_capital(plan_, capital_at(at.distance))));
  }

  /// Outwards by ever longer steps, until nothing is left. A rare catastrophe can hold area far past a small psi.
  RUIN_DETAIL_COLD void scan() {
    constexpr double negligible = 1e-6, farthest = 1e200, most_effort = 50;
    const double usual_effort = effort_;
    for (double ratio = 2; !cancelled_ && nodes_.back().distance < farthest && effort_ < most_effort * usual_effort;) {
      const node& last = nodes_.back();
      if (last.area() < negligible * area() &&
          claims() * single_jump_area(capital_at(last.distance)).value < negligible * area())
        return;
      // Where many claims lead, a far capital can take very long paths.
      const bool quick = one_claim_leads(last) || last.psi.value == 0;
      std::vector<double> distances;
      for (double z = last.distance; distances.size() < (quick ? 3U : 2U) && z < farthest;)
        distances.push_back(z = std::min(z * ratio, farthest));
      add_nodes(distances);
      ratio = quick ? ratio * ratio : std::min(ratio * 1.3, 4.0);
    }
  }

  RUIN_DETAIL_COLD void add_nodes(const std::vector<double>& distances) {
    std::vector<double> capitals;
    for (const double z : distances) capitals.push_back(capital_at(z));
    const std::vector<estimate<double>> p = sample(capitals);
    for (std::size_t k = 0; k < p.size(); ++k) nodes_.push_back({distances[k], p[k], effort_});
    std::sort(nodes_.begin(), nodes_.end(), [](const node& a, const node& b) { return a.distance < b.distance; });
  }

  /// Halves the strata in which psi drops so far that it may do so all at once, as at a cap.
  RUIN_DETAIL_COLD void refine() {
    constexpr double sudden = 3, share = 0.05;
    for (int round = 0; round < 6 && !cancelled_; ++round) {
      std::vector<double> distances;
      for (std::size_t k = 0; k + 1 < nodes_.size(); ++k) {
        const node &from = nodes_[k], &to = nodes_[k + 1];
        const double flat = from.psi.value * (to.distance - from.distance);
        if (!(std::log(from.area() / to.area()) < sudden) && flat > share * area() &&
            from.area() > share * share * area())
          distances.push_back(std::sqrt(from.distance) * std::sqrt(to.distance));
      }
      if (distances.empty()) return;
      add_nodes(distances);
    }
  }

  /// A density that falls too fast would give wild weights, and one that falls too slowly only wastes a few paths.
  [[nodiscard]] stratum stratum_of(std::size_t k) const {
    constexpr double most_fall = 3, most_rise = 30, least_fall = 1e-3;
    const node &from = nodes_[k], &to = nodes_[k + 1];
    const double fall = from.area() > 0 ? std::clamp(std::log(from.area() / to.area()), -most_rise, most_fall) : 0;
    return {start_ - scale_, from.distance, std::log(to.distance / from.distance),
            std::abs(fall) < least_fall ? 0 : fall};
  }

  /// Roughly.
  [[nodiscard]] double area_of(std::size_t k) const {
    const double from = nodes_[k].area(), to = std::max(nodes_[k + 1].area(), 1e-3 * from), fall = std::log(from / to);
    return from > 0 ? stratum_of(k).log_ratio * (std::abs(fall) < 1e-3 ? from : (from - to) / fall) : 0;
  }

  [[nodiscard]] double area() const {
    double sum = 0;
    for (std::size_t k = 0; k + 1 < nodes_.size(); ++k) sum += area_of(k);
    return sum;
  }

  /// Past the last node psi follows the claims' tail, or else the power that it has had, and is then all in doubt.
  [[nodiscard]] RUIN_DETAIL_COLD estimate<double> remainder() const {
    const node &last = nodes_.back(), &before = nodes_[nodes_.size() - 2];
    if (!(last.psi.value > 0)) return {};
    const double capital = capital_at(last.distance);
    if (one_claim_leads(last)) {
      const auto mean_excess = [&](double x) {
        return single_jump_area(x).value / std::exp(pooled_log_survival(plan_, worn_capital(plan_, x))) / x;
      };
      const double here = mean_excess(capital), value = last.psi.value * capital * here;
      return {value, value * (relative_error_of(last.psi) + std::abs(mean_excess(capital / 16) / here - 1))};
    }
    constexpr double least_decay = 0.02;
    const double decay = std::log(before.area() / last.area()) / std::log(last.distance / before.distance);
    const double value = last.area() / std::max(decay, least_decay);
    return {value, value};
  }

  /// The samplers are for the strata that matter and that one claim does not explain. Any others are served by them
  /// too.
  [[nodiscard]] RUIN_DETAIL_COLD run_design design(double unit) const {
    constexpr double least_share = 1e-4, main_share = 0.05, most_effort = 12;
    constexpr std::size_t near_strata = 4;
    std::vector<double> capitals;
    std::size_t designed = 1;
    for (std::size_t k = 0; k + 1 < nodes_.size(); ++k) {
      capitals.push_back(stratum_of(k).middle());
      const double share = area_of(k) / area();
      if (nodes_[k].effort > most_effort * nodes_[0].effort && share < main_share) continue;
      if (one_claim_leads(nodes_[k]) ? share > main_share && k < near_strata : share > least_share) designed = k + 1;
    }
    run_design made = design_run(plan_, std::span(capitals).first(designed), options_);
    capital_design sum{.scale = area() / unit};
    double variance = 0;
    for (std::size_t k = 0; k < capitals.size(); ++k) {
      const stratum spread = stratum_of(k);
      const double expected = area_of(k) / spread.width();
      if (k >= designed)
        made.capitals.push_back({.capital = capitals[k],
                                 .bias = made.capitals.back().bias,
                                 .scale = std::max(expected, 1e-280),
                                 .offset = expected});
      capital_design& part = made.capitals[k];
      if (k >= designed && !one_claim_leads(nodes_[k])) part.guard.add(expected, expected / 4);
      part.spread = spread;
      part.share = spread.width() / unit;
      sum.control_mean.value += part.share * part.control_mean.value;
      sum.control_mean.error += part.share * part.control_mean.error;
      sum.offset += part.share * part.offset;
      sum.bias += part.bias * area_of(k) / area();
      for (const error_guard::unseen_way& way : part.guard.ways)
        sum.guard.add(part.share * way.contribution, way.chance);
      sum.guard.pilot_paths = std::max(sum.guard.pilot_paths, part.guard.pilot_paths);
      variance += std::pow(part.share * part.scale / sum.scale, 2) * part.guard.pilot_variance;
    }
    sum.guard.pilot_variance = variance;
    made.sum = std::move(sum);
    made.draw_capitals = draw_from_stratum<>;
    return made;
  }

  const path_plan& plan_;
  double target_;
  const simulation& options_;
  simulation_capital capital_;
  double start_;  ///< The capital, with the closing income.
  double scale_ = 0, effort_ = 0;
  std::vector<node> nodes_;
  bool cancelled_ = false;
};

template <on_demand>
simulation_capital simulate_shortfall(const path_plan& plan, double target, const simulation& options) {
  return shortfall_run<>(plan, target, options).find();
}

}  // namespace ruin::detail
