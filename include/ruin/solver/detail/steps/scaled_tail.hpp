// Laws that the steps derive from those of the model, and how far a tail reaches.
#pragma once

#include <algorithm>
#include <functional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// The logarithm of a positive variable.
struct logarithm_law {
  using tail_class = tail::unclassified;
  any_law<> of;

  [[nodiscard]] bounds<double> support() const { return {-infinity(), infinity()}; }
  [[nodiscard]] double survival(double t) const { return of.survival(std::exp(t)); }
  [[nodiscard]] double cdf(double t) const { return of.cdf(std::exp(t)); }
  [[nodiscard]] std::vector<double> breakpoints() const {
    std::vector<double> points = of.breakpoints();
    for (double& point : points) point = std::log(point);
    return points;
  }
};

/// A law's atoms without the rest of it.
struct atomic_part {
  using tail_class = tail::unclassified;
  atom_masses<double> masses;
  std::vector<double> positions;

  [[nodiscard]] double survival(double x) const { return std::min(masses.above(x), 1.0); }
  [[nodiscard]] std::vector<double> breakpoints() const { return positions; }
};

/// Past this the tail is at most `negligible`.
template <on_demand = void>
double reach_of(const claim_tail& tail, double negligible) {
  if (tail.survival(0) <= negligible) return 0;
  const double reach =
      positive_crossing([&](double x) { return tail.survival(x) > negligible ? -1.0 : 1.0; }, 1.0, 1e-3);
  return std::min(reach, 1e300);
}

}  // namespace ruin::detail::steps
