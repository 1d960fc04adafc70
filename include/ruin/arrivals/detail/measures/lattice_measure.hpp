// Equal atoms at equal gaps, which fixed waits give at once and waits on a lattice in the long run.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/core/real.hpp>

namespace ruin::detail {

inline constexpr std::size_t most_listed_times = 200'000;

/// An atom that misses the end by rounding alone, as 3 * 0.1 misses 0.3, is at the end.
template <real Real>
Real with_rounding(const Real& end) {
  return end + end * (4 * epsilon<Real>());
}

/// Adds atoms of one mass at origin + span, origin + 2 span, ... up to the end. Past `most_listed_times`, all but the
/// last are spread over the half span on either side, which moves a falling function's integral by under half an atom.
template <real Real>
void add_lattice(measure_parts<Real>& parts, const Real& origin, const Real& span, const Real& mass, const Real& end) {
  using std::floor;
  // Far out, the allowance for rounding would cover whole spans.
  const Real count = floor((std::min<Real>(with_rounding(end), end + span / 2) - origin) / span);
  const auto add = [&](const Real& n) { parts.atoms.push_back({std::min<Real>(origin + n * span, end), mass}); };
  Real listed = 0;
  while (listed < count && (parts.atoms.size() < most_listed_times || count - listed < 2)) add(listed += 1);
  if (listed < count) {
    parts.edges = {origin + (listed + 0.5) * span};
    add_growing_edges(parts.edges, std::min<Real>(origin + (count - 0.5) * span, end));
    parts.density = [rate = Real(mass / span)](std::size_t, const Real&) { return rate; };
    parts.relative_error += mass / (2 * (parts.mass + listed * mass));
    add(count);
  }
  if (count > 0) parts.mass += count * mass;
}

}  // namespace ruin::detail
