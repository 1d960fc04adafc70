// The sums that one capital needs from its paths, and the regression that turns them into an estimate.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/numerics/exact_sum.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/simulation/detail/design.hpp>

namespace ruin::detail {

/// With L the likelihood ratio, Z the estimator and W the control.
struct alignas(64) path_values {
  per_lane<double> residual{};  ///< L (Z - W) / scale.
  per_lane<double> control{};   ///< L W / E W, or 0.
  per_lane<double> ratio{};     ///< L.
};

class moments {
 public:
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
  [[nodiscard]] estimate<double> probability(const capital_design& target) const {
    const auto n = static_cast<double>(paths_);
    const auto mean = [&](term k) { return sums_[k].value() / n; };
    const double y = mean(sum_y), w = mean(sum_w), l = mean(sum_l);
    const double yy = mean(sum_yy) - y * y, yl = mean(sum_yl) - y * l, ll = mean(sum_ll) - l * l;
    const double ww = mean(sum_ww) - w * w, wl = mean(sum_wl) - w * l;
    if (!is_finite(yy + ww)) fail_to_converge("simulation", "the mean of the paths", y * target.scale, infinity());

    // Regress on the ratio, then on what the control adds to it. Few paths cannot bear a fit.
    const bool fit = paths_ >= 64;
    const bool fit_ratio = fit && ll > 1e-12;
    const double y_on_l = fit_ratio ? yl / ll : 0;
    const double w_on_l = fit_ratio ? wl / ll : 0;
    const double w_left = ww - w_on_l * wl;
    const double yw_left = mean(sum_yw) - y * w - y_on_l * wl;
    const bool controlled = target.control_mean.value > 0;
    const double y_on_w = fit && controlled && w_left > 1e-12 * (1 + ww) ? yw_left / w_left : 0;
    const double w_gap = controlled ? w - w_on_l * l : 0;

    const double formula = target.control_mean.value;
    const double value = std::clamp(formula + target.scale * (y - y_on_l * l - y_on_w * w_gap), 0.0, 1.0);
    const double variance = std::max(yy - y_on_l * yl - y_on_w * yw_left, 0.0) + 1e-15 * mean(sum_yy);
    // A variance that rests on few paths is too small just when the mean is, so it gets an allowance.
    // The root is twice the standard error's own relative error; the other term is for the skew.
    const double allowance = 1 + std::sqrt(concentration()) + 4 * concentration();
    double error = target.scale * std::sqrt(variance / (n - (fit ? 3 : 1))) * allowance;
    // Where a handful of paths make up the value, as far out in a light tail, it can be short by any factor. Then, as
    // where all paths gave 0 or all gave 1, they show only that what they missed is rare.
    const bool unanimous = value == 0 || value > 1 - 1e-9;
    if (unanimous || error > value) error = std::max(error, 1 / n);
    if (value < 1e-150 * target.scale) error = std::max(error, value);  // The squares have underflowed.
    if (controlled) {
      error += std::abs(formula + y_on_w * target.scale) * (target.control_mean.error / formula);
      // A control far from its known mean shows that the paths have missed part of what matters.
      if (w * w * n > 36 * ww) error += std::abs(w) * std::max(value, std::min(formula, 1.0));
    }
    return {value, error + value * (1e-10 + target.blur * (1 - std::log(std::max(value, 1e-300))))};
  }

 private:
  /// The kurtosis over the number of paths: about one over the number of them that make up the variance.
  [[nodiscard]] double concentration() const {
    const auto n = static_cast<double>(paths_);
    const double m1 = sums_[sum_y].value() / n, m2 = sums_[sum_yy].value() / n, m4 = sums_[sum_yyyy].value() / n;
    // Fourth powers overflow where the tail alone says nothing of the probability; the effective sample size stands in.
    if (!is_finite(m4)) return lesser(m2 / m1 / m1 / n, 1);
    const double variance = m2 - m1 * m1;
    const double fourth = m4 - m1 * (4 * sums_[sum_yyy].value() / n - m1 * (6 * m2 - 3 * m1 * m1)) - 1e-14 * m4;
    return fourth <= 0 || variance <= 0 ? 0 : lesser(fourth / variance / variance / n, 1);
  }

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

  std::array<exact_sum, terms> sums_{};
  std::int64_t paths_ = 0;
};

}  // namespace ruin::detail
