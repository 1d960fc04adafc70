#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ruin::detail {

/// The periods that are tilted, cut into spans. A factor's context is its span, and a claim's is its discount.
struct period_spans {
  std::size_t periods;
  bool growing;  ///< Where most ruin comes early, they grow by a fixed ratio.

  /// The schedule gets them through tilt_weights::numbers.
  [[nodiscard]] std::vector<double> as_numbers() const { return {static_cast<double>(periods), growing ? 1.0 : 0.0}; }

  /// The first period of span s out of `count`, which is at most `periods`.
  [[nodiscard]] std::size_t first(std::size_t s, std::size_t count) const {
    if (!growing || s == count) return s * periods / count;
    const double share = static_cast<double>(s) / static_cast<double>(count);
    return s + static_cast<std::size_t>(std::pow(static_cast<double>(periods - count + 1), share)) - 1;
  }

  /// Past the last period it is `contexts`, where draws are plain. `earlier` is that of an earlier period.
  [[nodiscard]] std::size_t context(std::size_t period, std::size_t contexts, std::size_t earlier) const {
    const std::size_t count = std::min(contexts, periods);
    if (period >= periods) return contexts;
    if (!growing) return period * count / periods;
    while (first(earlier + 1, count) <= period) ++earlier;
    return earlier;
  }
};

}  // namespace ruin::detail
