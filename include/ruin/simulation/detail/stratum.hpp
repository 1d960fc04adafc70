// A stretch of capitals over which psi is integrated without bias: each path takes one of them at random,
//
//   integral of psi = E psi(V) / density(V).
//
// The density follows the power that psi is expected to, so the choice adds little noise.
#pragma once

#include <cmath>

namespace ruin::detail {

/// The capitals origin + near * exp(t * log_ratio), for a t in [0, 1] whose density falls as exp(-t * fall).
struct stratum {
  double origin, near, log_ratio, fall;

  [[nodiscard]] double middle() const { return origin + near * std::exp(log_ratio / 2); }

  /// One over the density at the middle.
  [[nodiscard]] double width() const {
    return near * std::exp(log_ratio / 2) * log_ratio * (fall == 0 ? 1 : std::sinh(fall / 2) / (fall / 2));
  }
};

}  // namespace ruin::detail
