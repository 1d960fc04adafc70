// The tail of a total over one narrow band of amounts, to a relative accuracy. By the trapezoidal rule,
//
//   P(total > x) = (1 / period) * sum over all n of M(s_n) exp(-s_n x) / s_n,   (3)
//
// but for aliases; left of the axis the sum is -P(total <= x). On a lattice (3) has finitely many terms, and is exact.
// With s_n^2 in place of s_n it is E max(total - x, 0), and left of the axis E max(x - total, 0).
//
// Elsewhere its terms fall slowly, because the total has sharp features: near 0, at the cap, at the claims' kinks. A
// window that takes the terms smoothly to 0 shuts out all those that are not close to x. The change from a shorter
// window shows the rest, and fine_structure.hpp what is too fine for either.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numbers>
#include <numeric>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/fourier.hpp>
#include <ruin/laws/detail/totals/gridding.hpp>
#include <ruin/laws/detail/totals/saddle.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The chances that the total is above an amount, and that it is not. They add up to the source's mass.
struct total_value {
  double above = 0, below = 0, error = 0;
  bool rounded = false;  ///< Whether the error is mostly rounding, which a narrower band would cut.
  bool exact = false;    ///< Whether it is from a lattice's own sum.
};

/// The error that a value above may have.
using allowed_error = function_ref<double(double above)>;

struct band_limits {
  double from, to;
  double cap;
  double clearance;  ///< From the band to the features that the window must shut out.
  double span;       ///< From the least likely total.
  double depth;      ///< The greatest slope that may be needed, times the cap.
  bool integrated;   ///< Whether `above` is to be the stop loss, and not the tail.
};

/// The size of the transform at each of the source's peaks, as a bound on the ripple that it puts on the tail.
template <on_demand = void>
std::vector<double> ripples_at(total_source& source, double x, double cap, double span, double negligible) {
  // A sawtooth of frequency w strays pi / w times its slope from its mean, and the total's span is some 20 deviations.
  constexpr double sawtooth = 4, deviations = 20;
  std::vector<double> ripples;
  for (std::size_t k = 0; k < source.peaks.size(); ++k) {
    const real_transform transform = source.at_peak(k, cap);
    const auto ripple = [&](double log_bound, double slope) {
      return std::exp(log_bound) * std::min(1.0, sawtooth * (slope + deviations / span) / source.peaks[k]);
    };
    ripples.push_back(ripple(transform.log_at(0), 0));
    if (ripples.back() <= negligible) continue;
    const saddle<>::point best = saddle<>(transform, 1, x, span, 6).best;
    ripples.back() = std::min(ripples.back(), ripple(best.log_bound(x), best.slope));
  }
  return ripples;
}

template <on_demand = void>
class total_band {
 public:
  /// `side` is 1 above the mean, and -1 below it.
  total_band(total_source& source, const band_limits& limits, const real_transform& transform, double side)
      : source_(source), limits_(limits), centre_(side > 0 && limits.span < limits.to ? transform.mean : limits.from) {
    constexpr int sections = 12;
    saddle<> search(transform, side, (limits.from + limits.to) / 2, limits.span, sections);
    std::tie(line_, period_) = search.shortest_period(limits.from, limits.to, alias_depth);
    period_ = std::max(period_, limits.to - limits.from + 2 * limits.clearance);
    best_ = search.best;
    if (limits.integrated) {
      excess_ = source.excess_over(side > 0 ? limits.cap : 0);
      length_ = 1 / std::abs(best_.slope);
    }
  }

  /// With a `lattice`, x lies midway between two of its points. Adds to `work`.
  total_value at(double x, allowed_error allowed, bool lattice, double most_nodes, double& work) {
    const double bound = std::exp(best_.log_bound(x));
    total_value best = from_sum(x, 0, limits_.integrated ? bound * length_ : std::min(bound, source_.mass));
    if (!(bound > std::min(unfelt * allowed(best.above) / length_, least_bound) && is_finite(period_))) {
      best.exact = is_finite(period_);
      return best;
    }
    const double exact_nodes = std::exp2(std::ceil(std::log2(period_ / source_.step / 2 + 1)));
    if (lattice && exact_nodes <= lattice_gain * most_nodes) {
      return read(sum_with(static_cast<std::size_t>(exact_nodes), source_.step, work), x, 0);
    }
    if (source_.step > 0) most_nodes = std::min(most_nodes, exact_nodes / 4);
    if (ripples_.empty()) ripples_ = ripples_at(source_, limits_.from, limits_.cap, limits_.span, epsilon() * bound);
    // The shorter window takes so many of the frequencies to fall by e^-sharpness at the clearance.
    const double frequency = 2 * sharpness / limits_.clearance / shorter;
    const double fewest = std::exp2(std::ceil(std::log2(frequency * period_ / (2 * std::numbers::pi))));
    if (fewest <= most_first_nodes && source_.step == 0) most_nodes = std::max(most_nodes, fewest);
    for (double nodes = fewest; nodes <= most_nodes; nodes *= nodes < 4 * fewest || 4 * nodes > most_nodes ? 2 : 4) {
      if (nodes > fewest && hidden(nodes) > allowed(best.above)) continue;
      const total_value found = read(sum_with(static_cast<std::size_t>(nodes), 0, work), x, hidden(nodes));
      if (found.error < best.error) best = found;
      if (found.error <= allowed(found.above) || found.rounded) break;
    }
    return best;
  }

