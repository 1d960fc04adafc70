#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <mutex>
#include <numbers>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <ruin/solver/detail/shared/ripple_bound.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// The bound along a whole curve. It changes slowly with the capital, so one serves a stretch of them.
template <on_demand = void>
class ripple_bounds {
 public:
  ripple_bounds(claim_tail tail, const book_pace& pace, double tolerance)
      : tail_(std::move(tail)), pace_(pace), tolerance_(tolerance) {}

  [[nodiscard]] double hidden(double capital, value_and_slope psi, double in_amount,
                              double in_time = infinity()) const {
    constexpr double stretches_an_octave = 32;
    // The lower end has the larger ripple.
    const double from = std::exp2(std::floor(stretches_an_octave * std::log2(capital + 1)) / stretches_an_octave) - 1;
    const std::lock_guard lock(guard_);
    return by_stretch_.try_emplace(from, tail_, pace_, from, tolerance_).first->second.hidden(psi, in_amount, in_time);
  }

  /// For a curve on panels, which is known up to `range`.
  [[nodiscard]] double on_panels(std::span<const double> edges, double range, function_ref<double(double)> psi,
                                 double x) const {
    // The highest frequency that the fewest terms of an inversion pass, times the horizon.
    constexpr double resolved_in_time = 20 * std::numbers::pi;
    // A ripple that one panel has lost is lost to all after it.
    double widest = 0, width = 0, from = 0;
    for (std::size_t p = 0; p + 1 < edges.size() && edges[p] <= x * (1 + 2 * same_amount); ++p) {
      from = edges[p];
      width = edges[p + 1] - from;
      widest = std::max(widest, width);
    }
    const double other = x + (x - from < width / 2 && x + width / 32 < range ? width : -width) / 32, value = psi(x);
    // A series of n terms resolves about 2 n radians over its panel.
    return hidden(x, {value, (psi(std::max(other, 0.0)) - value) / (other - x)}, 2 * coarse_terms / widest,
                  is_finite(pace_.time) ? resolved_in_time / pace_.time : infinity());
  }

 private:
  claim_tail tail_;
  book_pace pace_;
  double tolerance_;
  mutable std::mutex guard_;
  mutable std::map<double, ripple_bound<>> by_stretch_;
};

}  // namespace ruin::detail
