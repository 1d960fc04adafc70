// A stretch of capitals over which psi is integrated without bias: each path takes one of them at random,
//
//   integral of psi = E psi(V) / density(V).
//
// The density follows the power that psi is expected to, so the choice adds little noise.
#pragma once

#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/detail/vector/vector_math.hpp>

namespace ruin::detail {

/// The capitals origin + near * exp(t * log_ratio), for a t in [0, 1] whose density falls as exp(-t * fall).
struct stratum {
  double origin, near, log_ratio, fall;

  [[nodiscard]] double middle() const { return origin + near * std::exp(log_ratio / 2); }

  /// One over the density at the middle.
  [[nodiscard]] double width() const {
    return near * std::exp(log_ratio / 2) * log_ratio * (fall == 0 ? 1 : std::sinh(fall / 2) / (fall / 2));
  }

  /// The weights are in widths.
  template <on_demand = void>
  void draw(random_lanes<>& random, per_lane<double>& capitals, per_lane<double>& weights) const {
    random.uniforms(weights);
    if (fall != 0) vector_log(weights, {.scale = std::expm1(-fall), .shift = 1}, {.scale = -1 / fall});
    capitals = weights;
    vector_exp(capitals, {.scale = log_ratio}, {near, origin});
    vector_exp(weights, {log_ratio + fall, -(log_ratio + fall) / 2});
  }
};

}  // namespace ruin::detail
