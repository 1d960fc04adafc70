// The last capital at which a formula misses the truth by more than a given part. Their ratio is not monotone and may
// cross 1 by accident, so the search first goes out until the gap has settled, and then works back.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/analysis/detail/find_threshold.hpp>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <string>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class threshold_search {
 public:
  threshold_search(formula_ref<double> formula, bounded_curve truth, double allowed, int density)
      : formula_(formula), truth_(truth), allowed_(allowed), density_(density) {}

  /// `scale` is a capital at which the probability has begun to fall.
  estimate<double> find(double scale) {
    scan(scale);
    for (int round = 0; round < 8; ++round) {
      const std::vector<double> capitals = doubtful_capitals();
      if (capitals.empty()) break;
      add(capitals);
    }
    const estimate<double> found = crossing();
    if (found.error > found.value / 2) fail("the capital, for which the truth is too imprecise,");
    return found;
  }

  [[nodiscard]] double reach() const { return samples_.back().capital; }

 private:
  struct sample {
    double capital, formula, truth, noise;

    /// Positive if the gap is above `part` of the truth. With `doubt` -1 it then surely is; with 1 it may be.
    [[nodiscard]] double excess(double part, double doubt) const {
      if (!is_finite(formula)) return 1;
      return (std::abs(formula - truth) + doubt * noise - part * truth) / std::max({formula, truth, 1e-300});
    }
  };

  /// Formulas below this are too close to underflow to compare.
  static constexpr double least_formula = 1e-250;

  void add(const std::vector<double>& capitals) {
    std::vector<asymptotic_result<>> formula;
    for (const double capital : capitals) formula.push_back(formula_(capital));
    const std::vector<estimate<double>> truth = truth_(capitals);
    for (std::size_t i = 0; i < capitals.size(); ++i) {
      const double noise = formula[i].quadrature_error + (1 + allowed_) * truth[i].error;
      samples_.push_back({capitals[i], formula[i].value, truth[i].value, noise});
    }
    std::ranges::sort(samples_, {}, &sample::capital);
  }

  /// The capitals after `from`, over at least `least` doublings and at most `most`, until the formula is below `depth`.
  [[nodiscard]] std::vector<double> ladder(double from, int least, int most, double depth) const {
    std::vector<double> capitals;
    for (int step = 1; step <= most * density_; ++step) {
      const double capital = from * std::exp2(static_cast<double>(step) / density_);
      const double level = capital < 1e250 ? formula_(capital).value : 0;
      if (level < least_formula || (step > least * density_ && level < depth)) break;
      capitals.push_back(capital);
    }
    return capitals;
  }

  void scan(double scale) {
    std::vector<double> capitals = ladder(scale / 256, 14, 48, 1e-9 * formula_(scale).value);
    capitals.push_back(0);
    add(capitals);
    while (!settled()) {
      const bool lost = samples_.back().noise > samples_.back().truth;
      capitals =
          lost || reach() > 1e30 * scale ? std::vector<double>() : ladder(reach(), 1, 10, 1e-12 * last_formula());
      if (capitals.empty()) fail(obstacle() + " at a capital of " + text(reach()) + ",");
      add(capitals);
    }
  }

  [[nodiscard]] std::string obstacle() const {
    const sample& last = samples_.back();
    if (last.excess(allowed_, -1) > 0) return "the formula, which is still too far off";
    if (last.noise > allowed_ / 4 * last.truth) return "the gap, for which the truth is too imprecise";
    return "the gap, which has not settled where the search ends,";
  }

  [[nodiscard]] double last_formula() const { return samples_.back().formula; }

  /// The start of a stretch that ends at `end`: the capital grows by 8 over it, or the formula falls by a million.
  [[nodiscard]] std::size_t stretch_before(std::size_t end) const {
    std::size_t i = end;
    while (i > 0 && 8 * samples_[i].capital > samples_[end].capital &&
           samples_[i].formula < 1e6 * samples_[end].formula)
      --i;
    return i;
  }

  /// Over the last two stretches the gap is surely allowed; over the last it is half of that, and has not grown.
  [[nodiscard]] bool settled() const {
    const std::size_t last = samples_.size() - 1, middle = stretch_before(last), first = stretch_before(middle);
    if (first == 0) return false;
    double widest = allowed_ / 100;
    for (std::size_t i = first; i <= last; ++i) {
      const sample& s = samples_[i];
      if (s.excess(i < middle ? allowed_ : allowed_ / 2, 1) > 0) return false;
      if (i <= middle) widest = std::max(widest, (std::abs(s.formula - s.truth) + s.noise) / s.truth);
      if (i > middle && s.excess(widest, -1) > 0) return false;
    }
    return true;
  }

  /// The first sample from which on none has an excess.
  [[nodiscard]] std::size_t first_within(double doubt) const {
    std::size_t i = samples_.size();
    while (i > 0 && samples_[i - 1].excess(allowed_, doubt) <= 0) --i;
    return i;
  }

  /// Whether a peak of the gap at sample i could pass the limit between its neighbours.
  [[nodiscard]] bool hides_peak(std::size_t i) const {
    const auto excess = [this](std::size_t k) { return samples_[k].excess(allowed_, 0); };
    const auto [low, high] = std::minmax({excess(i - 1), excess(i + 1)});
    const double rise = excess(i) - low;
    return excess(i) >= high && excess(i) + rise > 0 && rise * samples_[i].truth > samples_[i].noise;
  }

  /// New capitals inside the steps that limit the answer more than the truth's own error does.
  [[nodiscard]] std::vector<double> doubtful_capitals() const {
    const std::size_t low = first_within(-1), high = first_within(1);
    const double band = low < high ? samples_[high - 1].capital - samples_[low].capital : 0;
    std::vector<double> capitals;
    for (std::size_t i = std::max<std::size_t>(low, 1); i < samples_.size(); ++i) {
      const double from = samples_[i - 1].capital, width = samples_[i].capital - from;
      const bool edge = (i == low || i == high) && width > band / 4;
      const bool peak = i > high && ((i + 1 < samples_.size() && hides_peak(i)) || (i > 1 && hides_peak(i - 1)));
      if (!(edge || peak) || width <= 1e-6 * from) continue;
      for (int k = 1; k < 4 * density_; ++k) capitals.push_back(from + width * k / (4 * density_));
    }
    return capitals;
  }

  /// The error reaches from the last capital that surely misses to the first from which none can.
  [[nodiscard]] estimate<double> crossing() const {
    const std::size_t low = first_within(-1), middle = first_within(0), high = first_within(1);
    if (high == samples_.size()) return {reach(), infinity()};
    double value = 0;
    if (middle > 0) {
      const sample &before = samples_[middle - 1], &after = samples_[middle];
      const double above = before.excess(allowed_, 0), below = after.excess(allowed_, 0);
      value = before.capital + (after.capital - before.capital) * above / (above - below);
    }
    return {value, std::max(samples_[high].capital - value, value - (low > 0 ? samples_[low - 1].capital : 0))};
  }

  [[noreturn]] void fail(const std::string& what) const {
    fail_to_converge("formula_threshold", what, crossing().value, crossing().error);
  }

  formula_ref<double> formula_;
  bounded_curve truth_;
  double allowed_;
  int density_;
  std::vector<sample> samples_;
};

template <on_demand>
found_threshold find_threshold(formula_ref<double> formula, bounded_curve truth, double allowed, int density) {
  const double start = formula(0).value, level = std::min(start, 1.0) / 2;
  const auto fallen = [&](double u) { return level - formula(u).value; };
  const double scale = level > 0 ? positive_crossing(fallen, 1.0, 1e-9) : 0;
  if (level == 0 || !is_finite(scale)) {
    // A formula that never falls: no claims, or certain ruin.
    const double origin = 0, found = truth({&origin, 1})[0].value;
    if (found == start && found == formula(1e300).value) return {{}, infinity()};
    fail_to_converge("formula_threshold", "the search for a capital at which the formula falls", scale, infinity());
  }
  threshold_search<> search(formula, truth, allowed, density);
  const estimate<double> found = search.find(scale);
  return {found, search.reach()};
}

}  // namespace ruin::detail
