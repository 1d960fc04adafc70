// A solve on panels, and which of them hold its error up.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/panels/grid.hpp>
#include <ruin/solver/detail/panels/kink_fronts.hpp>
#include <ruin/solver/detail/panels/trial.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// psi on [0, range], in the problem's unit.
struct panel_curve {
  std::vector<double> edges;
  trial found;
  double range = 0;

  /// At a tie with an edge it is the panel on the right, since psi is a tail.
  [[nodiscard]] std::size_t panel_of(double x) const {
    const double past = std::min(x, range) * (1 + 2 * same_amount);
    return static_cast<std::size_t>(std::ranges::upper_bound(edges, past) - edges.begin()) - 1;
  }

  /// For a start by the given weights of the states. Past the range, psi is only known to be smaller.
  [[nodiscard]] estimate<double> at(double x, std::span<const double> weights) const {
    const std::size_t p = panel_of(x);
    const double z = 2 * (std::max(std::min(x, range) - edges[p], 0.0) / (edges[p + 1] - edges[p])) - 1;
    estimate<double> sum;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] == 0) continue;
      sum.value += weights[i] * legendre::value(found.psi[p * weights.size() + i].plane[0], z);
      sum.error += weights[i] * found.errors[p * weights.size() + i].total();
    }
    if (x > range) return {0, std::abs(sum.value) + sum.error};
    return {std::clamp(sum.value, 0.0, 1.0), sum.error};
  }
};

template <on_demand = void>
struct panel_review {
  const panel_curve& curve;
  const curve_request& request;
  double floor;

  /// The least that psi is on a panel, for one state. A state far safer than another is held to the other's scale. Past
  /// the range, only the effect inside it counts.
  [[nodiscard]] double level(std::size_t panel, std::size_t state) const {
    const series<double>* psi = &curve.found.psi[std::min(panel, curve.panel_of(curve.range)) * states()];
    double highest = 0;
    for (std::size_t i = 0; i < states(); ++i) highest = std::max(highest, psi[i].end(1));
    return std::max({psi[state].end(1), 1e-4 * highest, floor});
  }

  /// The panels up to `reach` whose last terms pass `share` of the tolerance. One that holds no capital is felt only
  /// through means over the length `felt`.
  [[nodiscard]] panel_cuts rough(double share, double felt = 0, double reach = infinity()) const {
    std::vector<bool> asked(curve.edges.size(), request.points.empty());
    for (const double x : request.points) asked[curve.panel_of(x)] = true;
    panel_cuts cuts;
    for (std::size_t s = 0; s < curve.found.errors.size() && curve.edges[s / states()] < reach; ++s) {
      const std::size_t p = s / states();
      const double last_terms = sup_norm(curve.found.psi[s], coarse_terms) - 4 * curve.found.errors[s].rounding;
      const double slack = asked[p] ? 1 : std::max(1.0, felt / width(p));
      if (last_terms > slack * share * request.tolerance * level(p, s % states())) {
        cuts.emplace(p, rough_end_of(curve.found.psi[s]));
      }
    }
    return cuts;
  }

  /// A losing book's front has crossed the panels where ruin is by now likely. They look smooth, but have bent it.
  /// Adds the widest of them.
  void add_crossed(panel_cuts& cuts) const {
    const std::size_t last = curve.panel_of(request.top());
    std::size_t crossed = 0;
    double widest = 0;
    while (crossed <= last && curve.at(curve.edges[crossed], request.weights).value > 0.1) {
      widest = std::max(widest, width(crossed++));
    }
    for (std::size_t p = 0; p < crossed && widest > 32; ++p) {
      if (width(p) > widest / 3) cuts.emplace(p, rough_end::neither);
    }
  }

  /// Likewise for the fronts of kinks, which show as unresolved waves in the transforms.
  void add_wavy(const kink_fronts& fronts, std::size_t half_periods, panel_cuts& cuts) const {
    constexpr double cancelled = 1e3;  // Most of what the transforms miss is gone by the horizon.
    for (std::size_t p = 0; p + 2 < curve.edges.size() && curve.edges[p] < fronts.reach(); ++p) {
      if (curve.found.layers[p] > cancelled * request.tolerance * level(p, 0) &&
          fronts.too_wide({curve.edges[p], curve.edges[p + 1]}, half_periods)) {
        cuts.emplace(p, rough_end::neither);
      }
    }
  }

  /// psi on the last panel but one, over its level at the end of the range.
  [[nodiscard]] double far_end() const {
    const std::size_t p = curve.edges.size() - 3;
    double far = 0;
    for (std::size_t i = 0; i < states(); ++i) {
      far = std::max(far, std::abs(curve.found.psi[p * states() + i].end(-1)) / level(curve.panel_of(curve.range), i));
    }
    return far;
  }

 private:
  [[nodiscard]] std::size_t states() const { return request.weights.size(); }
  [[nodiscard]] double width(std::size_t p) const { return curve.edges[p + 1] - curve.edges[p]; }
};

}  // namespace ruin::detail
