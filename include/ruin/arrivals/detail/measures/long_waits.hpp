// How late claims can come. Negative interest makes a late claim a large one, so the far tail of the waits matters.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class long_waits {
 public:
  explicit long_waits(any_law<> waits) : waits_(std::move(waits)), cuts_(waits_.breakpoints()) {
    const double halved = waits_.log_survival(0) - 1;
    typical_ = positive_crossing([&](double t) { return waits_.log_survival(t) <= halved ? 1.0 : -1.0; }, 1.0, 0.25);
    typical_ = std::clamp(typical_, 1e-200, 1e200);
  }

  /// The rate at which the tail falls, as far out as the law can say. E e^(s wait) is finite for every smaller s.
  [[nodiscard]] double decay_rate() const {
    if (is_finite(longest())) return infinity();
    if (far_tail_of(waits_).heavy) return 0;
    double rate = infinity(), hazard = -waits_.log_survival(typical_);
    for (double t = typical_; t < 1e100 * typical_; t *= 2) {
      const double further = -waits_.log_survival(2 * t);
      if (!is_finite(further)) break;
      rate = (further - hazard) / t;
      hazard = further;
    }
    return rate;
  }

  /// E e^(s min(wait, cap)) - 1. With no cap, s must be below the rate of decay.
  [[nodiscard]] estimate<double> excess_moment(double s, double cap = infinity()) const {
    constexpr double vanished = -745, overflowing = 600;
    const auto exponent = [&](double t) { return s * t + waits_.log_survival(t); };
    auto sum = scalar_panel_sum<double>([&](double t) { return s * std::exp(std::min(exponent(t), overflowing)); });
    const double last = std::min({cap, longest(), 1e300});
    for (double from = 0; from < last && waits_.log_survival(from) > -infinity();) {
      const double to = std::min(last, 2 * from + typical_), height = exponent(to * (1 - 1e-9));
      if (height > overflowing) return {infinity(), 0};
      if (std::max(height, exponent(from)) > vanished) add_between_cuts(sum, from, to, cuts_);
      // Under a cap, a heavy tail can surface again.
      if (height < vanished && !is_finite(cap)) break;
      from = to;
    }
    return sum.finish();
  }

  /// The mean sum of e^(s time) over the first n claims: L + ... + L^n, with L = E e^(s wait). May be infinite.
  [[nodiscard]] estimate<double> moment(double s, double n) const {
    if (!(s < decay_rate())) return {infinity(), 0};
    const auto [excess, error] = excess_moment(s);
    const double value = excess > 0 ? (1 + excess) * std::expm1(n * std::log1p(excess)) / excess : n;
    if (!is_finite(value)) return {infinity(), 0};
    return {value, value * (n * error / (1 + excess) + 1000 * epsilon())};
  }

  /// Chernoff's bound on the logarithm of the chance that claim n comes after a time. Waits are capped there, which
  /// changes nothing and makes it serve heavy tails too.
  [[nodiscard]] double log_chance_after(double time, double n) const {
    constexpr double impossible = -750;
    if (time >= n * longest()) return impossible;
    double least = 0;
    for (double x = 1; least > impossible; x *= 1.1) {
      const double bound = n * std::log1p(excess_moment(x / time, time).value) - x;
      if (!(bound < least)) break;
      least = bound;
    }
    return least;
  }

  /// A time after which claim n comes with less than this chance.
  [[nodiscard]] double latest(double n, double chance) const {
    const auto margin = [&](double time) { return std::log(chance) - log_chance_after(time, n); };
    return positive_crossing(margin, 4 * (n + 32) * typical_, 0.1);
  }

 private:
  [[nodiscard]] double longest() const { return waits_.support().upper; }

  any_law<> waits_;
  std::vector<double> cuts_;
  double typical_ = 0;
};

}  // namespace ruin::detail
