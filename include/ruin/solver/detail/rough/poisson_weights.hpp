#pragma once

#include <cmath>
#include <vector>

namespace ruin::detail {

/// The chances of 0, 1, 2, ... events, until those of all the others add up to at most `neglected`. The mean is below
/// 700.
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