  /// Whether the other side would serve better: the tail here is not small, and it goes on far past the band.
  [[nodiscard]] bool is_long() const {
    constexpr double long_period = 12, large_tail = 0.05;
    return period_ > long_period * limits_.span && std::exp(best_.log_bound(limits_.to)) > large_tail * source_.mass;
  }

 private:
  static constexpr double alias_depth = 41, most_first_nodes = 0x1p16;
  /// A part that is this small beside the allowed error, and beside 1, is not inverted.
  static constexpr double unfelt = 1e-4, least_bound = 1e-17;
  /// A lattice's sum needs no finer grid, so it may have this many times the nodes.
  static constexpr double lattice_gain = 8;
  /// The shorter window falls over this share of the nodes from the first, and the longer one up to the last.
  static constexpr double shorter = 0.65, sharpness = 33;
  /// The grid points on each side over which the two windows are compared: over a wave at their middle.
  static constexpr std::size_t compared = 24;

  /// (3) on a grid over the band, without its factor exp(K - slope x).
  struct sum_on_grid {
    double spacing = 0, rounding = 0;
    std::vector<double> values{};
    std::vector<double> changes{};  ///< From the shorter window. None on a lattice.
  };

  [[nodiscard]] total_value from_sum(double x, double sum, double error) const {
    if (limits_.integrated) {
      const double passed = line_.slope > 0 ? 0 : x * source_.mass;
      return {std::max(sum + excess_ - passed, 0.0), 0, error + capped_claim<>::noise * (4 * excess_ + passed)};
    }
    const double part = std::clamp(line_.slope > 0 ? sum : -sum, 0.0, source_.mass);
    if (!is_finite(sum + error)) return {0, source_.mass, source_.mass};
    return line_.slope > 0 ? total_value{part, source_.mass - part, error}
                           : total_value{source_.mass - part, part, error};
  }

  [[nodiscard]] double hidden(double nodes) const {
    const double seen = shorter * 2 * std::numbers::pi * nodes / period_;
    double most = 0;
    for (std::size_t k = 0; k < ripples_.size(); ++k) {
      // Midway between the points of a lattice, its own ripple is 0.
      const bool own = source_.peaks[k] * source_.step > std::numbers::pi;
      if (source_.peaks[k] > seen && !own)
        most = std::max(most, ripples_[k] / (limits_.integrated ? source_.peaks[k] : 1));
    }
    return most;
  }

  /// From 1 to 0 over `count` nodes: the running sum of exp(b sqrt(1 - z^2)), FINUFFT's ES kernel.
  static std::vector<double> falling_window(std::size_t count) {
    std::vector<double> window(count + 1);
    for (std::size_t n = 0; n < count; ++n) {
      const double z = (2 * static_cast<double>(n) + 1) / static_cast<double>(count) - 1;
      window[n] = std::sqrt(1 - z * z) - 1;
    }
    vector_exp(std::span(window).first(count), {.scale = sharpness});
    for (std::size_t n = count; n-- > 0;) window[n] += window[n + 1];
    for (std::size_t n = count; n-- > 0;) window[n] /= window[0];
    return window;
  }

