// The points and curves that are plotted.
#pragma once

#include <vector>

namespace ruin_capital {

struct point {
  double x;
  double y;
};

using series = std::vector<point>;

/// A curve and the limits of its 95 % band.
struct banded_series {
  series centre{};
  series lower{};
  series upper{};

  void add(double x, double y, double least, double most) {
    centre.push_back({x, y});
    lower.push_back({x, least});
    upper.push_back({x, most});
  }
};

}  // namespace ruin_capital
