// A law cut into at most 64 bins. A tilt moves mass between bins and leaves each one's shape alone, so it works for any
// law and its likelihood ratio is exact. The bins' values only steer it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/panels/gauss.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/simulation/detail/limits.hpp>
#include <vector>

namespace ruin::detail {

inline constexpr std::size_t most_bins = 64;
using by_bin = std::array<double, most_bins>;

/// In increasing order. Bins past `size` have no mass.
struct binned_law {
  std::size_t size = 1;
  by_bin tail{1};      ///< The chance of this bin or a later one.
  by_bin mass{1};      ///< The same less the next.
  by_bin floor{};      ///< All values in the bin are above this, but for the first bin's.
  by_bin value{};      ///< Its mean, with values past the last floor cut off there.
  bool whole = false;  ///< Whether the law ends within the bins.

  [[nodiscard]] double top() const { return value[size - 1]; }

  /// The value of the last bin whose tail is at least `chance`.
  [[nodiscard]] double value_at_tail(double chance) const {
    std::size_t k = 0;
    while (k + 1 < size && tail[k + 1] >= chance) ++k;
    return value[k];
  }

  /// Of min(value, cap) times `slope`.
  [[nodiscard]] by_bin exponents(double slope, double cap = infinity()) const {
    by_bin scaled{};
    for (std::size_t k = 0; k < most_bins; ++k) scaled[k] = slope * (value[k] < cap ? value[k] : cap);
    return scaled;
  }
};

/// The law with each bin's mass multiplied by e^exponent.
struct tilted_law {
  double log_total;  ///< log E e^exponent.
  by_bin mass;       ///< Scaled back to a sum of 1.

  [[nodiscard]] double mean_of(const by_bin& values) const { return dot(mass, values); }
};

template <on_demand = void>
tilted_law tilt_by(const binned_law& law, const by_bin& exponents) {
  std::array<double, 4> most{exponents[0], exponents[0], exponents[0], exponents[0]};
  for (std::size_t k = 0; k < law.size; ++k) most[k % 4] = std::max(most[k % 4], exponents[k]);
  const double largest = largest_of(most);
  tilted_law tilted{0, {}};
  per_lane<double> sums{};
  on_rows([&law, &exponents, &tilted, &sums, largest]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    Row sum = 0;
    for (std::size_t k = lane; k < law.size; k += lanes) {
      // The ceiling is for the bins with no mass.
      Row mass = kernel::exp(lesser(Row::load(&exponents[k]) - largest, 0)) * Row::load(&law.mass[k]);
      mass.store(&tilted.mass[k]);
      sum = sum + mass;
    }
    sum.store(&sums[lane]);
  });
  const double total = total_of(sums), inverse = 1 / total;
  for (double& mass : tilted.mass) mass *= inverse;
  tilted.log_total = largest + std::log(total);
  return tilted;
}

/// The edges are evenly spaced in asinh((x - centre) / width): like x in the body of the law, and like log x in its
/// tails. The last is at `reach`, or sooner where the law ends. `near` is for waits: those up to it get bins of their
/// own, however rare, and the first bin is cut into ever shorter thirds, for claims that must come at once.
template <on_demand = void>
RUIN_DETAIL_COLD std::vector<double> bin_edges(const any_law<>& law, double reach, double near) {
  constexpr double deepest = 690;  // No double holds the chance of a greater hazard.
  constexpr double widest = 1e9;   // In widths. Past this, bins would be too coarse to steer by.
  // A tail index near 0 makes even ordinary quantiles overflow.
  reach = std::min(reach, largest_probed_amount);
  const auto quantile = [&](double hazard) { return std::min(law.inverse_hazard(hazard), largest_probed_amount); };
  double low = std::max(law.support().lower, quantile(1e-5)), centre = quantile(0.1);
  double width = 0;
  for (double hazard = 0.25; !(width > 0) && hazard < 40; hazard *= 2) width = quantile(hazard) - centre;
  if (!(width > 0)) width = std::max(centre - low, std::min(law.support().upper, reach) - centre);
  const double body = std::max(width, quantile(3) - centre);  // Far wider where most values are tiny.
  width = std::max(width, body / widest);
  if (near < centre && near > law.support().lower) {
    centre = low = law.support().lower;
    width = std::max(std::min(width, (near - low) / 4), body / widest);
  }
  double top = std::min({law.support().upper, reach, centre + widest * body});
  if (!(width > 0 && top > low)) return {std::min(low, reach)};
  if (top < law.support().upper && law.log_survival(top) < -deepest) {
    top = low + positive_crossing([&](double x) { return -deepest - law.log_survival(low + x); }, width, 0.01);
  }
  const double first = std::asinh((low - centre) / width), last = std::asinh((top - centre) / width);
  const std::size_t thirds = is_finite(near) ? 10 : 0, steps = most_bins - 2 - thirds;
  std::vector<double> edges(thirds + 1, thirds > 0 ? law.support().lower : low);
  for (std::size_t k = 1; k < steps; ++k) {
    const double step = static_cast<double>(k) / static_cast<double>(steps);
    edges.push_back(std::clamp(centre + width * std::sinh(first + (last - first) * step), low, top));
  }
  for (std::size_t k = thirds; k > 0; --k) edges[k] = edges[0] + (edges[k + 1] - edges[0]) / 3;
  edges.push_back(top - 1e-6 * (top - edges.back()));  // A cap's atom gets a bin of its own.
  edges.push_back(top);
  return edges;
}

/// A bin (a, b] has the mean a + integral over it of (S(x) - S(b)) / (S(a) - S(b)). Cutting the integral at the
/// breakpoints makes that exact for atoms, which a busy book needs: an error in the mean counts once for each claim.
template <on_demand = void>
RUIN_DETAIL_COLD binned_law bin_law(const any_law<>& law, double reach, double near = infinity()) {
  constexpr std::size_t most_breakpoints = 1024;
  constexpr double least_share = 1e-12, least_tail = 1e-305;  // A bin with less joins the next.
  const std::vector<double> edges = bin_edges(law, reach, near), points = law.breakpoints();
  const std::size_t stride = points.size() / most_breakpoints + 1;
  const auto survival = [&](double x) { return std::exp(law.log_survival(x)); };
  const gauss_rule<3>& rule = gauss_rule<3>::get();

  binned_law bins{.size = 0};
  double tail = 1, floor = edges[0];
  std::size_t point = 0;
  const auto append = [&](double mass, double value) {
    bins.tail[bins.size] = tail;
    bins.mass[bins.size] = mass;
    bins.floor[bins.size] = floor;
    bins.value[bins.size++] = value;
  };
  for (std::size_t k = 1; k < edges.size() && tail > 0; ++k) {
    double rest = survival(edges[k]), area = 0;
    if (rest < least_tail) rest = 0;
    if (!(tail - rest > least_share * tail)) {
      floor = edges[k];
      continue;
    }
    for (double from = floor; from < edges[k];) {
      while (point < points.size() && points[point] <= from) point += stride;
      const double to = point < points.size() ? std::min(points[point], edges[k]) : edges[k];
      for (std::size_t i = 0; i < rule.points.size(); ++i) {
        area += (to - from) * rule.weights[i] * (survival(from + (to - from) * rule.points[i]) - rest);
      }
      from = to;
    }
    append(tail - rest, std::clamp(floor + area / (tail - rest), floor, edges[k]));
    tail = rest;
    floor = edges[k];
  }
  bins.whole = !(tail > 0 && survival(edges.back()) > 0);
  if (tail > 0) append(tail, edges.back());
  return bins;
}

}  // namespace ruin::detail
