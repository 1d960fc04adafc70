// The tail of a claim that is discounted from a uniform time. With g the interest times the horizon, it is the mean of
// S(y) over log y between log x and log x + g.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <vector>

namespace ruin::detail {

/// In the unit of the claims' tail. Copies share their quadrature rules, so they serve one thread at a time.
template <on_demand = void>
class discounted_law {
 public:
  using tail_class = tail::unclassified;

  discounted_law(const claim_tail& claims, double growth, double noise)
      : claims_(std::make_shared<const claim_tail>(claims)),
        rules_(std::make_shared<tail_rules<>>(*claims_, noise)),
        growth_(growth),
        factor_(std::exp(growth)) {}

  [[nodiscard]] double survival(double x) const {
    const double low = std::min(x, x * factor_), high = std::max(x, x * factor_);
    if (!(low > 0 && high > low)) return claims_->survival(x);
    rules_->cover(high);
    const long_gauss& gauss = long_gauss::get();
    double sum = 0, length = 0;
    for (double from = low, to = 0; from < high; from = to) {
      to = std::min(high, 2 * power_of_two_below(from));
      const rule_values rule = rules_->rule(from, to);
      for (std::size_t q = 0; q < rule_size; ++q) {
        const double step = (to - from) / (from + (to - from) * gauss.points[q]);
        sum += step * rule[q];
        length += step * gauss.weights[q];
      }
    }
    return std::clamp(sum / length, 0.0, 1.0);
  }

  [[nodiscard]] double stop_loss(double x) const {
    auto sum = scalar_panel_sum<double>(
        [&](double t) { return std::exp(-growth_ * t) * claims_->stop_loss(x * std::exp(growth_ * t)); }, 1e-13);
    sum.add(0, 1);
    return sum.finish().value;
  }

  [[nodiscard]] std::vector<double> breakpoints() const {
    std::vector<double> points = claims_->kinks;
    for (const double kink : claims_->kinks) points.push_back(kink * std::exp(-growth_));
    return points;
  }

 private:
  std::shared_ptr<const claim_tail> claims_;
  std::shared_ptr<tail_rules<>> rules_;
  double growth_;
  double factor_;
};

template <on_demand = void>
claim_tail discounted_tail(const claim_tail& claims, double growth, double noise) {
  return growth == 0 ? claims : tail_of(discounted_law<>(claims, growth, noise), 1);
}

}  // namespace ruin::detail
