// The law of a step, without its type: atoms, and a piecewise polynomial through the distribution function of the
// rest. No density is asked for, and because the function is monotone no mass can hide between the samples.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/adaptive_fit.hpp>
#include <ruin/detail/panels/gauss.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

/// A law is fitted by series of this degree, and integrated by a rule that fills one row of lanes.
using series = panel_series;
using panel_rule = gauss_rule<lanes>;

/// The relative error that an expectation over a walk may have.
inline constexpr double tolerance = 1e-10;
/// That of one fitted polynomial: a few hundred such errors can add up.
inline constexpr double fit_tolerance = 1e-13;

/// The mass on either side of a point. The smaller of the two has full relative accuracy.
struct sides {
  double below = 0;
  double above = 0;
};

struct step_law {
  std::vector<atom<double>> atoms;
  std::vector<double> breakpoints;
  double continuous_mass = 0;
  std::function<sides(double)> continuous;
};

template <complete_law Law>
step_law erase_type(const Law& x) {
  using value = real_of<Law>;
  step_law plain;
  const auto jumps = atoms_of(x);
  const atom_masses<value> masses(jumps);
  plain.atoms = in_double(jumps);
  for (const value& point : x.breakpoints()) plain.breakpoints.push_back(static_cast<double>(point));
  const auto rest = static_cast<double>(1 - masses.total());
  plain.continuous_mass = rest > fit_tolerance ? rest : 0;
  plain.continuous = [=](double at) {
    const value point = at;
    return sides{static_cast<double>(x.cdf(point) - masses.up_to(point)),
                 static_cast<double>(x.survival(point) - masses.above(point))};
  };
  return plain;
}

/// Each side is fitted relative to its own mass, down to a floor.
struct accuracy {
  sides floor;
  /// A position x is only known to epsilon times x + origin.
  double origin = 0;
  /// Their mass has been taken off the samples, and has left its rounding in them.
  std::span<const atom<double>> atoms{};
};

/// A measure without atoms on [0, end].
template <on_demand = void>
class cumulative {
 public:
  struct piece {
    series level;  ///< The mass below, or, if `upper`, minus the mass above.
    series slope;
    bool upper = false;
    bool flat = false;
  };

  /// No mass at all.
  explicit cumulative(double end) { append(series::line(0, end, 0, 0), false); }

