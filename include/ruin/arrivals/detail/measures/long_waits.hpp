// How late claims can come. Negative interest makes a late claim a large one, so the far tail of the waits matters.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/checked_law.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class long_waits {
 public:
  template <complete_law Law>
  explicit long_waits(const Law& waits)
      : log_survival_([waits](double t) { return static_cast<double>(waits.log_survival(real_of<Law>(t))); }),
        longest_(static_cast<double>(waits.support().upper)),
        heavy_(long_tailed<Law> || dominatedly_varying<Law>) {
    for (const auto& point : waits.breakpoints()) cuts_.push_back(static_cast<double>(point));
    const double halved = log_survival_(0) - 1;
    typical_ = positive_crossing([&](double t) { return log_survival_(t) <= halved ? 1.0 : -1.0; }, 1.0, 0.25);
    typical_ = std::clamp(typical_, 1e-200, 1e200);
  }

  /// The rate at which the tail falls, as far out as the law can say. E e^(s wait) is finite for every smaller s.
  [[nodiscard]] double decay_rate() const {
    if (is_finite(longest_)) return infinity();
    if (heavy_) return 0;
    double rate = infinity(), hazard = -log_survival_(typical_);
    for (double t = typical_; t < 1e100 * typical_; t *= 2) {
      const double further = -log_survival_(2 * t);
      if (!is_finite(further)) break;
      rate = (further - hazard) / t, hazard = further;
    }
    return rate;
  }

  /// E e^(s min(wait, cap)) - 1. With no cap, s must be below the rate of decay.
  [[nodiscard]] estimate<double> excess_moment(double s, double cap = infinity()) const {
    constexpr double vanished = -745, overflowing = 600;
    const auto exponent = [&](double t) { return s * t + log_survival_(t); };
    auto sum = scalar_panel_sum<double>([&](double t) { return s * std::exp(std::min(exponent(t), overflowing)); });
    const double last = std::min({cap, longest_, 1e300});
    for (double from = 0; from < last && log_survival_(from) > -infinity();) {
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
    if (time >= n * longest_) return impossible;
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
  std::function<double(double)> log_survival_;
  std::vector<double> cuts_;
  double longest_;
  bool heavy_;
  double typical_ = 0;
};

}  // namespace ruin::detail
