// Where a rising function passes 0.
#pragma once

#include <functional>

namespace ruin_capital {

struct bracket {
  double low;
  double high;
};

/// The result is narrower than `width`. If the function keeps its sign in `range`, it is the end of that range at which
/// the function is nearest to 0.
bracket bisect(const std::function<double(double)>& rising, bracket range, double width);

}  // namespace ruin_capital
