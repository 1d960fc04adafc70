// Where psi is not smooth, known before any solve: the breakpoints of the laws, carried through the steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/solver/detail/steps/law_waves.hpp>
#include <ruin/solver/detail/steps/panel_function.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// A jump of a function or of one of its derivatives. For order 0 the weight bounds the jump; otherwise it only ranks.
struct kink {
  double position = 0;
  double weight = 1;
  int order = 0;

  [[nodiscard]] double strength() const { return std::ldexp(weight, -4 * order); }
};

template <on_demand = void>
void keep_strongest(std::vector<kink>& kinks, std::size_t most) {
  std::ranges::stable_sort(kinks, std::ranges::greater(), &kink::strength);
  if (kinks.size() > most) kinks.resize(most);
}

/// Sorts by position, and adds up the kinks of one order that tie.
template <on_demand = void>
void join_ties(std::vector<kink>& kinks) {
  std::ranges::stable_sort(kinks, {}, &kink::position);
  std::vector<kink> joined;
  for (const kink& each : kinks) {
    if (joined.empty() || each.position - joined.back().position > same_amount * std::abs(each.position)) {
      joined.push_back(each);
    } else if (each.order == joined.back().order) {
      joined.back().weight += each.weight;
    } else if (each.order < joined.back().order) {
      joined.back() = each;
    }
  }
  kinks = std::move(joined);
}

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

/// Follows the kinks of a function from step to step.
template <on_demand = void>
class kink_trail {
 public:
  /// The function is cut off at 0, where it then jumps.
  void restart_at_zero() {
    std::erase_if(current_, [](const kink& each) { return each.position <= 0; });
    current_.emplace_back();
  }

  /// Averages over a law, whose value y takes a kink at x to moved(x, y).
  void average(const std::vector<kink>& of_law, function_ref<double(double, double)> moved) {
    keep_strongest(current_, most_products / std::max<std::size_t>(of_law.size(), 1));
    std::vector<kink> next;
    for (const kink& old : current_) {
      for (const kink& by : of_law) {
        const kink made{moved(old.position, by.position), old.weight * by.weight, old.order + by.order};
        if (made.order <= highest_order && made.weight > least_weight && is_finite(made.position)) next.push_back(made);
      }
    }
    work_ += next.size() + 1;
    join_ties(next);
    current_ = std::move(next);
    all_.insert(all_.end(), current_.begin(), current_.end());
  }

  [[nodiscard]] bool exhausted() const { return work_ > most_work; }
  /// By position.
  [[nodiscard]] const std::vector<kink>& current() const { return current_; }

  /// Of every step so far, by position. Where several tie, the strongest stands for them.
  [[nodiscard]] std::vector<kink> all() const {
    std::vector<kink> sorted = all_, kept;
    std::ranges::stable_sort(sorted, {}, &kink::position);
    for (const kink& each : sorted) {
      if (kept.empty() || each.position - kept.back().position > same_amount * std::abs(each.position)) {
        kept.push_back(each);
      } else if (each.strength() > kept.back().strength()) {
        kept.back() = each;
      }
    }
    return kept;
  }

 private:
  static constexpr int highest_order = 8;
  static constexpr double least_weight = 1e-24;
  static constexpr std::size_t most_products = 16'384, most_work = 200'000;

  std::vector<kink> current_;
  std::vector<kink> all_;
  std::size_t work_ = 0;
};

/// The kinks, sorted by position, that lie strictly inside a panel.
template <on_demand = void>
std::span<const kink> kinks_inside(const std::vector<kink>& kinks, legendre::interval panel) {
  const auto first =
      std::ranges::upper_bound(kinks, panel.from + 2 * same_amount * std::abs(panel.from), {}, &kink::position);
  const auto last =
      std::ranges::lower_bound(kinks, panel.to - 2 * same_amount * std::abs(panel.to), {}, &kink::position);
  return {first, std::max(first, last)};
}

}  // namespace ruin::detail::steps
