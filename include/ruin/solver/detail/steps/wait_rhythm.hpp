// Waits that keep a beat make psi ripple in time. The ripple sits at a peak of the waits' characteristic function, and
// terms of the inversion that end before that frequency show no sign of it.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

struct beat {
  double half_periods;  ///< In the horizon.
  double size;          ///< As a part of psi.
};

/// The law is taken as uniform between quantiles. A peak of height h lasts as h to the number of claims.
template <on_demand = void>
std::vector<beat> beats_of(const any_law<>& waits, double time) {
  constexpr std::size_t cells = 256;
  constexpr double least_peak = 0.3, highest_frequency = 4000, pi = std::numbers::pi;
  const double unit = waits.quantile(0.5);
  std::vector<double> edges{waits.support().lower / unit}, masses;
  double variation = 0, density = 0, below = 0;
  bool falling = edges[0] == 0;
  for (std::size_t i = 1; i < cells; ++i) {
    const double level = std::pow(std::sin(pi / 2 * static_cast<double>(i) / cells), 2);
    edges.push_back(waits.quantile(level) / unit);
    masses.push_back(level - std::exchange(below, level));
    const double before = std::exchange(density, masses.back() / (edges[i] - edges[i - 1]));
    variation += std::abs(density - before);
    falling = falling && (i == 1 || density <= 1.001 * before);
  }
  std::vector<beat> beats;
  const double claims = time / waits.limited_mean(time);
  const double last = falling ? 0 : std::min(highest_frequency, (variation + density) / least_peak);
  double earlier = 1, latest = 1;
  for (double frequency = 0.25; frequency < last; frequency += std::max(0.1, frequency / 400)) {
    std::complex<double> sum = 0;
    for (std::size_t i = 0; i < masses.size(); ++i) {
      const double half = frequency * (edges[i + 1] - edges[i]) / 2;
      sum += masses[i] * (half > 0 ? std::sin(half) / half : 1) * std::polar(1.0, frequency * edges[i] + half);
    }
    const double height = std::abs(sum), half_periods = frequency * time / unit / pi;
    if (latest > std::max({earlier, height, least_peak})) {
      beats.push_back({half_periods, 4 * std::pow(latest, 0.7 * claims) / (1 + half_periods)});
    }
    earlier = std::exchange(latest, height);
  }
  return beats;
}

}  // namespace ruin::detail::steps
