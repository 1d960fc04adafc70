// An estimate, with a margin, of the error that comparing two solves cannot show.
//
// Atoms of the claims put a kink in psi wherever the premium line meets a sum of them. A lone kink has every frequency,
// so two resolutions differ and the error shows. Evenly spaced kinks make a ripple, which has only the multiples of one
// frequency (see characteristic.hpp). If that is too high for both resolutions, they agree on a smoothed curve. So the
// ripple is bounded from the law alone, and added to the error. It is the product of three factors:
//
//   1. The chance that the "narrow" claims, which are the atoms and the narrow modes, bring ruin alone. With n claims
//      expected, Chernoff's bound on a total of x is exp(n E[e^(g X) - 1] - g x), at the best tilt g. No more than psi
//      itself is taken.
//   2. The coherence of those paths at a frequency w: the size of their total's characteristic function, which is
//      exp(n E[e^(g X) (cos(w X) - 1)]). It is 1 on a lattice of step 2 pi / w, and tiny away from the peaks.
//   3. The height of a ripple of full coherence. A staircase of period 2 pi / w strays from a smooth curve by pi / w
//      times the curve's slope. The premium smooths that, since the claims come at random times.
//
// It is no theorem, and its constants are empirical. If it is too low a wrong number may be returned silently. If it is
// too high the route misses its tolerance, and a slower route or a convergence_error follows.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/convolution/characteristic.hpp>
#include <ruin/solver/detail/problem/motion.hpp>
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

/// Whether a law can make ripples at all: it has atoms, or a fifth of its mass within a factor of 1.2. The sums of a
/// wider mode overlap after a few claims. A wrong yes costs only the time of the bound. A wrong no leaves the ripple
/// out of the error: only modes between 1 / 16 and 330 typical claims are seen, in fixed cells.
inline bool has_atoms_or_narrow_mode(const claim_tail& tail) {
  constexpr double ratio = 1.2, most_in_a_cell = 0.2;
  std::array<double, 48> tails{};
  for (std::size_t i = 0; i < tails.size(); ++i) tails[i] = i == 0 ? 1.0 / 16 : ratio * tails[i - 1];
  tail.survivals(tails);
  const double most = most_in_a_cell * tail.survival(0);
  return !tail.atoms.empty() ||
         std::ranges::adjacent_find(tails, [most](double a, double b) { return a - b > most; }) != tails.end();
}

/// For one capital.
template <on_demand = void>
class ripple_bound {
 public:
  ripple_bound(const claim_tail& tail, const book_pace& pace, double capital, double tolerance)
      : pace_(pace), capital_(capital), negligible_(tolerance / 30) {
    const bool timed = is_finite(pace.time);
    const double last_surplus = timed ? flow{pace.premium, pace.interest}.after(capital, pace.time) : capital;
    speed_ = std::abs(pace.premium + pace.interest * (timed ? last_surplus : capital / 2));
    const double reach = std::min(std::max(capital, last_surplus), 0x1p40);
    // Of very many atoms only a lattice matters, and the tilt needs only where they lie.
    cells_ = cells_of(tail, reach, most_atoms);
    lattice_ = lattice_step(tail.atoms, reach, 1e-7 * reach);
    double mean = 0;
    for (const law_cell& each : cells_) {
      mean += each.mass * each.position;
      if (!each.narrow()) wide_mass_ += each.mass;
    }
    // With no end in time, ruin takes at least the claims that fill the capital.
    count_ = timed ? pace.rate * pace.time : std::min(pace.claims, capital / std::max(mean, 1e-300));
    const double mean_growth = timed ? flow{.growth = pace.interest}.span(pace.time) / pace.time : 1;
    find_chernoff_bound(last_surplus / mean_growth, tail.survival(reach));
  }

