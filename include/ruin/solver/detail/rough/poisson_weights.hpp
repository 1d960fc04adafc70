#pragma once

#include <cmath>
#include <vector>

namespace ruin::detail {

/// The weights start from e^-mean, which leaves the range of a double soon after this.
inline constexpr double most_poisson_mean = 600;

/// The chances of 0, 1, 2, ... events, until those of all the others add up to at most `neglected`.
inline std::vector<double> poisson_weights(double mean, double neglected) {
  std::vector<double> weights{std::exp(-mean)};
  for (;;) {
    const auto n = static_cast<double>(weights.size());
    const double next = weights.back() * mean / n;
    // Past the mean the rest is below a geometric series.
    if (n > mean && next <= neglected * (1 - mean / (n + 1))) return weights;
    weights.push_back(next);
  }
}

}  // namespace ruin::detail
