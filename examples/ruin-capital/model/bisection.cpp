#include "model/bisection.hpp"

#include <boost/math/tools/roots.hpp>

namespace ruin_capital {

bracket bisect(const std::function<double(double)>& rising, bracket range, double width) {
  if (rising(range.high) <= 0) return {range.high, range.high};
  if (rising(range.low) >= 0) return {range.low, range.low};
  const auto close = [width](double low, double high) { return high - low < width; };
  const auto [low, high] = boost::math::tools::bisect(rising, range.low, range.high, close);
  return {low, high};
}

}  // namespace ruin_capital
