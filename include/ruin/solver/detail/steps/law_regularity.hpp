// How far a law is from smooth, as the steps need to know before any solve: its kinks, which kinks.hpp carries into
// psi, and how much of a ripple it makes or passes on.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/convolution/characteristic.hpp>
#include <ruin/laws/detail/convolution/kinks.hpp>
#include <vector>

namespace ruin::detail::steps {

/// The cells of a whole law, which may have negative values, in its own unit.
template <on_demand = void>
std::vector<law_cell> cells_of(const any_law<>& law) {
  constexpr std::size_t most_atoms = 1024;
  constexpr double farthest = 1e30, parts = 128;
  const double origin = is_finite(law.support().lower) ? law.support().lower : law.quantile(1e-6);
  const double positive = law.survival(origin);
  const double unit = positive > 0 ? (law.inverse_survival(positive / 10) - origin) / 64 : 1;
  claim_tail tail = tail_of(law, unit, origin);
  const std::vector<atom<double>> atoms = atoms_of(law);
  for (const atom<double>& each : atoms) {
    if (each.position > origin) tail.atoms.push_back({(each.position - origin) / unit, each.mass});
  }
  std::vector<law_cell> cells = detail::cells_of(tail, farthest, most_atoms, parts);
  for (law_cell& each : cells) each = {origin + unit * each.position, unit * each.width, each.mass};
  if (!atoms.empty() && atoms[0].position == origin) cells.insert(cells.begin(), {origin, 0, atoms[0].mass});
  return cells;
}

/// All the peaks above `least` but the one at 0, for a law with no atoms, each with the modulus as its height. Peaks
/// this low are broad and lie near no typical period, so the frequencies are scanned evenly.
template <on_demand = void>
std::vector<characteristic_peak> peaks_above(const any_law<>& law, peak_of kind, double least) {
  constexpr int most_steps = 4000;
  constexpr double noise = 0.003;  // Of the cells. A peak must rise by more than this from the trough before it.
  const std::vector<law_cell> cells = cells_of(law);
  std::vector<characteristic_peak> found;
  // A density that only falls, and fades away, has no peak that matters.
  const auto rises = [](const law_cell& a, const law_cell& b) {
    return b.mass / b.width > 1.001 * a.mass / a.width || b.position - a.position > 0.501 * (a.width + b.width);
  };
  const bool only_falls = std::ranges::adjacent_find(cells, rises) == cells.end();
  if (only_falls && !is_finite(law.support().upper) && (law.support().lower == 0 || kind == peak_of::modulus))
    return found;
  const double step = 0.2 / (law.quantile(0.9) - std::min(law.quantile(0.1), 0.0));
  harmonic_scan<> scan(cells, step);
  characteristic_peak latest{0, 1};
  double trough = 1;
  for (int k = 1; k <= most_steps && scan.ceiling() > least; ++k) {
    const characteristic_peak here = scan.next().climb(kind, step);
    if (latest.height > std::max({here.height, least, trough + noise})) {
      found.push_back({latest.frequency, characteristic_at(cells, latest.frequency).modulus()});
      trough = latest.height;
    }
    trough = std::min(trough, here.height);
    latest = here;
  }
  return found;
}

/// What a law does to the kinks and the fine ripples of a function that is averaged over it.
template <on_demand = void>
class law_regularity {
 public:
  explicit law_regularity(const any_law<>& law) : law_(law), atoms_(atoms_of(law)), masses_(atoms_) {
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

  /// The part of a ripple of this wavelength that is left after averaging. That is |phi|, but the wavelength is only
  /// typical, so it is taken no lower than the atoms give at random phases, nor than the density could give.
  [[nodiscard]] double passed(double wavelength) const {
    std::complex<double> sum = 0;
    double squares = 0;
    for (const auto& [position, mass] : atoms_) {
      sum += std::polar(mass, full_turn * (position / wavelength));
      squares += mass * mass;
    }
    const double spread = concentration(wavelength);
    // A narrow mode passes more than the half that a wide density does.
    const double by_mode = spread > mode_mass ? characteristic_at(cells_of(law_), full_turn / wavelength).modulus() : 0;
    return std::min(1.0, std::max(by_mode, std::max(std::abs(sum), std::sqrt(squares)) + spread / 2));
  }

  /// The steps of the lattices near which the narrow modes of a law with no atoms lie.
  [[nodiscard]] std::vector<double> mode_spacings() const {
    constexpr std::size_t most = 8;
    if (!atoms_.empty()) return {};
    std::vector<characteristic_peak> peaks = peaks_above(law_, peak_of::modulus, mode_mass);
    std::ranges::stable_sort(peaks, std::ranges::greater(), &characteristic_peak::height);
    std::vector<double> spacings;
    for (std::size_t i = 0; i < std::min(peaks.size(), most); ++i) spacings.push_back(full_turn / peaks[i].frequency);
    return spacings;
  }

  /// Where nearly all the mass has ended, if the law has a mode that is narrow beside this wavelength.
  [[nodiscard]] double end_of_mode(double wavelength) const {
    return concentration(wavelength / 4) > mode_mass ? law_.quantile(0.99) : -infinity();
  }

  /// Between neighbouring atoms.
  [[nodiscard]] double median_gap() const {
    std::vector<double> gaps;
    for (std::size_t i = 1; i < atoms_.size(); ++i) gaps.push_back(atoms_[i].position - atoms_[i - 1].position);
    std::ranges::sort(gaps);
    return gaps.empty() ? 0 : gaps[gaps.size() / 2];
  }

 private:
  static constexpr int quantiles = 16;
  static constexpr double mode_mass = 0.25;
  static constexpr std::size_t most_kinks = 16'384, probed_kinks = 16;

  any_law<> law_;
  std::vector<atom<double>> atoms_;
  atom_masses<double> masses_;
  std::vector<kink> kinks_;
  std::vector<double> probes_;
};

}  // namespace ruin::detail::steps