  /// The absolute error of a value from a method that resolves up to the given angular frequencies: in the amount, and
  /// in time.
  [[nodiscard]] double hidden(value_and_slope psi, double in_amount, double in_time = infinity()) {
    constexpr double margin = 2;
    if (largest_ == 0 || !(psi.value > 0)) return 0;
    // The premium line passes the sums at its speed, which turns a frequency in the amount into one in time.
    const double resolved = std::min(in_amount, in_time / speed_);
    // The rate at which psi falls. On a stair its own slope may be 0, so the greatest of several estimates is taken.
    const double decay = std::max({tilt_, 1 / deviation_, std::abs(psi.slope) / psi.value,
                                   is_finite(pace_.time) ? 0 : -std::log(psi.value) / (capital_ + 1)});
    const double scale = margin * std::numbers::pi * decay * std::min(psi.value, std::exp(log_chance_));
    // The search for peaks can cost as much as a solve. Most books need only this bound, in which all the narrow cells
    // are coherent, and half of the mass of the others.
    const double quick =
        scale * std::exp(-count_ * wide_mass_ / 2) * height(std::max(resolved, std::numbers::pi / largest_));
    if (quick <= negligible_ * psi.value) return quick;
    if (tilted_.empty()) tilt_cells();
    if (resolved != last_resolved_) {
      last_resolved_ = resolved;
      worst_ = worst_ripple(resolved, peak_of::real_part);
      if (is_finite(pace_.claims)) worst_ = std::max(worst_, worst_ripple(resolved, peak_of::modulus));
    }
    return std::min(psi.value, scale * worst_);
  }

 private:
  static constexpr std::size_t most_atoms = 1024, sample_size = 64;

  /// The narrow cells, with those within 3 % joined at their mean. That makes the search for the tilt cheap.
  [[nodiscard]] std::vector<law_cell> narrow_groups() const {
    std::vector<law_cell> groups;
    double start = 0;
    for (const law_cell& each : cells_) {
      if (!each.narrow()) continue;
      if (each.position > 1.03 * start) groups.push_back({start = each.position, 0, 0});
      groups.back().mass += each.mass;
      groups.back().position += (each.position - groups.back().position) * each.mass / groups.back().mass;
    }
    return groups;
  }

  /// Factor 1, for the total `barrier`. The best tilt is the one under which the narrow claims just reach it on
  /// average. `ruinous` is the chance of a claim that ruins alone: a path with one has no ripple.
  void find_chernoff_bound(double barrier, double ruinous) {
    const std::vector<law_cell> narrow = narrow_groups();
    if (narrow.empty() || !(count_ > 0)) return;
    largest_ = narrow.back().position;
    // The number of the tilted claims, and the mean and the variance of their total.
    const auto moments = [&](double tilt) {
      std::array<double, 3> sums{};
      for (const auto& [position, width, mass] : narrow) {
        const double claims = count_ * mass * std::exp(tilt * position);
        sums = {sums[0] + claims, sums[1] + claims * position, sums[2] + claims * position * position};
      }
      return sums;
    };
    const auto tilt_for = [&](double burst) {
      const auto overshoot = [&](double tilt) { return std::log(burst * moments(tilt)[1] / barrier); };
      const double most = 40 / largest_, at_zero = overshoot(0), at_most = overshoot(most);
      if (!(at_zero < 0)) return 0.0;
      return at_most < 0 ? most : narrow_crossing<double>(overshoot, 0, at_zero, most, at_most, 1e-3);
    };
    tilt_ = tilt_for(1);
    const std::array<double, 3> tilted = moments(tilt_);
    deviation_ = std::sqrt(tilted[2]);
    path_claims_ = std::max(tilted[0], pace_.burst * count_) + 1;
    // The chance is bounded at the greatest rate, whose own tilt gives the least bound.
    const double busy_tilt = pace_.burst > 1 ? tilt_for(pace_.burst) : tilt_;
    log_chance_ = pace_.burst * (moments(busy_tilt)[0] - moments(0)[0]) - busy_tilt * barrier - count_ * ruinous;
  }

  /// Makes the claims as the paths to ruin have them: tilted, and spread by their discounts.
  void tilt_cells() {
    tilted_ = cells_;
    for (law_cell& each : tilted_) {
      if (each.narrow()) each.mass *= std::exp(tilt_ * each.position);
      tilted_mass_ += each.mass;
    }
    if (tilted_.size() > 2 * sample_size) {
      for (const double position : quantiles(tilted_, sample_size)) sample_.push_back({position, 0, 1.0 / sample_size});
    }
    if (is_finite(pace_.time)) widen_by_discount(tilted_, pace_.interest * pace_.time);
  }

  /// Factor 2, from the height of the tilted claims' characteristic function.
  [[nodiscard]] double coherence(double peak_height) const {
    return std::exp(count_ * std::min(peak_height - tilted_mass_, 0.0));
  }

  /// The same at a frequency, or at the top of a peak that is `within` of it.
  [[nodiscard]] double coherence_at(double frequency, peak_of kind, double within = 0) const {
    return coherence(characteristic_at(tilted_, frequency).climb(kind, within).height);
  }

