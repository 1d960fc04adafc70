// Where psi is not smooth, known before any solve: the breakpoints of the laws, carried through the steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/convolution/kinks.hpp>
#include <ruin/solver/detail/steps/law_waves.hpp>
#include <vector>

namespace ruin::detail::steps {

/// What a law does to the kinks and the fine ripples of a function that is averaged over it.
template <on_demand = void>
class law_texture {
 public:
  explicit law_texture(const any_law<>& law) : law_(law), atoms_(atoms_of(law)), masses_(atoms_) {
    for (const atom<double>& each : atoms_) kinks_.push_back({each.position, each.mass, 0});
    if (!atomic()) {
      for (const double point : law.breakpoints()) kinks_.push_back({point, 1 - masses_.total(), 1});
      for (int i = 1; i < quantiles; ++i) probes_.push_back(law.quantile(static_cast<double>(i) / quantiles));
    }
    join_ties(kinks_);
    keep_strongest(kinks_, most_kinks);
    for (std::size_t i = 0; i < std::min(kinks_.size(), probed_kinks); ++i) probes_.push_back(kinks_[i].position);
  }

  [[nodiscard]] const std::vector<atom<double>>& atoms() const { return atoms_; }
  [[nodiscard]] double mass_of_atoms() const { return masses_.total(); }
  [[nodiscard]] double past_atoms() const { return law_.survival(atoms_.back().position); }
  /// A compound law lists its atoms only until its tail has all but vanished.
  [[nodiscard]] bool atomic() const {
    constexpr double negligible = 1e-24;
    return !atoms_.empty() && masses_.total() > 1 - 1e-12 && past_atoms() <= negligible;
  }
  /// The strongest.
  [[nodiscard]] const std::vector<kink>& kinks() const { return kinks_; }

  /// The most that the continuous part puts in an interval of this length.
  [[nodiscard]] double concentration(double length) const {
    double most = 0;
    for (std::size_t i = 0; i < probes_.size() && !atomic(); ++i) {
      for (const double from : {probes_[i] - length, probes_[i]}) {
        const double to = from + length;
        most = std::max(most, law_.survival(from) - law_.survival(to) - (masses_.above(from) - masses_.above(to)));
      }
    }
    return most;
  }

  /// The part of a ripple of this wavelength that is left after averaging.
  [[nodiscard]] double passed(double wavelength) const {
    std::complex<double> sum = 0;
    double squares = 0;
    for (const auto& [position, mass] : atoms_) {
      sum += std::polar(mass, 2 * std::numbers::pi * (position / wavelength));
      squares += mass * mass;
    }
    const double spread = concentration(wavelength);
    // A narrow peak passes more than the half that a wide density does.
    const double peaked = spread > peak_mass ? std::abs(law_waves<>(law_).at(2 * std::numbers::pi / wavelength)) : 0;
    return std::min(1.0, std::max(peaked, std::max(std::abs(sum), std::sqrt(squares)) + spread / 2));
  }

  /// The wavelengths at which narrow peaks of a law with no atoms are in step, and so act as a lattice.
  [[nodiscard]] std::vector<double> peak_spacings() const {
    constexpr std::size_t most = 8;
    if (!atoms_.empty()) return {};
    std::vector<wave_peak> peaks = law_waves<>(law_).peaks(peak_of::modulus, peak_mass);
    std::ranges::stable_sort(peaks, std::ranges::greater(), &wave_peak::height);
    std::vector<double> spacings;
    for (std::size_t i = 0; i < std::min(peaks.size(), most); ++i)
      spacings.push_back(2 * std::numbers::pi / peaks[i].frequency);
    return spacings;
  }

  /// Where nearly all the mass has ended, if the law has a peak that is narrow beside this wavelength.
  [[nodiscard]] double sharp_top(double wavelength) const {
    return concentration(wavelength / 4) > peak_mass ? law_.quantile(0.99) : -infinity();
  }

  /// The median gap between neighbouring atoms.
  [[nodiscard]] double grain() const {
    std::vector<double> gaps;
    for (std::size_t i = 1; i < atoms_.size(); ++i) gaps.push_back(atoms_[i].position - atoms_[i - 1].position);
    std::ranges::sort(gaps);
    return gaps.empty() ? 0 : gaps[gaps.size() / 2];
  }

 private:
  static constexpr int quantiles = 16;
  static constexpr double peak_mass = 0.25;
  static constexpr std::size_t most_kinks = 16'384, probed_kinks = 16;

  any_law<> law_;
  std::vector<atom<double>> atoms_;
  atom_masses<double> masses_;
  std::vector<kink> kinks_;
  std::vector<double> probes_;
};

}  // namespace ruin::detail::steps
