// A function as one Legendre series a panel. It is 1 below the first edge, as psi is, and 0 past the last.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// With several states, each panel has one series for each.
template <solver_scalar Scalar>
using grid_function = std::vector<series<Scalar>>;

/// The size of a discrete problem: the terms on each panel, and how many of the grid's panels are used.
struct resolution {
  std::size_t terms;
  std::size_t panels;
};

/// Each grid is solved at two resolutions, and the difference is the error.
inline resolution fine_size(std::span<const double> edges) { return {panel_terms, edges.size() - 1}; }
inline resolution coarse_size(std::span<const double> edges) { return {coarse_terms, edges.size() - 2}; }

/// The coarse solve shows the effect of the far end by leaving out the last panel. But a slow tail has more beyond that
/// panel than on it, and the error is then larger by this factor.
inline double far_end_factor(const claim_tail& tail, std::span<const double> edges) {
  const double beyond = tail.survival(edges.back()), inside = tail.survival(edges[edges.size() - 2]) - beyond;
  return inside > 0 ? std::max(1.0, beyond / inside) : 1;
}

template <solver_scalar Scalar>
void truncate(grid_function<Scalar>& f, resolution level) {
  for (std::size_t p = 0; p < f.size(); ++p) {
    for (std::size_t n = p < level.panels ? level.terms : 0; n < panel_terms; ++n) f[p].set(n, 0);
  }
}

template <solver_scalar Scalar>
void add_multiple(grid_function<Scalar>& sum, const Scalar& factor, const grid_function<Scalar>& f) {
  vectorised([to = sum.data(), factor, from = f.data(), count = sum.size()] {
    for (std::size_t p = 0; p < count; ++p) to[p].add(factor, from[p]);
  });
}

template <solver_scalar Scalar>
grid_function<double> real_part(const grid_function<Scalar>& f) {
  grid_function<double> part;
  for (const series<Scalar>& each : f) part.push_back({{each.plane[0]}});
  return part;
}

/// For x from the first edge on. At a tie with an edge it is the panel on the right, since psi is a tail.
template <on_demand = void>
std::size_t panel_at(std::span<const double> edges, double x) {
  const auto next = std::upper_bound(edges.begin() + 1, edges.end() - 1, x + same_amount * std::abs(x));
  return static_cast<std::size_t>(next - edges.begin()) - 1;
}

template <on_demand = void>
double value_on(std::span<const double> edges, const grid_function<double>& f, std::size_t p, double x) {
  const double z = 2 * ((x - edges[p]) / (edges[p + 1] - edges[p])) - 1;
  return legendre::value(f[p].plane[0], std::clamp(z, -1.0, 1.0));
}

template <on_demand = void>
double value_at(std::span<const double> edges, const grid_function<double>& f, double x) {
  return value_on(edges, f, panel_at(edges, x), x);
}

}  // namespace ruin::detail
