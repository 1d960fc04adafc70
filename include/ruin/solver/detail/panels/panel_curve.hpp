// A solve on panels, read as a curve.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/panels/trial.hpp>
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

}  // namespace ruin::detail
