// What a smooth method cannot see. Atoms of the claims put a kink in psi wherever the premium line meets a sum of them.
// A lone kink has every frequency, so two resolutions differ and the error shows. Evenly spaced ones have only the
// multiples of one frequency: if that is too high for both resolutions, they agree on a smoothed curve.
//
// Such a ripple is bounded here from the law alone. With n claims expected, the paths that reach x and stay in step
// with the frequency w weigh at most
//
//   exp( n E[e^(g X) cos(w X) - 1] - g x ),   (1)
//
// for the Chernoff exponent g. They put a sawtooth of relative height g / w on psi, which the premium then smooths.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/convolution/lumps.hpp>
#include <ruin/solver/detail/problem/motion.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A book in round figures, in the tail's unit. Where states differ, take the least rate and premium.
struct book_pace {
  double rate = 0;  ///< Of claims.
  double premium = 0;
  double interest = 0;
  double time = infinity();
  double claims = infinity();  ///< The horizon first_claims.
  double burst = 1;            ///< The greatest rate over the least.
};

struct value_and_slope {
  double value = 0, slope = 0;
};

/// Whether the law has atoms, or a peak so narrow that it acts as one.
inline bool is_lumpy(const claim_tail& tail) {
  constexpr double ratio = 1.2, most_in_a_cell = 0.2;
  std::array<double, 48> tails{};
  for (std::size_t i = 0; i < tails.size(); ++i) tails[i] = i == 0 ? 1.0 / 16 : ratio * tails[i - 1];
  tail.survivals(tails);
  const double most = most_in_a_cell * tail.survival(0);
  return !tail.atoms.empty() ||
         std::ranges::adjacent_find(tails, [most](double a, double b) { return a - b > most; }) != tails.end();
}

template <on_demand = void>
class ripple_gauge {
 public:
  ripple_gauge(const claim_tail& tail, const book_pace& pace, double capital, double tolerance)
      : pace_(pace), capital_(capital), negligible_(tolerance / 30) {
    const bool timed = is_finite(pace.time);
    barrier_ = timed ? flow{pace.premium, pace.interest}.after(capital, pace.time) : capital;
    speed_ = std::abs(pace.premium + pace.interest * (timed ? barrier_ : capital / 2));
    const double reach = std::min(std::max(capital, barrier_), 0x1p40);
    // Of very many atoms only a lattice matters, and find_tilt() needs only where they lie.
    lumps_ = lumps_of(tail, reach, most_atoms);
    beyond_ = tail.survival(reach);
    step_ = lattice_step(tail.atoms, reach, 1e-7 * reach);
    double mean = 0;
    for (const law_lump& each : lumps_) mean += each.mass * each.position;
    count_ = timed ? pace.rate * pace.time : std::min(pace.claims, capital / std::max(mean, 1e-300));
    if (timed) {
      // Claims at their mean growth, give or take the rest.
      const double growth = flow{.growth = pace.interest}.span(pace.time) / pace.time;
      barrier_ /= growth;
      smear_ = std::abs(std::expm1(pace.interest * pace.time)) / growth;
    }
    find_tilt();
  }

  /// The absolute error of a value from a method that sees up to the given angular frequencies: in the amount, and in
  /// time. It leaves out what the octave below them shows as well.
  [[nodiscard]] double hidden(value_and_slope psi, double in_amount, double in_time = infinity()) {
    if (largest_ == 0 || !(psi.value > 0)) return 0;
    const double seen = std::min(in_amount, in_time / speed_);
    const double decay = std::max({tilt_, 1 / spread_, std::abs(psi.slope) / psi.value,
                                   is_finite(pace_.time) ? 0 : -std::log(psi.value) / (capital_ + 1)});
    const double scale = safety * decay * std::min(psi.value, std::exp(log_weight_));
    // The search costs as much as a solve, and most books need only this: all that is sharp is in step.
    const double bound = scale * std::exp(-count_ * blunt_) * height(std::max(seen, std::numbers::pi / largest_));
    if (bound <= negligible_ * psi.value) return bound;
    if (anchors_.empty()) prepare_search();
    if (seen != last_seen_) {
      last_seen_ = seen;
      worst_ = std::max(hidden_weight(seen, false), is_finite(pace_.claims) ? hidden_weight(seen, true) : 0);
    }
    return std::min(psi.value, scale * worst_);
  }

