// The peaks of a law's characteristic function phi(w) = E exp(i w X).
//
// On a lattice of step d, phi returns to 1 at each multiple of 2 pi / d, and near a lattice it nearly does. A sum of
// many terms then has a "ripple": a staircase of period d on an otherwise smooth tail. A method that resolves only
// lower frequencies returns the smooth tail, and so does a second solve at another resolution. Their difference is
// tiny, and the number is wrong. So ripples cannot be measured, and must be foreseen from the peaks.
//
// A peak that is missed can thus give a wrong number silently. One that is overrated costs work or a convergence_error,
// and may outrank a true one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/complex.hpp>
#include <ruin/laws/detail/convolution/law_cells.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

inline constexpr double full_turn = 2 * std::numbers::pi;

/// A sum of n terms has the transform phi^n, so it has a ripple where the modulus peaks: a shifted lattice will do.
/// With a random number of terms the shifts differ and cancel, so the real part must peak.
enum class peak_of { modulus, real_part };

struct characteristic_peak {
  double frequency;
  double height;
};

/// phi at one frequency, with its derivatives as far as they come from the cells' positions.
struct characteristic_value {
  /// A cell of width h adds its mass times exp(i w x) sin(w h / 2) / (w h / 2). It is left out from this w h / 2 on,
  /// which is a zero of that factor, and past which the factor stays below a thirteenth.
  static constexpr double last_phase = 2 * full_turn;

  double frequency;
  std::array<std::complex<double>, 3> sums{};  ///< Of the terms, times 1, x and x^2.

  void add(double position, std::complex<double> term) {
    sums[0] += term;
    sums[1] += position * term;
    sums[2] += position * position * term;
  }

  [[nodiscard]] double modulus() const { return std::abs(sums[0]); }

  /// The top of the peak by one step of Newton's method, if that is shorter than `within`. Otherwise the value here.
  [[nodiscard]] characteristic_peak climb(peak_of kind, double within) const {
    // For the modulus the step is on half of its square.
    const std::complex<double> factor = kind == peak_of::modulus ? std::conj(sums[0]) : 1.0;
    const double value = times(factor, sums[0]).real(), slope = -times(factor, sums[1]).imag();
    const double bend = times(factor, sums[2]).real() - (kind == peak_of::modulus ? std::norm(sums[1]) : 0);
    const double move = std::abs(slope) < bend * within ? slope / bend : 0;
    return {frequency + move, kind == peak_of::modulus ? std::sqrt(value + slope * move) : value + slope * move / 2};
  }
};

template <on_demand = void>
characteristic_value characteristic_at(std::span<const law_cell> cells, double frequency) {
  characteristic_value value{frequency};
  for (const auto& [position, width, mass] : cells) {
    const double phase = frequency * width / 2;
    if (phase >= characteristic_value::last_phase) continue;
    value.add(position, mass * (phase > 0 ? std::sin(phase) / phase : 1) * std::polar(1.0, frequency * position));
  }
  return value;
}

/// phi at the multiples of a frequency, one after another. Each costs a rotation a cell, and no sine.
template <on_demand = void>
class harmonic_scan {
 public:
  harmonic_scan(std::span<const law_cell> cells, double base, double first = 1)
      : base_(base), multiple_(first - 1), variation_(density_variation(cells)) {
    for (const auto& [position, width, mass] : cells) {
      const double phase = base * width / 2;
      if (width == 0) atoms_ += mass;
      if (first * phase >= characteristic_value::last_phase) continue;
      terms_.push_back({position, mass, phase, {multiple_, base * position}, {multiple_, phase}});
    }
  }

  characteristic_value next() {
    ++multiple_;
    characteristic_value value{multiple_ * base_};
    double ceiling = 0;
    bool faded = false;
    for (term& each : terms_) {
      double size = each.mass, most = each.mass;
      if (each.phase > 0) {
        const double phase = multiple_ * each.phase, envelope = each.mass / phase;
        faded |= phase + each.phase >= characteristic_value::last_phase;
        size = envelope * each.across.advance().imag();
        most = std::min(most, envelope);
      }
      value.add(each.position, size * each.centre.advance());
      ceiling += most;
    }
    ceiling_ = std::min(ceiling, atoms_ + variation_ / value.frequency);
    if (faded) {
      std::erase_if(terms_, [this](const term& each) {
        return multiple_ * each.phase + each.phase >= characteristic_value::last_phase;
      });
    }
    return value;
  }

  /// |phi| is at most this from the last frequency on, since a density adds at most its total variation over w.
  [[nodiscard]] double ceiling() const { return ceiling_; }
  /// The cells that still count.
  [[nodiscard]] std::size_t size() const { return terms_.size(); }

 private:
  /// exp(i k angle), for one k after another.
  struct rotation {
    rotation(double k, double angle) : value(std::polar(1.0, k * angle)), step(std::polar(1.0, angle)) {}
    std::complex<double> advance() { return value = times(value, step); }
    std::complex<double> value, step;
  };

  struct term {
    double position, mass, phase;
    rotation centre, across;
  };

  double base_;
  double multiple_;
  double variation_;
  double atoms_ = 0;  ///< Their mass.
  double ceiling_ = 1;
  std::vector<term> terms_;
};

/// Where to look for high peaks, which are too narrow and too far out for an even scan. At a high peak most of the mass
/// has one phase. So the frequency is near a multiple of 2 pi / x for a typical amount x, or for a typical difference
/// of two if only the modulus matters. This gives such periods x, from quantiles of the narrow cells. It takes them by
/// mass, and again by mass times `weight`, since a rare large amount can make the ripple at a large capital.
template <on_demand = void>
std::vector<double> likely_periods(std::span<const law_cell> cells, function_ref<double(double)> weight, peak_of kind) {
  constexpr std::size_t parts = 4;
  std::vector<law_cell> narrow(cells.begin(), cells.end());
  std::erase_if(narrow, [](const law_cell& each) { return !each.narrow(); });
  std::vector<double> periods = quantiles(narrow, parts);
  for (law_cell& each : narrow) each.mass *= weight(each.position);
  for (const double position : quantiles(narrow, parts)) periods.push_back(position);
  std::ranges::sort(periods);
  periods.erase(std::unique(periods.begin(), periods.end()), periods.end());
  if (kind == peak_of::real_part || periods.empty()) return periods;
  const double least = periods.front();
  periods.erase(periods.begin());
  for (double& period : periods) period -= least;
  return periods;
}

}  // namespace ruin::detail
