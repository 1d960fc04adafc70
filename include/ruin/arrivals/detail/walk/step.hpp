// The continuous part of a step's law, as a piecewise polynomial through its distribution function. No density is asked
// for, and because the function is monotone no mass can hide between the samples.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/walk/cumulative.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/adaptive_fit.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

/// The relative error that an expectation over a walk may have.
inline constexpr double tolerance = 1e-10;
/// That of one fitted polynomial: a few hundred such errors can add up.
inline constexpr double fit_tolerance = 1e-13;

/// Each side is fitted relative to its own mass, down to a floor.
struct accuracy {
  sides floor;
  /// A position x is only known to epsilon times x + origin.
  double origin = 0;
  /// Their mass has been taken off the samples, and has left its rounding in them.
  std::span<const atom<double>> atoms{};
};

/// Fits the mass below a point in the lower half of a measure, and the mass above it in the upper half.
template <on_demand = void>
class cumulative_fit {
 public:
  /// `cuts` run from 0 to the end.
  static cumulative<> of(function_ref<sides(double)> sample, double total, const std::vector<double>& cuts,
                         const accuracy& goal) {
    cumulative_fit whole(sample, total, goal);
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      stretch between{cuts[i - 1], cuts[i], 0};
      if (!(between.to > between.from)) continue;
      for (const atom<double>& a : goal.atoms) between.passed += a.position <= between.from ? a.mass : 0;
      fit_by_halving({between.from, between.to}, [&](const trial_panel& panel) { return whole.fit(between, panel); });
    }
    return std::move(whole.made_);
  }

 private:
  static constexpr std::size_t most_pieces = 20'000;

  /// From one cut to the next.
  struct stretch {
    double from;
    double to;
    double passed;  ///< The mass of the atoms before it. A falling integrand gives them the more weight.
  };

  cumulative_fit(function_ref<sides(double)> sample, double total, const accuracy& goal)
      : sample_(sample), goal_(goal), made_(total, goal.floor.below) {}

  /// Mass far below the floor counts as none, so that the fit ends there.
  [[nodiscard]] sides at(double x) const {
    const sides s = sample_(x);
    const auto cleared = [](double mass, double floor) { return mass > floor * fit_tolerance / 1024 ? mass : 0; };
    return {cleared(s.below, goal_.floor.below), cleared(s.above, goal_.floor.above)};
  }

  /// Small samples that were taken as 1 - p all lie on the grid of the doubles near 1.
  static bool from_complement(const series::samples& y) {
    return std::all_of(y.begin(), y.end(), [](double v) { return v * 0x1p53 == std::floor(v * 0x1p53); });
  }

  /// A polynomial through a jump does not, and would give negative masses.
  static bool rises(const series& level) {
    per_lane<double> slopes;
    level.derivative().evaluate(0, level.to - level.from, panel_rule::get().points, slopes);
    return *std::min_element(slopes.begin(), slopes.end()) >= 0;
  }

  panel_verdict fit(const stretch& between, const trial_panel& panel) {
    const sides first = at(panel.from), last = at(panel.to);
    if (last.below == 0 || first.above == 0) return keep(panel.line(0, 0), last.below != 0);
    const bool upper = first.below > first.above;
    const auto level = [upper](const sides& s) { return upper ? -s.above : s.below; };
    const double blur = 8 * panel.blur(goal_.origin);
    if (blur > 1.0 / 16) return keep(panel.line(level(first), level(last)), upper);

    series::samples y = panel.points();
    for (std::size_t i = 1; i < series::degree; ++i) y[i] = level(at(y[i]));
    y.front() = level(first);
    y.back() = level(last);
    const series s = panel.through(y);
    const double scale =
        std::min(std::max({first.below, goal_.floor.below, between.passed}), std::max(last.above, goal_.floor.above));
    const double error = s.error() - (rises(s) ? blur * (y.back() - y.front()) : 0);
    const double taken_off = upper && !goal_.atoms.empty() ? 1 : between.passed;
    const double noise = std::max(4 * epsilon() * taken_off, from_complement(y) ? 2 * epsilon() : 0);
    // Next to a cut, slow progress is a singularity. Elsewhere it is the rounding in the law's own formulas.
    const bool stalled = panel.from > between.from && panel.to < between.to && panel.has_stalled(error);
    if (error <= std::max(noise, (stalled ? 30 : 1) * fit_tolerance * scale)) return keep(s, upper, error / scale);
    if (made_.pieces().size() > most_pieces)
      fail_to_converge("random walk", "the fit of a distribution", last.below, error);
    return panel_verdict::halve(error);
  }

  panel_verdict keep(const series& level, bool upper, double relative_error = 0) {
    made_.append(level, upper, relative_error);
    return panel_verdict::settled();
  }

  function_ref<sides(double)> sample_;
  accuracy goal_;
  cumulative<> made_;
};

/// Sorts the points that lie between 0 and the end, and adds those two.
template <on_demand = void>
std::vector<double> cuts_within(std::vector<double> points, double end) {
  std::erase_if(points, [end](double x) { return !(x > 0 && x < end); });
  points.insert(points.end(), {0.0, end});
  std::sort(points.begin(), points.end());
  return points;
}

/// A mass below the fit's tolerance is what rounding has left of a law that is all atoms.
inline double continuous_mass_of(const decomposed_law& x) {
  return x.continuous_mass() > fit_tolerance ? x.continuous_mass() : 0;
}

/// The continuous part of a law on [0, end], for integrands that fall by at most a factor e over `scale`. `sample`
/// gives that part, and `goal` holds the atoms.
template <on_demand = void>
cumulative<> fit_continuous(function_ref<sides(double)> sample, double mass, const std::vector<double>& breakpoints,
                            double end, double scale, accuracy goal) {
  if (mass == 0) return cumulative<>::none(end);
  // Such an integrand gives at least this weight to the law, so less mass than this needs no relative accuracy.
  const double start = std::clamp(breakpoints.front(), 0.0, end);
  goal.floor.below = 1e-280;
  for (double width = end - start; start + width > start; width /= 2) {
    const double below = sample(start + width).below;
    if (below <= goal.floor.below) break;
    goal.floor.below = std::max(goal.floor.below, below * std::exp(-width / scale));
  }
  for (const atom<double>& a : goal.atoms) {
    goal.floor.below = std::max(goal.floor.below, a.mass * std::exp((start - a.position) / scale));
  }
  return cumulative_fit<>::of(sample, mass, cuts_within(breakpoints, end), goal);
}

}  // namespace ruin::detail::walk