 private:
  /// A sawtooth of period 2 pi / w strays pi / w times its slope from its mean.
  static constexpr double safety = 2 * std::numbers::pi;
  static constexpr std::size_t most_atoms = 1024, sample_size = 64;
  static constexpr int harmonics = 96;

  /// The sharp lumps in order, with close neighbours joined at their mean.
  [[nodiscard]] std::vector<law_lump> sharp_groups() const {
    std::vector<law_lump> groups;
    double start = 0;
    for (const law_lump& each : lumps_) {
      if (!each.sharp()) continue;
      if (each.position > 1.03 * start) groups.push_back({start = each.position, 0, 0});
      groups.back().mass += each.mass;
      groups.back().position += (each.position - groups.back().position) * each.mass / groups.back().mass;
    }
    return groups;
  }

  void find_tilt() {
    const std::vector<law_lump> sharp = sharp_groups();
    if (sharp.empty() || !(count_ > 0)) return;
    largest_ = sharp.back().position;
    const auto moments = [&](double tilt) {
      std::array<double, 3> sums{};
      for (const auto& [position, width, mass] : sharp) {
        const double claims = count_ * mass * std::exp(tilt * position);
        sums = {sums[0] + claims, sums[1] + claims * position, sums[2] + claims * position * position};
      }
      return sums;
    };
    const auto tilt_for = [&](double burst) {
      const auto excess = [&](double tilt) { return std::log(burst * moments(tilt)[1] / barrier_); };
      const double most = 40 / largest_, at_zero = excess(0), at_most = excess(most);
      if (!(at_zero < 0)) return 0.0;
      return at_most < 0 ? most : narrow_crossing<double>(excess, 0, at_zero, most, at_most, 1e-3);
    };
    tilt_ = tilt_for(1);
    const std::array<double, 3> tilted = moments(tilt_);
    spread_ = std::sqrt(tilted[2]);
    path_claims_ = std::max(tilted[0], pace_.burst * count_) + 1;
    // The weight is bounded at the greatest rate, whose own exponent gives the least bound.
    const double busy_tilt = pace_.burst > 1 ? tilt_for(pace_.burst) : tilt_;
    log_weight_ = pace_.burst * (moments(busy_tilt)[0] - moments(0)[0]) - busy_tilt * barrier_ - count_ * beyond_;
    for (const law_lump& each : lumps_) blunt_ += each.sharp() ? 0 : each.mass / 2;
  }

  /// Tilts the lumps, and picks the heavy ones from before and after.
  void prepare_search() {
    anchors_ = quantiles(lumps_, 4, true);
    for (law_lump& each : lumps_) each.mass *= each.sharp() ? std::exp(tilt_ * each.position) : 1;
    for (const double position : quantiles(lumps_, 4, true)) anchors_.push_back(position);
    std::ranges::sort(anchors_);
    anchors_.erase(std::unique(anchors_.begin(), anchors_.end()), anchors_.end());
    if (lumps_.size() > 2 * sample_size) sample_ = quantiles(lumps_, sample_size, false);
  }

  /// Whether a frequency is taken as it is, as the multiple of a lattice, or as near a peak.
  enum class tuning { exact, lattice, near };

  /// (1) over its value at frequency 0. A fixed number of claims stays in step on a shifted lattice too.
  [[nodiscard]] double in_step(double frequency, bool fixed_count, tuning how) const {
    std::complex<double> sum = 0;
    double all = 0, slope = 0, bend = 0;
    for (const auto& [position, width, mass] : lumps_) {
      const double blur = frequency * width, turn = frequency * position * smear_ / 2;
      all += mass;
      if (blur > 20) continue;
      const double kept = mass * std::exp(-blur * blur / 24) * (turn > 1e-8 ? std::sin(turn) / turn : 1);
      const std::complex<double> term =
          kept * std::polar(1.0, how == tuning::lattice && width == 0 ? 0 : frequency * position);
      sum += term, slope += position * term.imag(), bend += position * position * term.real();
    }
    // One step of Newton's method climbs to the peak.
    const double gain = how == tuning::near && std::abs(slope) * largest_ < bend ? slope * slope / (2 * bend) : 0;
    return std::exp(count_ * std::min((fixed_count ? std::abs(sum) : sum.real() + gain) - all, 0.0));
  }

