// The frequencies at which claims come back into step. On a lattice, or near one, the transform of a total falls and
// then rises again, and an inversion that stops in between gives a smoothed tail with a tiny error. The heaviest lumps
// must be in step at such a peak, so only the multiples of their frequencies are tried.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/lumps.hpp>
#include <ruin/laws/detail/totals/fourier.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct echo_peak {
  double frequency;
  double kept;  ///< |E exp(i frequency X)|.
};

/// What a cell of some width keeps of a wave, by the logarithm.
inline double log_blur(const law_lump& cell, double frequency) { return -std::pow(frequency * cell.width, 2) / 24; }

inline double kept_at(std::span<const law_lump> lumps, double frequency) {
  complex_number sum = 0;
  for (const law_lump& each : lumps)
    sum += std::polar(each.mass * std::exp(log_blur(each, frequency)), frequency * each.position);
  return std::abs(sum);
}

/// Adds the multiples of a frequency that are more in step than the earlier ones. The others are harmonics: to see the
/// first is to see that the total has steps.
template <on_demand = void>
void add_multiples(std::span<const law_lump> lumps, double base, std::vector<echo_peak>& peaks) {
  constexpr std::size_t most_work = 200'000, fewest = 32;
  constexpr double faded = 1e-12, alike = 1e-9;
  struct wave {
    complex_number value, turn;
    double position, bend;  ///< Each turn is multiplied by the bend, which makes the blur.
  };
  std::vector<wave> waves;
  for (const law_lump& each : lumps) {
    const double blur = std::exp(log_blur(each, base));
    waves.push_back({each.mass, std::polar(blur, base * each.position), each.position, blur * blur});
  }
  double highest = faded;
  for (std::size_t j = 1, work = 0; !waves.empty() && (j <= fewest || work < most_work);
       ++j, work += waves.size() + 8) {
    std::array<complex_number, 3> sums{};  // Of the waves, times 1, x and x^2.
    double all = 0;
    for (wave& each : waves) {
      each.value = times(each.value, each.turn), each.turn *= each.bend;
      sums[0] += each.value, sums[1] += each.position * each.value,
          sums[2] += each.position * each.position * each.value;
      all += magnitude(each.value);
    }
    if (all <= highest + alike) return;
    std::erase_if(waves, [](const wave& each) { return magnitude(each.value) < faded; });
    // One step of Newton's method on the squared size climbs to the peak.
    const double rise = -times(std::conj(sums[0]), sums[1]).imag();
    const double bend = times(std::conj(sums[0]), sums[2]).real() - std::norm(sums[1]);
    const double move = std::abs(rise) < bend * base / 8 ? rise / bend : 0;
    const double kept = std::min(std::sqrt(std::norm(sums[0]) + rise * move), 1.0);
    if (kept > highest + alike) peaks.push_back({static_cast<double>(j) * base + move, highest = kept});
  }
}

/// In increasing order, and the highest of each half octave. `step` is that of the atoms' lattice, or 0.
template <on_demand = void>
std::vector<echo_peak> echo_peaks(std::span<const law_lump> lumps, double step) {
  constexpr double turn = 2 * std::numbers::pi, close = 1.02;
  if (std::ranges::none_of(lumps, &law_lump::sharp)) return {};
  // By mass, and by what they add to the variance.
  std::vector<law_lump> weighted(lumps.begin(), lumps.end());
  for (law_lump& each : weighted) each.mass *= each.position * each.position;
  std::vector<double> anchors = quantiles(lumps, 3, true), periods;
  for (const double position : quantiles(weighted, 2, true)) anchors.push_back(position);
  for (const double anchor : anchors) periods.insert(periods.end(), {anchor, std::abs(anchor - anchors[0])});
  std::erase(periods, 0);
  std::ranges::sort(periods);
  periods.erase(std::unique(periods.begin(), periods.end(), [](double a, double b) { return b < close * a; }),
                periods.end());
  std::vector<echo_peak> all, found;
  for (const double period : periods) add_multiples(lumps, turn / period, all);
  if (step > 0) all.push_back({turn / step, kept_at(lumps, turn / step)});
  std::ranges::sort(all, {}, &echo_peak::frequency);
  double start = 0;
  for (const echo_peak& each : all) {
    if (each.frequency > std::numbers::sqrt2 * start) start = each.frequency, found.push_back(each);
    if (each.kept >= found.back().kept) found.back() = each;
  }
  return found;
}

}  // namespace ruin::detail
