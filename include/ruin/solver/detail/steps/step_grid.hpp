// The grid of the steps. It differs from that of the sweep in two ways. It may reach below 0. And a step can carry a
// jump of psi along unsmoothed, so there are far more strong kinks than can be edges from the start: they are ranked by
// weight, and a cut takes several at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/convolution/panel_edges.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <vector>

namespace ruin::detail::steps {

template <on_demand = void>
class step_grid : public panel_edges<> {
 public:
  /// The grid covers [-depth, end], and its widths double until well past `range`.
  step_grid(double depth, double range, double end, const std::vector<kink>& known)
      : panel_edges(std::min(4 * range, last_edge), known) {
    while (-edges().front() < std::min(depth, last_edge)) {
      place(std::min(-0.5, edges().front() * (edges().front() < -64 ? 4 : 2)));
    }
    for (const double ratio : {2.0, 4.0}) place(ratio * edges().back());
    while (edges().back() < end && extend()) continue;
    std::vector<kink> first = known;
    keep_strongest(first, first_kinks);
    // The last panel stays whole, because the coarse solve leaves it out to measure the effect of the far end.
    for (const kink& each : first) {
      if (each.order <= 3 && each.position < edges()[edges().size() - 2]) insert(each.position);
    }
  }

  /// Puts an edge exactly at x, in place of one that ties with it.
  void pin(double x) {
    if (x > 0 && x < edges().back() && !insert(x)) place(x);
  }

  /// Cuts a panel at its strongest kinks, or else towards a singular end and in the middle. Returns whether it did.
  bool split(legendre::interval panel, rough_end end) {
    const auto [from, to] = panel;
    if (to == edges().back()) extend();
    // In a crowd no few kinks stand out, and one cut that halves the crowd does more for each panel that it adds.
    const std::vector<kink> cuts =
        strongest_inside(panel, kinks_inside(kinks(), panel).size() > crowd ? 1 : kinks_a_split);
    bool changed = false;
    for (const kink& each : cuts) {
      if (each.strength() >= cuts[0].strength() / 32) changed |= insert(each.position);
    }
    // A faint kink is not why a panel that spans octaves is rough.
    if (changed && (cuts[0].order <= 2 || !spans_octaves(panel))) return true;
    if (!spans_octaves(panel) && singular_at(panel, end)) {
      for (double part = 0.25; part > (from == 0 ? 1e-3 : 0.05); part /= 4) {
        changed |= insert(end == rough_end::left ? from + part * (to - from) : to - part * (to - from));
      }
    }
    return insert(middle_of(panel)) || changed;
  }

  /// Splits the panel of x again and again while it holds a crowd of kinks. False if it holds few to begin with.
  bool zoom(double x) {
    bool changed = false;
    for (int step = 0; step < most_zooms; ++step) {
      const std::size_t p = panel_at(edges(), x);
      const legendre::interval panel{edges()[p], edges()[p + 1]};
      if (kinks_inside(kinks(), panel).size() <= (step == 0 ? kinks_a_split : crowd)) break;
      changed |= split(panel, rough_end::neither);
    }
    return changed;
  }

 private:
  static constexpr int most_zooms = 4;
  static constexpr std::size_t first_kinks = 12, kinks_a_split = 4, crowd = 32;
};

}  // namespace ruin::detail::steps
