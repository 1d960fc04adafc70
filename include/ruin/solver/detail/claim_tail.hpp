// The claims' law with its type erased, in units of a typical claim, so that a grid is the same in any currency.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct claim_tail {
  double unit = 1;
  std::function<void(std::span<double>)> survivals;
  std::function<double(double)> survival;
  std::function<double(double)> stop_loss;
  std::vector<double> kinks{};  ///< Positive, in increasing order.
  bool heavy = false;
};

template <complete_law Law>
claim_tail erase_tail(const Law& claims) {
  double unit = typical_amount(claims);
  const std::vector<double> points = claims.breakpoints();
  // With a kink as the unit, the grid's powers of two fall on it and on its echoes.
  const auto kink = std::ranges::lower_bound(points, unit / 8);
  if (kink != points.end() && *kink <= unit * 1024) unit = std::ldexp(*kink, std::ilogb(unit / *kink));
  claim_tail tail{unit,
                  [claims, unit](std::span<double> x) {
                    for (double& each : x) each *= unit;
                    survivals(claims, x);
                  },
                  [claims, unit](double x) { return claims.survival(x * unit); },
                  [claims, unit](double x) { return claims.stop_loss(x * unit) / unit; }};
  for (const double point : points) {
    if (point > 0) tail.kinks.push_back(point / unit);
  }
  tail.heavy = long_tailed<Law> || dominatedly_varying<Law>;
  return tail;
}

}  // namespace ruin::detail
