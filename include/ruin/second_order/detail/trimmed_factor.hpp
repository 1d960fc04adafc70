#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/any_law.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The random walk of discounts takes bounded steps. So a factor with no bound is cut off where nothing is left of its
/// law, or of its moment.
class trimmed_factor {
 public:
  using tail_class = tail::unclassified;

  /// The part that is lost, of a period's moment.
  static constexpr double lost = 1e-13;

  /// `moment` is E factor^power.
  trimmed_factor(any_law<> factor, double power, double moment) : factor_(std::move(factor)), ends_(factor_.support()) {
    if (ends_.lower == 0) {
      ends_.lower = factor_.quantile(lost);
      below_ = factor_.cdf(ends_.lower);
    }
    for (double hazard = 32; !is_finite(ends_.upper); hazard *= 1.1) {
      const double x = factor_.inverse_hazard(hazard);
      check(x < 1e280, "second_order", "the discount factor's far quantile", x, "be below 1e280: use ruin::solver");
      if (power * std::log(x) - hazard < std::log(moment) + std::log(lost / 16)) ends_.upper = x;
    }
  }

  [[nodiscard]] bounds<double> support() const { return ends_; }
  [[nodiscard]] double survival(double x) const {
    return std::min((factor_.survival(x) - above()) / (1 - below_ - above()), 1.0);
  }
  [[nodiscard]] double cdf(double x) const { return std::min((factor_.cdf(x) - below_) / (1 - below_ - above()), 1.0); }

  [[nodiscard]] std::vector<double> breakpoints() const {
    std::vector<double> points = factor_.breakpoints();
    std::erase_if(points, [this](double x) { return x < ends_.lower || x > ends_.upper; });
    return points;
  }

 private:
  [[nodiscard]] double above() const { return factor_.survival(ends_.upper); }

  any_law<> factor_;
  bounds<double> ends_;
  double below_ = 0;
};

}  // namespace ruin::detail
