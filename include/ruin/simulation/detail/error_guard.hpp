// What is known of a probability's error before any path is drawn. A sample cannot show what it has missed.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace ruin::detail {

struct error_guard {
  struct unseen_route {
    double worth;   ///< What its paths may add to the probability.
    double chance;  ///< That one path of the run takes it.
  };

  std::vector<unseen_route> routes{};
  double pilot_paths = 0;
  double pilot_variance = 0;  ///< Of one path, in the unit of the sums.
  double ceiling = 1;         ///< The probability is below this.

  /// Routes whose chances are within a factor of two are kept as one, so that a tally stays short.
  void add(double worth, double chance) {
    constexpr double least_chance = 1e-18;
    if (!(worth > 0)) return;
    chance = std::exp2(std::floor(std::log2(std::max(chance, least_chance))));
    const auto same = std::ranges::find(routes, chance, &unseen_route::chance);
    if (same == routes.end()) return routes.push_back({worth, chance});
    same->worth += worth;
  }

  /// The worth of each route, times the chance that no path took it.
  [[nodiscard]] double unseen(double paths) const {
    double total = 0;
    for (const unseen_route& route : routes) total += route.worth * std::exp(-route.chance * paths);
    return total;
  }

  /// The sample's variance, raised where the pilot saw more.
  [[nodiscard]] double variance(double of_sample, double paths) const {
    return std::max(of_sample, (paths * of_sample + pilot_paths * pilot_variance) / (paths + pilot_paths));
  }
};

}  // namespace ruin::detail