  /// `cuts` run from 0 to the end.
  cumulative(const std::function<sides(double)>& sample, double total, const std::vector<double>& cuts, accuracy goal)
      : total_(total), floor_(goal.floor.below) {
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      double passed = 0;
      for (const atom<double>& a : goal.atoms) passed += a.position <= cuts[i - 1] ? a.mass : 0;
      const task job{sample, goal, cuts[i - 1], cuts[i], passed};
      if (job.to > job.from)
        fit_by_halving({job.from, job.to}, [&](const trial_panel& panel) { return fit(job, panel); });
    }
  }

  [[nodiscard]] const std::vector<piece>& pieces() const { return pieces_; }
  /// The mass past the end is included.
  [[nodiscard]] double total() const { return total_; }
  /// Less mass than this, on the left, has no relative accuracy.
  [[nodiscard]] double floor() const { return floor_; }
  [[nodiscard]] double relative_error() const { return error_; }

  [[nodiscard]] bounds<double> support() const {
    if (pieces_.size() == 1 && pieces_.front().flat) return {0, 0};
    return {pieces_.front().flat ? pieces_.front().level.to : 0,
            pieces_.back().flat ? pieces_.back().level.from : pieces_.back().level.to};
  }

  [[nodiscard]] std::size_t index(double x) const {
    const auto before = [x](const piece& p) { return p.level.to < x; };
    return static_cast<std::size_t>(std::partition_point(pieces_.begin(), pieces_.end() - 1, before) - pieces_.begin());
  }

  [[nodiscard]] sides operator()(double x) const {
    if (x <= 0) return {0, total_};
    const piece& p = pieces_[index(x)];
    return sides_of(p, p.level(x), 1);
  }

  /// Turns a weighted sum of a piece's levels into that of the masses on either side.
  [[nodiscard]] sides sides_of(const piece& p, double level, double weight) const {
    return p.upper ? sides{total_ * weight + level, -level} : sides{level, total_ * weight - level};
  }

  /// Gauss points with their masses, which integrate polynomials of degree 2 Size - 16 over [from, to] exactly.
  template <std::size_t Size>
  void append_points(double from, double to, std::vector<atom<double>>& out) const {
    const auto& rule = gauss_rule<Size>::get();
    for (std::size_t k = index(from); k < pieces_.size() && pieces_[k].level.from < to; ++k) {
      const series& slope = pieces_[k].slope;
      const double left = std::max(from, slope.from), width = std::min(to, slope.to) - left;
      if (pieces_[k].flat || !(width > 0)) continue;
      const double span = slope.to - slope.from;
      for (std::size_t i = 0; i < Size; ++i) {
        const double density = slope.at_fraction((left - slope.from + width * rule.points[i]) / span);
        out.push_back({left + width * rule.points[i], density * rule.weights[i] * (width / span)});
      }
    }
  }

 private:
  static constexpr std::size_t most_pieces = 20'000;

  struct task {
    const std::function<sides(double)>& sample;
    accuracy goal;
    double from;
    double to;
    double passed;  ///< The mass of the atoms before it. A falling integrand gives them the more weight.

    [[nodiscard]] sides operator()(double x) const {
      const sides s = sample(x);
      const auto cleared = [](double mass, double floor) { return mass > floor * fit_tolerance / 1024 ? mass : 0; };
      return {cleared(s.below, goal.floor.below), cleared(s.above, goal.floor.above)};
    }
  };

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

  panel_verdict fit(const task& job, const trial_panel& panel) {
    const sides first = job(panel.from), last = job(panel.to);
    if (last.below == 0 || first.above == 0) return append(panel.line(0, 0), last.below != 0);
    const bool upper = first.below > first.above;
    const auto level = [upper](const sides& s) { return upper ? -s.above : s.below; };
    const double blur = 8 * panel.blur(job.goal.origin);
    if (blur > 1.0 / 16) return append(panel.line(level(first), level(last)), upper);

    series::samples y = panel.points();
    for (std::size_t i = 1; i < series::degree; ++i) y[i] = level(job(y[i]));
    y.front() = level(first);
    y.back() = level(last);
    const series s = panel.through(y);
    const double scale =
        std::min(std::max({first.below, job.goal.floor.below, job.passed}), std::max(last.above, job.goal.floor.above));
    const double error = s.error() - (rises(s) ? blur * (y.back() - y.front()) : 0);
    const double taken_off = upper && !job.goal.atoms.empty() ? 1 : job.passed;
    const double noise = std::max(4 * epsilon() * taken_off, from_complement(y) ? 2 * epsilon() : 0);
    // Next to a cut, slow progress is a singularity. Elsewhere it is the rounding in the law's own formulas.
    const bool stalled = panel.from > job.from && panel.to < job.to && panel.has_stalled(error);
    if (error <= std::max(noise, (stalled ? 30 : 1) * fit_tolerance * scale)) {
      error_ = std::max(error_, error / scale);
      return append(s, upper);
    }
    if (pieces_.size() > most_pieces) fail_to_converge("random walk", "the fit of a distribution", last.below, error);
    return panel_verdict::halve(error);
  }

  panel_verdict append(const series& level, bool upper) {
    const bool flat = level.terms == series::samples{};
    if (flat && !pieces_.empty() && pieces_.back().flat && pieces_.back().upper == upper) {
      pieces_.back().level.to = pieces_.back().slope.to = level.to;
    } else {
      pieces_.push_back({level, level.derivative(), upper, flat});
    }
    return panel_verdict::settled();
  }

  std::vector<piece> pieces_;
  double total_ = 0;
  double floor_ = 0;
  double error_ = 0;
};

/// Sorts the points that lie between 0 and the end, and adds those two.
template <on_demand = void>
std::vector<double> cuts_within(std::vector<double> points, double end) {
  std::erase_if(points, [end](double x) { return !(x > 0 && x < end); });
  points.insert(points.end(), {0.0, end});
  std::sort(points.begin(), points.end());
  return points;
}

/// The continuous part of a law on [0, end], for integrands that fall by at most a factor e over `scale`.
template <on_demand = void>
cumulative<> fit_continuous(const step_law& step, double end, double scale, accuracy goal) {
  if (step.continuous_mass == 0) return cumulative<>(end);
  // Such an integrand gives at least this weight to the law, so less mass than this needs no relative accuracy.
  const double start = std::clamp(step.breakpoints.front(), 0.0, end);
  goal.floor.below = 1e-280;
  for (double width = end - start; start + width > start; width /= 2) {
    const double below = step.continuous(start + width).below;
    if (below <= goal.floor.below) break;
    goal.floor.below = std::max(goal.floor.below, below * std::exp(-width / scale));
  }
  for (const atom<double>& a : step.atoms) {
    goal.floor.below = std::max(goal.floor.below, a.mass * std::exp((start - a.position) / scale));
  }
  goal.atoms = step.atoms;
  return {step.continuous, step.continuous_mass, cuts_within(step.breakpoints, end), goal};
}

}  // namespace ruin::detail::walk
