#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/convolution/claim_tail.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <complete_law Law>
claim_tail erase_tail(const Law& claims, double unit) {
  const std::vector<double> points = claims.breakpoints();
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
  for (const atom<double>& each : atoms_of(claims)) {
    if (each.position > 0) tail.atoms.push_back({each.position / unit, each.mass});
  }
  return tail;
}

template <complete_law Law>
claim_tail erase_tail(const Law& claims) {
  double unit = typical_amount(claims);
  const std::vector<double> points = claims.breakpoints();
  // With a kink as the unit, the grid's powers of two fall on it and on its echoes.
  const auto kink = std::ranges::lower_bound(points, unit / 8);
  if (kink != points.end() && *kink <= unit * 1024) unit = std::ldexp(*kink, std::ilogb(unit / *kink));
  return erase_tail(claims, unit);
}

}  // namespace ruin::detail
