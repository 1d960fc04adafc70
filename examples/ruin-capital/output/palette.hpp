// What the plots share.
#pragma once

#include <vector>

#include "model/point.hpp"

namespace ruin_capital {

inline constexpr const char* blue = "#17548f";
inline constexpr const char* orange = "#c9650f";
inline constexpr const char* green = "#2f7d4f";
inline constexpr const char* red = "#b3263a";
inline constexpr const char* grey = "#8d9bad";

/// Adds one coordinate of every point to the values that an axis must cover.
inline std::vector<double> gather(double point::*part, const std::vector<series>& curves,
                                  std::vector<double> values = {}) {
  for (const series& curve : curves) {
    for (const point& p : curve) values.push_back(p.*part);
  }
  return values;
}

}  // namespace ruin_capital
