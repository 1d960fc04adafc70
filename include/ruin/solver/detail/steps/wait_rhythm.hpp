// Waits that keep a beat make psi ripple in time, at the frequencies where their characteristic function comes back
// towards 1. Terms of the inversion that end before such a frequency show no sign of it.
#pragma once

#include <cmath>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/solver/detail/steps/law_waves.hpp>
#include <vector>

namespace ruin::detail::steps {

struct beat {
  double half_periods;  ///< In the horizon.
  double size;          ///< As a part of psi.
};

/// A peak of height h lasts as h to the number of claims. The k-th makes 1 / k of a sawtooth.
template <on_demand = void>
std::vector<beat> beats_of(const any_law<>& waits, double time) {
  constexpr double least_peak = 0.1, fewest_claims = 0.7;
  const double claims = time / waits.limited_mean(time);
  std::vector<beat> beats;
  for (const auto& [frequency, height] : law_waves<>(waits).peaks(peak_of::real_part, least_peak)) {
    const double half_periods = frequency * time / std::numbers::pi;
    beats.push_back({half_periods, 2 * std::pow(height, fewest_claims * claims) / (1 + half_periods / (2 * claims))});
  }
  return beats;
}

}  // namespace ruin::detail::steps