  /// The frequencies first, first + step, ... that are worth trying. Many atoms are seldom in step, and a sample of
  /// them shows it.
  [[nodiscard]] std::vector<double> candidates(double first, double step, double last, bool fixed_count) const {
    const double least = std::clamp(1 - 100 / count_, 0.25, 0.9) * static_cast<double>(sample_.size());
    std::vector<std::complex<double>> phases, turns;
    for (const double position : sample_) {
      phases.push_back(std::polar(1.0, first * position));
      turns.push_back(std::polar(1.0, step * position));
    }
    std::vector<double> found;
    for (int k = 0; k < harmonics && first + k * step > last; ++k) {
      std::complex<double> sum = 0;
      for (std::size_t i = 0; i < phases.size(); ++i) sum += std::exchange(phases[i], phases[i] * turns[i]);
      if ((fixed_count ? std::abs(sum) : sum.real()) >= least) found.push_back(first + k * step);
    }
    return found;
  }

  /// The sawtooth's height over psi's rate of decay. In time, the last wait before the horizon smooths it; unsmoothed,
  /// several may add up. Otherwise each wait before a claim smooths it once more.
  [[nodiscard]] double height(double frequency) const {
    const double pace = frequency * speed_;
    if (is_finite(pace_.time)) return std::min(3.0, path_claims_ / (pace_.time * pace)) / frequency;
    const double waits = std::max(1.0, std::min(capital_ / largest_, pace_.claims));
    return std::pow(1 + pace * pace / (pace_.rate * pace_.rate), -waits / 2) / frequency;
  }

  /// A strong frequency has the heaviest atoms in step, so only the multiples of theirs are tried. Lone kinks are about
  /// as much in step at some frequency that is seen, and then the method's own error stands for them.
  [[nodiscard]] double hidden_weight(double seen, bool fixed_count) const {
    constexpr double turn = 2 * std::numbers::pi, alike = 4;
    const auto multiple = [&](double period, double past_seen) {
      return turn * (std::floor(seen * period / turn) + past_seen) / period;
    };
    std::vector<double> periods;
    for (const double anchor : anchors_) periods.push_back(fixed_count ? std::abs(anchor - anchors_[0]) : anchor);
    std::erase(periods, 0);
    double shown = in_step(seen / 2, fixed_count, tuning::exact), hidden = 0;
    for (const double period : periods) {
      for (const double frequency : candidates(multiple(period, 0), -turn / period, seen / 2, fixed_count)) {
        shown = std::max(shown, in_step(frequency, fixed_count, tuning::near));
      }
    }
    const auto consider = [&](double frequency, double least, tuning how) {
      if (least >= 1 || height(frequency) <= hidden) return;
      const double part = in_step(frequency, fixed_count, how);
      if (part > least) hidden = std::max(hidden, part * height(frequency));
    };
    // A lattice that is too fine to be seen at all has no lower multiple to stand for it.
    if (step_ > 0)
      consider(
          multiple(step_, 1),
          seen * step_ < turn ? 0 : alike * std::max(shown, in_step(multiple(step_, 0), fixed_count, tuning::lattice)),
          tuning::lattice);
    for (const double period : periods) {
      for (const double frequency : candidates(multiple(period, 1), turn / period, 0, fixed_count)) {
        consider(frequency, alike * shown, tuning::near);
      }
    }
    return hidden;
  }

  book_pace pace_;
  double capital_;
  double negligible_;
  double blunt_ = 0;    ///< Half of the mass that is not sharp: that much is surely out of step.
  double barrier_ = 0;  ///< The x of (1).
  double speed_ = 0;    ///< At which the premium line passes the sums.
  double count_ = 0;
  double smear_ = 0;   ///< The range of a claim's growth, over its mean.
  double beyond_ = 0;  ///< The chance that one claim ruins alone.
  double step_ = 0;
  double largest_ = 0;
  double tilt_ = 0;
  double spread_ = 0;       ///< Of the tilted total.
  double path_claims_ = 0;  ///< The claims of a path to ruin, at most.
  double log_weight_ = 0;   ///< The logarithm of (1) at frequency 0.
  double last_seen_ = 0, worst_ = 0;
  std::vector<law_lump> lumps_;
  std::vector<double> anchors_;
  std::vector<double> sample_;
};

}  // namespace ruin::detail
