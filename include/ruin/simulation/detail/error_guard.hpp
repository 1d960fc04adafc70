// What is known of a probability's error before any path is drawn. A sample cannot show what it has missed.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/detail/vector/compiler.hpp>
#include <vector>

namespace ruin::detail {

struct error_guard {
  /// A way to ruin that a run may miss.
  struct unseen_way {
    double contribution;  ///< What its paths may add to the probability.
    double chance;        ///< That one path of the run goes this way.
  };

  std::vector<unseen_way> ways{};
  double pilot_paths = 0;
  double pilot_variance = 0;  ///< Of one path, in the unit of the sums.
  double upper_bound = 1;     ///< The probability is below this.

  /// Ways whose chances are within a factor of two are kept as one, so that a tally stays short.
  RUIN_DETAIL_NOT_INLINED void add(double contribution, double chance) {
    constexpr double least_chance = 1e-18;
    if (!(contribution > 0)) return;
    chance = std::exp2(std::floor(std::log2(std::max(chance, least_chance))));
    for (unseen_way& way : ways) {
      if (way.chance != chance) continue;
      way.contribution += contribution;
      return;
    }
    ways.push_back({contribution, chance});
  }

  /// The contribution of each way, times the chance that no path went that way.
  [[nodiscard]] double unseen(double paths) const {
    double total = 0;
    for (const unseen_way& way : ways) total += way.contribution * std::exp(-way.chance * paths);
    return total;
  }

  /// The sample's variance, raised where the pilot saw more.
  [[nodiscard]] double variance(double of_sample, double paths) const {
    return std::max(of_sample, (paths * of_sample + pilot_paths * pilot_variance) / (paths + pilot_paths));
  }
};

}  // namespace ruin::detail