  const sum_on_grid& sum_with(std::size_t nodes, double step, double& work) {
    if (const auto known = sums_.find({nodes, step}); known != sums_.end()) return known->second;
    const vertical_line line{line_.slope, step > 0 ? 2 * static_cast<double>(nodes) * step : period_, nodes, step};
    const std::size_t size = (step > 0 ? 2 : gridding::points_a_wave) * nodes;
    sum_on_grid made{line.period / static_cast<double>(size)};
    const auto lead = static_cast<std::size_t>(std::max(origin(step) - centre_, 0.0) / made.spacing);
    const double centre = origin(step) - static_cast<double>(lead) * made.spacing;
    const line_transform transform = source_.on_line(line, limits_.cap, centre, line_.log_bound(centre));
    work += transform.work / (step > 0 ? lattice_gain / 2 : 1);
    const auto falling = static_cast<std::size_t>(shorter * static_cast<double>(nodes));
    const std::vector<double> window = falling_window(step > 0 ? 0 : falling);
    // The sum and its change are both real, so one transform gives them as its two parts.
    complex_grid grid(size);
    const std::vector<double> corrections = gridding::corrections(nodes);
    for (std::size_t n = 0; n <= nodes; ++n) {
      // On a lattice 1 / s becomes step / (2 sinh(s step / 2)), for an x midway between its points.
      const double half = source_.step / 2;
      const complex_number s = half > 0 ? std::sinh(line.node(n) * half) / half : line.node(n);
      const complex_number inverse = std::conj(s / magnitude(s)) / (std::norm(s / magnitude(s)) * magnitude(s));
      const complex_number weight =
          times(inverse / line.period * (n % nodes == 0 ? 0.5 : 1), limits_.integrated ? inverse : 1);
      const double longer = step > 0 || n + falling < nodes ? 1 : window[n + falling - nodes];
      const double kept = step > 0 ? 1 : longer * corrections[n];
      const double change = step > 0 ? 0 : longer - window[std::min(n, falling)];
      const complex_number term = times(weight, transform.values[n]);
      grid.add(n, times(std::conj(term), {kept, change}));
      grid.add((size - n) & (size - 1), times(term, {kept, change}));
      made.rounding += std::pow(2 * longer * magnitude(weight) * transform.errors[n], 2);
    }
    made.rounding = 2 * std::sqrt(made.rounding);  // The nodes' roundings are as good as independent.
    source_.fft.transform(grid);
    const auto points = static_cast<std::size_t>((limits_.to - limits_.from) / made.spacing) + 2 * compared + 4;
    for (std::size_t j = 0; j < points; ++j) {
      const complex_number both = grid[fourier<>::place((lead + j - compared) & (size - 1), size)];
      made.values.push_back(both.real());
      if (step == 0) made.changes.push_back(std::abs(both.imag()));
    }
    return sums_[{nodes, step}] = std::move(made);
  }

  [[nodiscard]] double origin(double step) const {
    return step > 0 ? step * (std::floor(limits_.from / step) - 0.5) : limits_.from;
  }

  [[nodiscard]] total_value read(const sum_on_grid& sum, double x, double ripple) const {
    // At a jump the change is about a quarter of the error, and at a kink more.
    constexpr double safety = 6;
    const bool exact = sum.changes.empty();
    const double place = std::max(x - origin(exact ? sum.spacing : 0), 0.0) / sum.spacing;
    const auto point = static_cast<std::size_t>(exact ? std::round(place) : place);
    double value = 0, change = 0;
    if (exact) {
      value = sum.values[point + compared];
    } else {
      const gridding::stencil spread(place);
      value = std::inner_product(spread.weights.begin(), spread.weights.end(),
                                 &sum.values[spread.first + compared - gridding::width / 2], 0.0);
      change = largest_of(std::span(sum.changes).subspan(point, 2 * compared + 1));
    }
    const bool noisy = change <= sum.rounding;
    const double scale = std::exp(line_.log_bound(x)), size = scale * std::abs(value);
    // The claims' noise counts once for each claim that it takes to get here, and moves the total's mean.
    const double blur =
        capped_claim<>::noise * (4 + std::abs(best_.log_bound(x)) + std::abs(best_.slope) * x / 4) * size;
    const double unseen = scale * (noisy ? change : safety * change) + ripple;
    const double rounding = scale * sum.rounding + 2 * length_ * std::exp(best_.log_bound(x) - alias_depth) + blur;
    total_value found = from_sum(x, scale * value, unseen + rounding);
    found.rounded = unseen <= rounding;
    found.exact = exact;
    return found;
  }

  total_source& source_;
  band_limits limits_;
  double centre_;  ///< The transform is taken about here, since rounding grows with its phase.
  saddle<>::point best_{}, line_{};
  double period_ = 0;
  double excess_ = 0, length_ = 1;  ///< For the stop loss: what the sum lacks of it, and its size over the tail's.
  std::vector<double> ripples_;
  std::map<std::pair<std::size_t, double>, sum_on_grid> sums_;  ///< By nodes and step.
};

}  // namespace ruin::detail
