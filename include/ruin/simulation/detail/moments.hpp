// The sums that one capital needs from its paths, and the regression that turns them into an estimate.
//
// A path gives its estimator Z, its control W, whose mean E W is known, and its likelihood ratio L. With
//
//   y = L (Z - W - offset) / scale,   w = L W / E W - 1,   l = L - 1,
//
// w and l have mean 0, so for any b and c
//
//   psi = E W + offset + scale E[y - b l - c (w - d l)].   (1)
//
// Least squares picks them to leave the least variance: b for y on l, d for w on l, and c for y on what is left of w.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/exact_sum.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/simulation/detail/capital_design.hpp>
#include <ruin/simulation/detail/limits.hpp>

namespace ruin::detail {

/// One batch of paths.
struct alignas(64) path_values {
  per_lane<double> residual{};  ///< L (Z - W - offset) / scale.
  per_lane<double> control{};   ///< L W / E W, or 0.
  per_lane<double> ratio{};     ///< L.
};

/// A greater error leaves not even the first digit, and the paths that set it are too few to trust.
inline bool is_resolved(const estimate<double>& found) { return found.error <= 0.25 * found.value; }

class moments {
 public:
  template <on_demand = void>
  void add(const path_values& values, std::size_t paths) {
    std::array<double, terms> totals{};
    vectorised([v = &values, out = totals.data(), count = static_cast<double>(paths)] {
      constexpr per_lane<double> position{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
      std::array<per_lane<double>, terms> products;
      for_lanes([&](std::size_t lane) {
        const bool used = position[lane] < count;
        const double y = select(used, v->residual[lane], 0);
        const double w = select(used, v->control[lane] - 1, 0);
        const double l = select(used, v->ratio[lane] - 1, 0);
        products[sum_y][lane] = y;
        products[sum_w][lane] = w;
        products[sum_l][lane] = l;
        products[sum_yy][lane] = y * y;
        products[sum_yw][lane] = y * w;
        products[sum_yl][lane] = y * l;
        products[sum_ww][lane] = w * w;
        products[sum_wl][lane] = w * l;
        products[sum_ll][lane] = l * l;
        products[sum_yyy][lane] = y * y * y;
        products[sum_yyyy][lane] = y * y * (y * y);
      });
      for (std::size_t k = 0; k < terms; ++k) {
        per_lane<double>& p = products[k];
        for_lanes<8>([&](std::size_t lane) { p[lane] += p[lane + 8]; });
        out[k] = ((p[0] + p[1]) + (p[2] + p[3])) + ((p[4] + p[5]) + (p[6] + p[7]));
      }
    });
    for (std::size_t k = 0; k < terms; ++k) sums_[k].add(totals[k]);
    paths_ += static_cast<std::int64_t>(paths);
  }

  void merge(const moments& other) {
    for (std::size_t k = 0; k < terms; ++k) sums_[k].merge(other.sums_[k]);
    paths_ += other.paths_;
  }

  template <std::invocable<std::int64_t&> Visitor>
  void each_integer(Visitor& visit) {
    visit(paths_);
    for (exact_sum& sum : sums_) sum.each_integer(visit);
  }

  [[nodiscard]] std::int64_t paths() const { return paths_; }

  /// The probability and its standard error.
  [[nodiscard]] RUIN_DETAIL_COLD estimate<double> probability(const capital_design& target) const {
    const regression fit = regress(target);
    const double value = std::clamp(target.control_mean.value + target.offset + target.scale * fit.mean, 0.0, 1.0);
    const double error = std::min(std::hypot(sampling_error(fit, value, target), target.guard.unseen(count())) +
                                      control_error(fit, value, target),
                                  std::max(value, target.guard.upper_bound));
    // A bias counts once for each power of e in the probability.
    return {value, error + value * (kernel_error + target.bias * (1 - std::log(std::max(value, 1e-300))))};
  }

 private:
  /// In the order of the stored format.
  enum term : std::size_t {
    sum_y,
    sum_w,
    sum_l,
    sum_yy,
    sum_yw,
    sum_yl,
    sum_ww,
    sum_wl,
    sum_ll,
    sum_yyy,
    sum_yyyy,
    terms
  };

  /// The bracket in (1).
  struct regression {
    double mean;
    double variance_of_mean;
    double y_on_w;  ///< c.
  };

  [[nodiscard]] double count() const { return static_cast<double>(paths_); }
  [[nodiscard]] RUIN_DETAIL_NOT_INLINED double mean(term k) const { return sums_[k].value() / count(); }
  [[nodiscard]] double covariance(term product, term a, term b) const { return mean(product) - mean(a) * mean(b); }

  [[nodiscard]] regression regress(const capital_design& target) const {
    constexpr std::int64_t fewest_fitted = 64;  // With fewer paths, fitted coefficients add more error than they take.
    constexpr double least_variance = 1e-12;    // A regressor with less is constant but for rounding.
    constexpr double cancellation = 1e-15;      // The part of the mean square of y that the subtractions can lose.

    const double yy = covariance(sum_yy, sum_y, sum_y), yw = covariance(sum_yw, sum_y, sum_w),
                 yl = covariance(sum_yl, sum_y, sum_l);
    const double ww = covariance(sum_ww, sum_w, sum_w), wl = covariance(sum_wl, sum_w, sum_l),
                 ll = covariance(sum_ll, sum_l, sum_l);
    if (!is_finite(yy + ww))
      fail_to_converge("simulation", "the mean of the paths", mean(sum_y) * target.scale, infinity());

    const bool fitted = paths_ >= fewest_fitted, controlled = target.control_mean.value > 0;
    const bool ratio_varies = fitted && ll > least_variance;
    const double y_on_l = ratio_varies ? yl / ll : 0, w_on_l = ratio_varies ? wl / ll : 0;
    const double ww_left = ww - w_on_l * wl, yw_left = yw - y_on_l * wl;
    const double y_on_w = fitted && controlled && ww_left > least_variance * (1 + ww) ? yw_left / ww_left : 0;
    const double w_left = controlled ? mean(sum_w) - w_on_l * mean(sum_l) : 0;
    const double variance = std::max(yy - y_on_l * yl - y_on_w * yw_left, 0.0) + cancellation * mean(sum_yy);
    const double degrees_of_freedom = count() - (fitted ? 3 : 1);
    return {mean(sum_y) - y_on_l * mean(sum_l) - y_on_w * w_left,
            target.guard.variance(variance, count()) / degrees_of_freedom, y_on_w};
  }

  /// A variance that rests on few paths is too small just when the mean is. So with k = kurtosis / paths,
  ///
  ///   error = scale sqrt(variance of the mean) (1 + sqrt(k) + 4 k).
  ///
  /// The root is twice the standard error's own relative error, and the last term is for the skew.
  [[nodiscard]] double sampling_error(const regression& fit, double value, const capital_design& target) const {
    constexpr double skew_allowance = 4;
    constexpr double all_but_certain = 1 - 1e-9;  // 1, but for the kernels' rounding.
    constexpr double least_squared = 1e-150;      // The square of a smaller y underflows.

    constexpr double failed_spread = 15, few_paths = 0.15, short_by = 4;

    const double k = concentration(), scale = target.scale;
    double error = scale * std::sqrt(fit.variance_of_mean) * (1 + std::sqrt(k) + skew_allowance * k);
    // Where a handful of paths make up the value, as far out in a light tail, it can be short by any factor. Then, as
    // where all paths gave 0 or all gave 1, they show only that what they missed is rare.
    if (value == 0 || value > all_but_certain || error > value) error = std::max(error, 1 / count());
    // Tilts that leave this much, to so few paths, have missed the way to ruin, and then the value is likely short by a
    // factor.
    if (target.guard.pilot_paths > 0 && k > few_paths &&
        error > value * std::max(0.2, failed_spread / std::sqrt(count()))) {
      error = std::max(error, std::min(short_by * value, 1 / count()));
    }
    return value < least_squared * scale ? std::max(error, value) : error;
  }

  /// The error of E W, by the derivative of (1) in it. And a control far from its known mean shows that the paths have
  /// missed part of what matters, so that part is added.
  [[nodiscard]] double control_error(const regression& fit, double value, const capital_design& target) const {
    constexpr double far = 6;  // In standard errors: by chance, once in 5e8 runs.
    const double formula = target.control_mean.value, w = mean(sum_w);
    if (!(formula > 0)) return 0;
    const bool missed = w * w * count() > far * far * covariance(sum_ww, sum_w, sum_w);
    return std::abs(formula + fit.y_on_w * target.scale) * (target.control_mean.error / formula) +
           (missed ? std::abs(w) * std::max(value, std::min(formula, 1.0)) : 0);
  }

  /// The kurtosis over the number of paths: about one over the number of them that make up the variance.
  [[nodiscard]] double concentration() const {
    constexpr double cancellation = 1e-14;  // The part of the mean fourth power that centring can lose.
    const double m1 = mean(sum_y), m2 = mean(sum_yy), m3 = mean(sum_yyy), m4 = mean(sum_yyyy);
    // Fourth powers overflow where the tail alone says nothing of the probability; the effective sample size stands in.
    if (!is_finite(m4)) return lesser(m2 / m1 / m1 / count(), 1);
    const double variance = m2 - m1 * m1;
    const double fourth = m4 - m1 * (4 * m3 - m1 * (6 * m2 - 3 * m1 * m1)) - cancellation * m4;
    return fourth <= 0 || variance <= 0 ? 0 : lesser(fourth / variance / variance / count(), 1);
  }

  std::array<exact_sum, terms> sums_{};
  std::int64_t paths_ = 0;
};

}  // namespace ruin::detail
