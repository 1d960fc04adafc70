// Tails in the form that the quadrature rules take, for amounts measured from an origin and in a unit.
#pragma once

#include <algorithm>
#include <functional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/convolution/claim_tail.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// Of the kinks, those that are positive count.
template <on_demand = void>
claim_tail tail_from(const std::function<double(double)>& survival, std::vector<double> kinks) {
  claim_tail tail;
  tail.survival = survival;
  tail.survivals = [survival](std::span<double> values) {
    for (double& x : values) x = survival(x);
  };
  std::erase_if(kinks, [](double x) { return !(x > 0); });
  std::ranges::sort(kinks);
  kinks.erase(std::unique(kinks.begin(), kinks.end()), kinks.end());
  tail.kinks = std::move(kinks);
  return tail;
}

/// Of (X - origin) / unit; or, for a negative unit, its tail on the other side.
template <on_demand = void>
claim_tail scaled_tail(const any_law<>& law, double origin, double unit) {
  std::vector<double> kinks = law.breakpoints();
  for (double& point : kinks) point = (point - origin) / unit;
  if (unit < 0) return tail_from([=](double x) { return law.cdf(origin + x * unit); }, kinks);
  claim_tail tail = tail_from([=](double x) { return law.survival(origin + x * unit); }, kinks);
  if (origin >= 0) {
    tail.survivals = [=](std::span<double> values) {
      for (double& x : values) x = origin + x * unit;
      survivals(law, values);
    };
  }
  tail.offset = std::abs(origin / unit);
  return tail;
}

/// Past this the tail is at most `negligible`.
template <on_demand = void>
double reach_of(const claim_tail& tail, double negligible) {
  if (tail.survival(0) <= negligible) return 0;
  const double reach =
      positive_crossing([&](double x) { return tail.survival(x) > negligible ? -1.0 : 1.0; }, 1.0, 1e-3);
  return std::min(reach, 1e300);
}

}  // namespace ruin::detail::steps
