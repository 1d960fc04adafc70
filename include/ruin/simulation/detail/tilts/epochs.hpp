// The spans of time in which the tilts take the discount for constant.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <vector>

namespace ruin::detail {

struct epoch {
  double from, to;
  double discount;  ///< Its mean.

  [[nodiscard]] double span() const { return to - from; }
};

/// Past this many times 1 / interest the discount is 5 %, and little is left to tilt.
inline constexpr double tilted_discounting = 3;

/// The time in which claims matter most: before the horizon, discounting, or premiums of `tail_scale` have made them
/// safe. Negative interest singles out as long a time, at the end.
inline double early_time(const tilt_scope& scope, double interest, double premium, double tail_scale) {
  return std::min({scope.time, 1 / std::abs(interest), premium > 0 ? tail_scale / premium : infinity()});
}

template <on_demand = void>
RUIN_DETAIL_COLD void add_epoch(std::vector<epoch>& epochs, double to, double interest) {
  const double from = epochs.empty() ? 0 : epochs.back().to, fall = interest * (to - from);
  epochs.push_back({from, to, std::exp(-interest * from) * (std::abs(fall) > 1e-9 ? -std::expm1(-fall) / fall : 1)});
}

/// At least `fewest` of equal length, after `halvings` shorter ones, and one more if the horizon outlasts the tilts.
template <on_demand = void>
RUIN_DETAIL_COLD std::vector<epoch> make_epochs(const tilt_scope& scope, double interest, double fewest, int halvings) {
  constexpr double discounting_an_epoch = 0.15, all_discounting = 12;
  // Only negative interest asks for so many. Late windows cost a search for each value, and so get fewer.
  const double most_epochs = scope.latest > 0 ? 24 : 96, time = scope.time;
  const double tilted = interest > 0 ? std::min(time, tilted_discounting / interest) : time;
  const double count = std::clamp(std::ceil(tilted * std::abs(interest) / discounting_an_epoch), fewest, most_epochs);
  std::vector<epoch> epochs;
  for (int k = halvings; k > 0; --k) add_epoch(epochs, std::ldexp(tilted / count, -k), interest);
  for (double k = 1; k <= count; ++k) add_epoch(epochs, tilted * (k / count), interest);
  if (tilted < time) add_epoch(epochs, std::min(time, all_discounting / interest), interest);
  return epochs;
}

/// For negative interest on a counted horizon: the times up to `latest`, which only long waits reach.
template <on_demand = void>
RUIN_DETAIL_COLD void add_late_epochs(std::vector<epoch>& epochs, double latest, double interest) {
  constexpr double growth_an_epoch = 0.45, most_epochs = 16;
  const double from = epochs.back().to;
  const double count = std::min(std::ceil((from - latest) * interest / growth_an_epoch), most_epochs);
  for (double k = 1; k <= count; ++k) add_epoch(epochs, from + (latest - from) * (k / count), interest);
}

/// For negative interest: runs of epochs over which the discount grows by little. One ends with the `ordinary` epochs.
template <on_demand = void>
RUIN_DETAIL_COLD std::vector<tilt_window> make_windows(const std::vector<epoch>& epochs, std::size_t ordinary,
                                                       double interest) {
  constexpr double growth_a_window = 0.5;
  std::vector<tilt_window> windows;
  for (std::size_t e = 0; e < epochs.size(); ++e) {
    if (e == 0 || e == ordinary || (windows.back().from - epochs[e].to) * interest > growth_a_window) {
      windows.push_back({.first = e, .from = epochs[e].from});
    }
    // Where growth is slow, a late epoch dwarfs all the time before it, and its start says nothing of its discount.
    if (e >= ordinary && epochs[e].span() > 2 * epochs[e].from) windows.back().first = e + 1;
    tilt_window& open = windows.back();
    open.last = e + 1;
    open.to = epochs[e].to;
    open.discount = std::exp(-interest * open.to);
  }
  return windows;
}

}  // namespace ruin::detail
