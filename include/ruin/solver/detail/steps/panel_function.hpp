// A function as one Legendre series a panel. It is 1 below the first edge, as psi is, and 0 past the last.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <span>
#include <vector>

namespace ruin::detail::steps {

template <solver_scalar Scalar>
using panel_function = std::vector<series<Scalar>>;

struct detail_level {
  std::size_t terms;
  std::size_t panels;
};

inline detail_level full_level(std::span<const double> edges) { return {panel_terms, edges.size() - 1}; }
inline detail_level rough_level(std::span<const double> edges) { return {coarse_terms, edges.size() - 2}; }

template <solver_scalar Scalar>
void truncate(panel_function<Scalar>& f, detail_level level) {
  for (std::size_t p = 0; p < f.size(); ++p) {
    for (std::size_t n = p < level.panels ? level.terms : 0; n < panel_terms; ++n) f[p].set(n, 0);
  }
}

template <solver_scalar Scalar>
void add_multiple(panel_function<Scalar>& sum, const Scalar& factor, const panel_function<Scalar>& f) {
  vectorised([&sum, &f, factor] {
    for (std::size_t p = 0; p < sum.size(); ++p) sum[p].add(factor, f[p]);
  });
}

template <solver_scalar Scalar>
panel_function<double> real_part(const panel_function<Scalar>& f) {
  panel_function<double> part;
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
double value_on(std::span<const double> edges, const panel_function<double>& f, std::size_t p, double x) {
  const double z = 2 * ((x - edges[p]) / (edges[p + 1] - edges[p])) - 1;
  return legendre::value(f[p].plane[0], std::clamp(z, -1.0, 1.0));
}

template <on_demand = void>
double value_at(std::span<const double> edges, const panel_function<double>& f, double x) {
  return value_on(edges, f, panel_at(edges, x), x);
}

}  // namespace ruin::detail::steps
