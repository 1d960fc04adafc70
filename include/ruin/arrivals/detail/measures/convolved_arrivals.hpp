// The measure of the first n claim times for any waits, from the convolutions of the random walk.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/arrivals/detail/walk/convolution.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand>
measure_parts<double> convolved_arrivals(const any_law<>& wait, std::int64_t n, double end, double time_scale,
                                         integrands kind, double faint) {
  const walk::claim_times times =
      walk::first_claim_times(wait, static_cast<std::uint64_t>(n), end, time_scale, kind == integrands::smooth, faint);
  if (!(times.error <= first_arrivals_tolerance)) {
    const double mass = mass_of(times.jumps.atoms) + times.rest(times.rest.support().upper).below;
    fail_to_converge("first_claims", "the law of the claim times", mass, mass * times.error);
  }
  measure_parts<double> parts{.relative_error = times.error};
  atom_list atoms = times.jumps.atoms;
  std::vector<walk::series> slopes;
  const bounds<double> support = times.rest.support();
  for (const walk::cumulative<>::piece& p : times.rest.pieces()) {
    if (p.level.from < support.lower || p.level.to > support.upper) continue;
    if (slopes.empty()) parts.edges.emplace_back(p.level.from);
    parts.edges.emplace_back(p.level.to);
    // Rounding would move a quadrature's points across so narrow a panel.
    const bool narrow = p.level.to - p.level.from < 1e-8 * p.level.to;
    if (narrow) times.rest.append_points<lanes>(p.level.from, p.level.to, atoms);
    slopes.push_back(narrow ? walk::series{p.level.from, p.level.to} : p.slope);
  }
  sort_by_position(atoms);
  parts.atoms = std::move(atoms);
  parts.density = [slopes = std::move(slopes)](std::size_t panel, double t) {
    return slopes[panel](t) / (slopes[panel].to - slopes[panel].from);
  };
  return parts;
}

}  // namespace ruin::detail
