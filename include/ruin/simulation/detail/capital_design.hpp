// What a run has chosen for one capital. A tally stores it beside the sums.
#pragma once

#include <cstddef>
#include <optional>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/simulation/detail/error_guard.hpp>
#include <ruin/simulation/detail/stratum.hpp>
#include <vector>

namespace ruin::detail {

/// The control of one capital is the sum over claims of S(u) discount^power: the single-jump sum with the tail
/// replaced by the power that it follows at u. That spares a logarithm a claim, and lets capitals share the sum.
struct capital_design {
  double capital = 0;
  std::size_t power = 0;        ///< Its place in run_design::powers.
  std::vector<double> tails{};  ///< S(u) of each stream; empty if there is no control.
  estimate<double> control_mean{};
  double bias = 0;    ///< Relative: from path_plan::bias, and from amounts that overflow.
  double scale = 1;   ///< Path values are tallied in this unit, so that their squares do not underflow.
  double offset = 0;  ///< Taken off every path before it is weighted.
  /// Paths with no discounted claim above this are counted, and only a larger one is integrated out. Where ruin takes
  /// many claims, integrating one out adds more noise than it takes away.
  double counted_up_to = 0;
  error_guard guard{};
  /// If set, each path has a capital of its own from it, and `capital` is the middle one.
  std::optional<stratum> spread{};
  double share = 0;  ///< Its weight in run_design::sum.

  void drop_control() {
    tails.clear();
    control_mean = {};
  }
};

}  // namespace ruin::detail
