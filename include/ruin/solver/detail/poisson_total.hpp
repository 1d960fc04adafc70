// The tail of a total of many claims, in a Poisson number, to a relative accuracy however small it is. The cost hardly
// depends on the number of claims.
//
// It works where about a hundred claims or more have a density, which smooths the total. Atoms beside them do no harm,
// unless they are thousands of times larger than the spread of the rest. The error always says what was reached.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/solver/detail/total_band.hpp>
#include <utility>

namespace ruin::detail {

template <on_demand = void>
class poisson_total {
 public:
  /// Of `expected` claims, each discounted from a uniform time; `growth` is the interest times the horizon.
  poisson_total(const claim_tail& tail, double expected, double growth, double tolerance)
      : tolerance_(tolerance), counts_(discounted_tail(tail, growth, noise), expected, noise), smoothing_(counts_) {
    if (smooth()) find_floor();
  }

  /// Whether enough claims have a density. If not, tail() must not be called.
  [[nodiscard]] bool smooth() const { return smoothing_.spread_claims() >= least_spread_claims; }

  /// P(total > x). Bands are inverted when first needed, and no value depends on which were needed before.
  [[nodiscard]] estimate<double> tail(double x) const {
    if (x <= sure_) return {1, std::exp(-sure_depth)};
    const int band = static_cast<int>(std::floor(bands_per_octave * std::log2(x - floor_)));
    const auto edge = [this](int index) { return floor_ + std::exp2(index / bands_per_octave); };
    const std::scoped_lock lock(mutex_);
    estimate<double> found =
        bands_.try_emplace(band, counts_, smoothing_, band_limits{floor_, edge(band), edge(band + 1)}, tolerance_)
            .first->second.at(x);
    // A relative error in N is one in the tail, times the claims that it takes to get there.
    const double size = std::max(std::abs(found.value), claim_counts<>::vanishing);
    found.error += claim_counts<>::vanishing + noise * (4 + std::abs(std::log(size))) * size;
    return is_finite(found.value + found.error) ? found : estimate<double>{0, 1};
  }

 private:
  static constexpr double noise = 1e-14;  ///< Of the claims' survival function, relative.
  static constexpr double least_spread_claims = 60;
  static constexpr double bands_per_octave = 4;
  /// Minus the logarithms of the chances that the total is below the floor, and below where its tail is taken as 1.
  static constexpr double floor_depth = 45, sure_depth = 36;

  /// By Chernoff's bound, at the best of a ladder of slopes. A cap on the claims only lowers the total.
  void find_floor() {
    constexpr double rung = 1.25, steepest = 64, cap_phase = 32;
    for (double slope = steepest / counts_.median(); slope > 1e-270; slope /= rung) {
      const double width = power_of_two_below(claim_counts<>::widest_phase / 2 / slope);
      const double amount = (-log_chernoff(counts_.rule(cap_phase / slope, width), -slope, 0) - floor_depth) / slope;
      if (amount < floor_ && floor_ > 0) break;
      if (amount > floor_) floor_ = amount, sure_ = amount + (floor_depth - sure_depth) / slope;
    }
  }

  double tolerance_;
  mutable std::mutex mutex_;
  mutable claim_counts<> counts_;
  total_smoothing<> smoothing_;
  double floor_ = 0;
  double sure_ = 0;
  mutable std::map<int, total_band<>> bands_;
};

}  // namespace ruin::detail
