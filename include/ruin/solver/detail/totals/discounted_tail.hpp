#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/laws/detail/convolution/claim_tail.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <span>

namespace ruin::detail {

/// The tail of a claim discounted from a uniform time, where `growth` is the interest times the horizon: the mean of
/// S(y) over log y between log x and log x + growth. It serves one thread at a time.
template <on_demand = void>
claim_tail discounted_tail(const claim_tail& tail, double growth, double noise) {
  if (growth == 0) return tail;
  const auto kept = std::make_shared<const claim_tail>(tail);
  const auto rules = std::make_shared<tail_rules<>>(*kept, noise);
  const auto survival = [kept, rules, factor = std::exp(growth)](double x) {
    const double low = std::min(x, x * factor), high = std::max(x, x * factor);
    if (!(low > 0 && high > low)) return kept->survival(x);
    rules->cover(high);
    const long_gauss& gauss = long_gauss::get();
    double sum = 0, length = 0;
    for (double from = low, to = 0; from < high; from = to) {
      to = std::min(high, 2 * power_of_two_below(from));
      const rule_values rule = rules->rule(from, to);
      for (std::size_t q = 0; q < rule_size; ++q) {
        const double step = (to - from) / (from + (to - from) * gauss.points[q]);
        sum += step * rule[q];
        length += step * gauss.weights[q];
      }
    }
    return std::max(sum / length, 0.0);
  };
  const auto survivals = [survival](std::span<double> x) { std::ranges::transform(x, x.begin(), survival); };
  const auto stop_loss = [kept, growth](double x) {
    auto sum = scalar_panel_sum<double>(
        [&](double t) { return std::exp(-growth * t) * kept->stop_loss(x * std::exp(growth * t)); }, 1e-13);
    sum.add(0, 1);
    return sum.finish().value;
  };
  claim_tail discounted{tail.unit, survivals, survival, stop_loss, tail.kinks, tail.heavy};
  for (const double kink : tail.kinks) discounted.kinks.push_back(kink * std::exp(-growth));
  std::ranges::sort(discounted.kinks);
  return discounted;
}

}  // namespace ruin::detail
