// The integral of psi over all capitals, which is the mean of the worst loss M, from its series on panels. Galerkin's
// method keeps each panel's mean far better than its values, so that needs no fine grid. Past a far edge psi is taken
// to follow one large claim's shape.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <ruin/solver/detail/problem/far_shape.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// Relative to the largest mean. Those means shift a formula whose own error is far larger.
inline constexpr double mean_tolerance = 1e-6;

/// A miss of that tolerance goes into the formula's error, unless it is gross.
inline void check_mean_error(const estimate<double>& found, double unit) {
  constexpr double gross = 1e-2;
  if (found.error <= gross * std::max(found.value, unit)) return;
  fail_to_converge("second_order", "the mean of the worst loss", found.value, found.error);
}

template <on_demand = void>
class panel_area {
 public:
  /// Where psi is first taken to have its far shape, if it is about `weight` times that, past a `bulk` of amounts.
  panel_area(std::function<double(double)> shape, double weight, double bulk) : shape_(std::move(shape)) {
    double range = std::ldexp(4 * stretch, std::ilogb(1 + bulk));
    while (range < farthest && weight * shape_(range / stretch) > mean_tolerance / 4) range *= 4;
    move_to(range);
  }

  /// A power of two, so that it is an edge of any grid that reaches it.
  [[nodiscard]] double range() const { return range_; }

  /// False if it can go no further.
  bool go_further() {
    if (range_ >= farthest) return false;
    move_to(range_ * std::max(stretch, std::ldexp(1.0, std::ilogb(range_) / 2)));
    return true;
  }

  /// `psi` has `stride` series a panel, of which the first is read. The error is that of the far part alone.
  [[nodiscard]] estimate<double> of(std::span<const double> edges, std::span<const series<double>> psi,
                                    std::size_t stride = 1) const {
    double sum = 0, sooner = 0, whole = 0;
    for (std::size_t p = 0; edges[p] < range_; ++p) {
      if (edges[p] < 0) continue;
      const series<double>& own = psi[p * stride];
      sum += own[0] * (edges[p + 1] - edges[p]);
      if (edges[p + 1] <= range_ / stretch) sooner = sum + own.end(1) * excess_sooner_;
      whole = sum + own.end(1) * excess_;
    }
    return {whole, slowness_ * std::abs(whole - sooner)};
  }

 private:
  static constexpr double stretch = 16, farthest = 0x1p400;

  void move_to(double range) {
    range_ = std::min(range, farthest);
    excess_ = mean_excess_of_shape(shape_, range_);
    excess_sooner_ = mean_excess_of_shape(shape_, range_ / stretch);
    const double far = excess_ * shape_(range_), near = excess_sooner_ * shape_(range_ / stretch);
    // The check sees one stretch of the far part, which is a small share of it if the tail's index is near 1.
    slowness_ = far > 0 ? std::max(1.0, far / (near - far)) : 1;
  }

  std::function<double(double)> shape_;
  double range_ = 0, excess_ = 0, excess_sooner_ = 0, slowness_ = 1;
};

}  // namespace ruin::detail
