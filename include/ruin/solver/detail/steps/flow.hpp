// How the flow of motion.hpp carries one panel across another. It stands for premium and interest during a
// wait, for a discount factor (c = 0, t its logarithm) and for a negative claim (r = 0, t its size).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/core/real.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/panel_pairs.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <ruin/solver/detail/problem/motion.hpp>

namespace ruin::detail::steps {

/// Row j is the mean over the target of P_n(u) times P_j where u has moved to, as far as that lies in the source. The
/// last row is the same for the rate at which the source is left.
using flow_rows = source_rows;
inline constexpr std::size_t exit_row = panel_terms;

/// The first rows, for two parts that map on each other, each in fractions of its panel.
RUIN_DETAIL_INLINE void set_overlap(flow_rows& rows, legendre::interval target, legendre::interval source,
                                    const gauss_rule<panel_terms>& gauss) {
  constexpr std::size_t both = 2 * panel_terms;
  std::array<double, both> z;
  std::array<std::array<double, both>, panel_terms> basis;
  const double share = std::max(target.to - target.from, 0.0);
  for_lanes<panel_terms>([&](std::size_t g) {
    z[g] = 2 * (target.from + share * gauss.points[g]) - 1;
    z[panel_terms + g] = 2 * (source.from + (source.to - source.from) * gauss.points[g]) - 1;
    basis[0][g] = 1;
    basis[0][panel_terms + g] = share * gauss.weights[g];
  });
  for_lanes<both>([&](std::size_t g) { basis[1][g] = z[g] * basis[0][g]; });
  RUIN_DETAIL_UNROLLED
  for (std::size_t n = 1; n + 1 < panel_terms; ++n) {
    const double ratio = static_cast<double>(n) / static_cast<double>(n + 1);
    for_lanes<both>(
        [&](std::size_t g) { basis[n + 1][g] = (1 + ratio) * z[g] * basis[n][g] - ratio * basis[n - 1][g]; });
  }
  series_map by_node;
  for (std::size_t n = 0; n < panel_terms; ++n) {
    for (std::size_t g = 0; g < panel_terms; ++g) by_node[g][n] = basis[n][g];
  }
  for (std::size_t j = 0; j < panel_terms; j += 2) {
    for_lanes<panel_terms>([&](std::size_t n) {
      double first = 0, second = 0;
      RUIN_DETAIL_UNROLLED
      for (std::size_t g = 0; g < panel_terms; ++g) {
        first += basis[j][panel_terms + g] * by_node[g][n];
        second += basis[j + 1][panel_terms + g] * by_node[g][n];
      }
      rows[j][n] = first;
      rows[j + 1][n] = second;
    });
  }
}

/// The part of `panel` that `other` covers, in fractions of it, once the ends of `other` have moved by the given steps.
/// The steps are added last, since far out they are below the rounding of an edge.
inline legendre::interval covered_part(legendre::interval panel, legendre::interval other, double from_step,
                                       double to_step) {
  const double width = panel.to - panel.from;
  return {std::clamp(((other.from - panel.from) + from_step) / width, 0.0, 1.0),
          std::clamp(((other.to - panel.from) + to_step) / width, 0.0, 1.0)};
}

/// Two panels, and the times between which their overlap is smooth.
struct passage {
  flow motion;
  legendre::interval target;
  legendre::interval source;
  double direction;
  std::array<double, 4> corners{};  ///< In increasing order.
  legendre::interval leaving{};     ///< While points of the target cross the source's far edge.

  passage(const flow& by, legendre::interval from, legendre::interval across, double heading)
      : motion(by), target(from), source(across), direction(heading) {
    const double entry = direction > 0 ? source.from : source.to;
    corners = {motion.time(target.from, exit(), direction), motion.time(target.to, exit(), direction),
               motion.time(target.from, entry, direction), motion.time(target.to, entry, direction)};
    leaving = {std::min(corners[0], corners[1]), std::max(corners[0], corners[1])};
    std::ranges::sort(corners);
  }

  [[nodiscard]] double exit() const { return direction > 0 ? source.to : source.from; }

  [[nodiscard]] legendre::interval on_target(double t) const { return image_in(target, source, -t); }
  [[nodiscard]] legendre::interval on_source(double t) const { return image_in(source, target, t); }

 private:
  /// A panel that has shrunk far towards the motion's centre is measured from there.
  [[nodiscard]] legendre::interval image_in(legendre::interval panel, legendre::interval moved, double t) const {
    if (motion.growth * t < -1) {
      const double centre = motion.speed / -motion.growth, shrink = std::exp(motion.growth * t);
      return covered_part(panel, {centre, centre}, (moved.from - centre) * shrink, (moved.to - centre) * shrink);
    }
    const double span = motion.span(t);
    const auto step = [&](double u) { return motion.velocity(u) == 0 ? 0 : motion.velocity(u) * span; };
    return covered_part(panel, moved, step(moved.from), step(moved.to));
  }
};

}  // namespace ruin::detail::steps