  /// Factor 3, over pi times psi's slope. With an end in time, only the last wait before the horizon smooths the
  /// ripple, and with no premium the ripples of several atoms may add up. Otherwise each wait on the way to ruin is
  /// taken as exponential, and multiplies the ripple by 1 / sqrt(1 + (w speed / rate)^2).
  [[nodiscard]] double height(double frequency) const {
    const double in_time = frequency * speed_;
    if (is_finite(pace_.time)) return std::min(3.0, path_claims_ / (pace_.time * in_time)) / frequency;
    const double waits = std::max(1.0, std::min(capital_ / largest_, pace_.claims));
    return std::pow(1 + in_time * in_time / (pace_.rate * pace_.rate), -waits / 2) / frequency;
  }

  /// Tells `visit` the frequency and the coherence of the peaks near `count` multiples of 2 pi / period from the
  /// `first` on, for as long as it wants more. Many atoms are seldom coherent, and a sample of them is enough to show
  /// that.
  void visit_peaks(double period, double first, double count, peak_of kind,
                   function_ref<bool(double, double)> visit) const {
    const double within = 1 / largest_, least_in_sample = std::clamp(1 - 100 / count_, 0.25, 0.9);
    harmonic_scan<> scan(sample_.empty() ? tilted_ : sample_, full_turn / period, first);
    for (int k = 0; k < count; ++k) {
      const characteristic_value value = scan.next();
      const double top = value.climb(kind, sample_.empty() ? within : 0).height;
      if (!sample_.empty() && top < least_in_sample) continue;
      if (!visit(value.frequency, sample_.empty() ? coherence(top) : coherence_at(value.frequency, kind, within)))
        return;
    }
  }

  /// The largest product of factors 2 and 3 among the peaks that are not resolved.
  ///
  /// A peak counts only if it stands well above the highest harmonics that are resolved. If it does not, the kinks are
  /// as strong at a frequency that the method sees, and its own error covers them. That is so for lone kinks, which
  /// would otherwise put a floor under the error of every capped book.
  [[nodiscard]] double worst_ripple(double resolved, peak_of kind) const {
    constexpr double stands_out = 4, harmonics = 96;
    const auto resolved_multiples = [resolved](double period) { return std::floor(resolved * period / full_turn); };
    const std::vector<double> periods = likely_periods(
        cells_, [this](double x) { return std::exp(tilt_ * x); }, kind);
    double visible = coherence_at(resolved / 2, kind), worst = 0;
    for (const double period : periods) {
      const double last = resolved_multiples(period),
                   count = std::min(last - resolved_multiples(period / 2), harmonics);
      visit_peaks(period, last - count + 1, count, kind, [&](double /*frequency*/, double coherent) {
        visible = std::max(visible, coherent);
        return stands_out * visible < 1;
      });
    }
    // A lattice may be far finer than the periods reach. If none of its multiples is resolved, nothing stands for it.
    if (lattice_ > 0) {
      const double base = full_turn / lattice_, seen = resolved_multiples(lattice_);
      const double least = seen == 0 ? 0 : stands_out * std::max(visible, coherence_at(seen * base, kind));
      const double coherent = coherence_at((seen + 1) * base, kind);
      if (coherent > least) worst = coherent * height((seen + 1) * base);
    }
    for (const double period : periods) {
      const double first = resolved_multiples(period) + 1;
      if (stands_out * visible >= 1 || height(first * full_turn / period) <= worst) continue;
      visit_peaks(period, first, harmonics, kind, [&](double frequency, double coherent) {
        if (coherent > stands_out * visible) worst = std::max(worst, coherent * height(frequency));
        return height(frequency) > worst;
      });
    }
    return worst;
  }

  book_pace pace_;
  double capital_;
  double negligible_;  ///< As a part of psi.
  double speed_ = 0;   ///< Of the premium line.
  double count_ = 0;   ///< n.
  std::vector<law_cell> cells_;
  double lattice_ = 0;    ///< The step of the atoms, or 0.
  double wide_mass_ = 0;  ///< Of the cells that are not narrow.
  double largest_ = 0;    ///< Of the narrow cells; 0 if there are none.

  double tilt_ = 0;         ///< g.
  double log_chance_ = 0;   ///< Of factor 1.
  double deviation_ = 0;    ///< Of the tilted total.
  double path_claims_ = 0;  ///< The claims of a path to ruin, at most.

  // These are made only if the search is needed.
  std::vector<law_cell> tilted_, sample_;
  double tilted_mass_ = 0;
  double last_resolved_ = 0, worst_ = 0;
};

}  // namespace ruin::detail
