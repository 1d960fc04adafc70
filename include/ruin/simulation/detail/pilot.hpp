// A short run that sets the weights of a mixture. Its paths are not used again, so the estimate stays unbiased.
//
// Let a path have the value f, the weight L, and the density r_s under sampler s over that under which it was drawn.
// With new weights w its part of the second moment is
//
//   (L f)^2 / sum over s of w_s r_s.   (1)
//
// The sum of (1) is convex in w (He and Owen 2014), and falls when each w_s is scaled by the root of its slope.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/batch_runner.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class pilot_run {
 public:
  /// Sets the design's weights, and each capital's offset, scale and pilot variance. It keeps a capital's control, and
  /// its counting, only where they pay.
  RUIN_DETAIL_COLD pilot_run(const path_plan& plan, run_design& design, std::uint64_t seed)
      : visits(design.mixture.samplers.size()),
        chances(visits.size()),
        design_(design),
        samplers_(design.mixture.samplers) {
    // A round has this many claims, within bounds on its batches. A book too busy for the fewest gets no pilot.
    constexpr double claims_a_round = 4e6, fewest_batches = 2, busiest = 2e6;
    constexpr int rounds = 2;
    const double most_batches = design.capitals.size() > 3 ? 96 : 48;
    for (const sampler& each : samplers_) first_.push_back(each.weight);
    chances = first_;
    // Each capital is tried twice: with no counting, and as it came.
    run_design trial = design;
    for (std::size_t c = 0; c < design.capitals.size(); ++c) {
      trial.capitals.push_back(design.capitals[c]);
      trial.capitals[c].counted_up_to = design.capitals[c].counted_up_to = 0;
    }
    if (design.tuning.claims > busiest) return;

    const auto most_paths = static_cast<std::size_t>(rounds * most_batches) * lanes;
    densities_.reserve(most_paths * samplers_.size());
    ruin_ = matrix<double>(trial.capitals.size(), most_paths);
    control_ = matrix<double>(trial.capitals.size(), most_paths);
    batch_runner<> runner(plan, trial, derive_seed(seed, 10));
    double rows = 0;
    std::uint64_t batch = 0;
    for (int round = 1; round <= rounds; ++round) {
      for (double k = 0; k < fewest_batches || (k < most_batches && rows * lanes < round * claims_a_round); ++k) {
        runner.probe(batch++);
        rows += static_cast<double>(runner.rows());
        record(runner, trial);
      }
      const matrix<double> values = fit_capitals(trial, round == rounds);
      if (round == rounds) drop_high_limits();
      set_weights(values, round == rounds);
      if (round == rounds) look_back(values);
      trial.mixture.samplers = samplers_;
      runner.tilted().reweigh();
    }
    bool controlled = false;
    for (const capital_design& each : design.capitals) controlled = controlled || !each.tails.empty();
    if (!controlled) design.powers.clear();
    claims_a_path = rows / static_cast<double>(batch);
  }

  std::vector<double> visits;   ///< By sampler: the paths that passed its limit.
  std::vector<double> chances;  ///< By sampler: the chance of that, with the final weights.
  std::vector<double> hits;     ///< By capital: the effective number of paths that make up the probability.
  double claims_a_path = 0;     ///< In the longest path of a batch, which is what takes the time.

 private:
  /// Of a path, by sampler: r.
  [[nodiscard]] std::span<const double> densities_of(std::size_t p) const {
    return {&densities_[p * samplers_.size()], samplers_.size()};
  }

  /// The sum in (1). The plain sampler's r is L, which may be too small to have been kept.
  [[nodiscard]] double density_of(std::size_t p, const std::vector<double>& weights) const {
    return std::max({dot(weights, densities_of(p)), weights[0] * weights_[p], 1e-150});
  }

  [[nodiscard]] std::size_t paths() const { return weights_.size(); }
  [[nodiscard]] double count() const { return static_cast<double>(paths()); }

  RUIN_DETAIL_NOT_INLINED void record(const batch_runner<>& runner, const run_design& trial) {
    const std::size_t first = paths(), samplers = samplers_.size();
    densities_.resize((first + lanes) * samplers);
    passed_.resize(densities_.size());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      weights_.push_back(runner.weights()[lane]);
      for (std::size_t s = 0, at = (first + lane) * samplers; s < samplers; ++s, ++at) {
        const double density = runner.tilted().relative_density(lane, s);
        densities_[at] = density > 1e-30 ? density : 0;  // Subnormal numbers are slow.
        passed_[at] = static_cast<char>(runner.tilted().passed(lane, s));
      }
    }
    for (std::size_t c = 0; c < trial.capitals.size(); ++c) {
      const per_lane<double> control = runner.control(trial.capitals[c]);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        ruin_(c, first + lane) = runner.ruin(c)[lane];
        control_(c, first + lane) = control[lane];
      }
    }
  }

  struct residuals {
    std::vector<double> values;  ///< L (Z - W - offset) / scale, by path.
    double offset = 0, scale = 0, deviation = 0;
    double hits = 0;  ///< The effective number of paths that make up the probability.
  };

  static constexpr double fewest_hits = 8;

  /// The offset is the slope of L (Z - W) on L. It and the scale are rounded, so that machines agree on them.
  [[nodiscard]] RUIN_DETAIL_NOT_INLINED residuals residuals_of(std::size_t c, bool controlled) const {
    residuals made{std::vector<double>(paths())};
    double mean_weight = 0, on_weight = 0, of_weight = 1e-300;
    for (std::size_t p = 0; p < paths(); ++p) {
      made.values[p] = weights_[p] * (ruin_(c, p) - (controlled ? control_(c, p) : 0));
      mean_weight += weights_[p] / count();
    }
    for (std::size_t p = 0; p < paths(); ++p) {
      const double centred = weights_[p] - mean_weight;
      on_weight += made.values[p] * centred;
      of_weight += centred * centred;
    }
    if (of_weight > 1e-6 * count() && std::abs(on_weight) > 1e-300) {
      const double unit = std::exp2(std::floor(std::log2(std::abs(on_weight / of_weight))) - 10);
      made.offset = unit * std::round(on_weight / of_weight / unit);
    }
    for (std::size_t p = 0; p < paths(); ++p) {
      made.scale += std::abs(made.values[p] -= made.offset * weights_[p]) / count();
    }
    if (!(made.scale > 1e-300 && is_finite(made.scale))) return {std::vector<double>(paths())};
    double sum = 0, square = 1e-300;
    for (std::size_t p = 0; p < paths(); ++p) {
      const double value = weights_[p] * ruin_(c, p) / made.scale;
      sum += value;
      square += value * value;
    }
    made.hits = sum * sum / square;
    made.scale = std::exp2(std::round(std::log2(made.scale)));
    for (double& value : made.values) value /= made.scale;
    const double mean = sum_of(made.values) / count();
    made.deviation = made.scale * std::sqrt(std::max(0.0, dot(made.values, made.values) / count() - mean * mean));
    return made;
  }

  /// Counting that misses its paths has a small variance too, so it must find as much as the conditional estimator.
  [[nodiscard]] bool counting_agrees(std::size_t c, std::size_t twin) const {
    constexpr double most_errors = 2;
    double unit = 1e-300, sum = 0, square = 0;
    for (std::size_t p = 0; p < paths(); ++p) unit += weights_[p] * ruin_(c, p);
    for (std::size_t p = 0; p < paths(); ++p) {
      const double lack = weights_[p] * (ruin_(c, p) - ruin_(twin, p)) / unit;
      sum += lack;
      square += lack * lack;
    }
    return sum < most_errors * std::sqrt(square);
  }

  /// Decides whether each capital keeps its control and whether it counts, by which leaves the least deviation. A wrong
  /// decision costs variance. Returns the paths' values, a row for each capital.
  RUIN_DETAIL_COLD matrix<double> fit_capitals(const run_design& trial, bool final) {
    // Where the rest of the path leads, a pilot seldom sees the worst of the conditional estimator.
    constexpr double for_counting = 1.3, against_control = 1.01;
    matrix<double> values(design_.capitals.size(), paths());
    emphasis_.clear();
    hits.clear();
    for (std::size_t c = 0; c < design_.capitals.size(); ++c) {
      capital_design& target = design_.capitals[c];
      const std::size_t twin = c + design_.capitals.size();
      residuals best = residuals_of(c, true);
      const bool countable = trial.capitals[twin].counted_up_to > 0 && counting_agrees(c, twin);
      bool counted = false, dropped = false;
      for (int choice = 1; choice < 4; ++choice) {
        const bool counts = choice >= 2, drops = choice != 2;
        residuals tried = residuals_of(counts ? twin : c, !drops);
        if (!(tried.scale > 0 &&
              tried.deviation <= (counts == counted ? against_control : for_counting) * best.deviation))
          continue;
        if (counts && !(countable && tried.hits >= fewest_hits)) continue;
        best = std::move(tried);
        counted = counts;
        dropped = drops;
      }
      double probability = 0;
      for (std::size_t p = 0; p < paths(); ++p) probability += weights_[p] * ruin_(c, p) / count();
      // Halfway between an equal relative gain at each capital, and the least sum of squared relative errors.
      const double spread = std::min(best.deviation / std::max(probability, 1e-300), 10.0);
      emphasis_.push_back(best.scale > 0 ? (0.1 + spread) / dot(best.values, best.values) : 0);
      hits.push_back(best.hits);
      std::copy(best.values.begin(), best.values.end(), values.row(c).data());
      if (!final || !(best.scale > 0)) continue;
      if (dropped) target.drop_control();
      if (counted) target.counted_up_to = trial.capitals[twin].counted_up_to;
      target.offset = best.offset;
      target.scale = best.scale;
    }
    return values;
  }

  /// No path has a value above 1, so paths far rarer than the mean value add nothing. And they can be very long.
  void drop_high_limits() {
    constexpr double margin = 0.5;
    double highest = 0;
    for (const capital_design& target : design_.capitals) highest = std::max(highest, margin - std::log(target.scale));
    for (std::size_t s = samplers_.size() - 1; s > 0; --s) {
      if (samplers_[s - 1].tilt != samplers_[s].tilt || samplers_[s - 1].limit < highest) continue;
      first_[s - 1] += std::exchange(first_[s], 0);
    }
  }

  /// A path that falls just short of a sampler's limit can get next to no density from it, and a pilot seldom sees
  /// such paths. So each sampler passes this part of its weight to the limit below.
  [[nodiscard]] double passed_down(std::size_t s) const {
    return s > 0 && samplers_[s - 1].tilt == samplers_[s].tilt ? 0.35 : 0;
  }

  /// A share stays with the first weights and with plain paths: the pilot too may have missed something.
  RUIN_DETAIL_NOT_INLINED void set_weights(const matrix<double>& values, bool final) {
    constexpr int iterations = 16;
    constexpr double plain_share = 0.04, trusted_paths = 60;
    const double kept = (final ? 0.14 : 0.35) + 0.6 * trusted_paths / (trusted_paths + count());
    std::vector<double> squares(paths()), fitted = first_, weights = first_, slopes(first_.size());
    for (std::size_t c = 0; c < values.rows(); ++c) {
      for (std::size_t p = 0; p < paths(); ++p) squares[p] += emphasis_[c] * values(c, p) * values(c, p);
    }
    const double least_square = 1e-6 * sum_of(squares) / count();
    for (int iteration = 0; iteration < iterations && least_square > 0; ++iteration) {
      std::fill(slopes.begin(), slopes.end(), 0.0);
      for (std::size_t p = 0; p < paths(); ++p) {
        if (squares[p] < least_square) continue;
        const double density = density_of(p, weights);
        add_multiple(std::span(slopes), squares[p] / (density * density), densities_of(p));
      }
      for (std::size_t s = 1; s < slopes.size(); ++s) slopes[s] += passed_down(s) * (slopes[s - 1] - slopes[s]);
      for (std::size_t s = 0; s < fitted.size(); ++s) fitted[s] *= std::pow(slopes[s], 0.8);
      const double total = sum_of(fitted);
      if (!(total > 0 && is_finite(total))) break;
      double from_above = 0;
      for (std::size_t s = fitted.size(); s-- > 0;) {
        const double share = (fitted[s] /= total) + from_above;
        from_above = passed_down(s) * share;
        weights[s] = (1 - kept - plain_share) * (share - from_above) + kept * first_[s] + (s == 0 ? plain_share : 0);
      }
    }
    for (std::size_t s = 0; s < weights.size(); ++s) samplers_[s].weight = weights[s];
  }

  /// What the pilot's paths say of a run with the final weights.
  RUIN_DETAIL_NOT_INLINED void look_back(const matrix<double>& values) {
    std::vector<double> weights, densities;
    for (const sampler& each : samplers_) weights.push_back(each.weight);
    std::fill(chances.begin(), chances.end(), 0.0);
    for (std::size_t p = 0; p < paths(); ++p) {
      densities.push_back(density_of(p, weights));
      for (std::size_t s = 0; s < weights.size(); ++s) {
        if (passed_[p * weights.size() + s] == 0) continue;
        ++visits[s];
        chances[s] += densities.back() / count();
      }
    }
    for (std::size_t s = 0; s < weights.size(); ++s) chances[s] = std::max(chances[s], weights[s]);
    for (std::size_t c = 0; c < values.rows(); ++c) {
      const double mean = sum_of(values.row(c)) / count();
      double square = 0;
      for (std::size_t p = 0; p < paths(); ++p) square += values(c, p) * values(c, p) / densities[p] / count();
      design_.capitals[c].guard.pilot_paths = count();
      design_.capitals[c].guard.pilot_variance = std::max(0.0, square - mean * mean);
    }
  }

  run_design& design_;
  std::vector<sampler>& samplers_;
  std::vector<double> first_;     ///< The weights that the mixture came with.
  std::vector<double> emphasis_;  ///< By capital.
  std::vector<double> weights_;   ///< By path: L.
  // By path, then sampler.
  std::vector<double> densities_;
  std::vector<char> passed_;
  matrix<double> ruin_, control_;  ///< A row for each capital that is tried, and a column for each path.
};

}  // namespace ruin::detail
