// The gamma law of rate 1 and a large shape, by Temme's uniform expansion. Boost's series takes some sqrt(shape) terms
// and throws after a million.
#pragma once

#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <ruin/core/real.hpp>
#include <ruin/detail/special/math_policy.hpp>
#include <utility>

namespace ruin::detail {

/// Past this the expansion is good to the last place, or to `large_gamma_error` in the types wider than long double.
template <real Real>
inline constexpr double large_gamma_shape = std::numeric_limits<Real>::digits <= 64 ? 1e6 : 1e9;
inline constexpr double large_gamma_error = 1e-30;

/// y / shape - 1 - log(y / shape), for a positive, finite y.
template <real Real>
Real gamma_deviance(const Real& shape, const Real& y) {
  using std::abs;
  using std::log;
  const Real excess = (y - shape) / shape;
  return abs(excess) < 0.5 ? Real(-boost::math::log1pmx(excess, math_policy())) : Real(excess - log(y) + log(shape));
}

/// log(y^shape e^-y / Gamma(shape)), by Stirling's series.
template <real Real>
Real large_gamma_log_weight(const Real& shape, const Real& y) {
  using std::log;
  return log(shape / boost::math::constants::two_pi<Real>()) / 2 - shape * gamma_deviance(shape, y) -
         (1 - 1 / (30 * shape * shape)) / (12 * shape);
}

/// P(Y > y) for side 1, and P(Y <= y) for side -1.
template <real Real>
Real large_gamma_tail(const Real& shape, const Real& y, int side) {
  using std::exp;
  using std::sqrt;
  const Real deviance = y > 0 ? gamma_deviance(shape, y) : Real(1);
  if (deviance > 0.1) return (y < shape) == (side > 0) ? 1 : 0;
  const Real eta = (y < shape ? -1 : 1) * sqrt(2 * deviance);
  const auto series = [&](std::initializer_list<std::pair<int, int>> fractions) {
    Real sum = 0, power = 1;
    for (const auto& [above, below] : fractions) {
      sum += power * above / below;
      power *= eta;
    }
    return sum;
  };
  const Real first =
      series({{-1, 3}, {1, 12}, {-2, 135}, {1, 864}, {1, 2835}, {-139, 777'600}, {1, 25'515}, {-571, 261'273'600}});
  const Real second = series({{-1, 540}, {-1, 288}, {1, 378}, {-77, 77'760}, {1, 4860}});
  const Real third = series({{25, 6048}, {-139, 51'840}, {1, 1296}});
  const Real height = exp(-shape * deviance) / sqrt(boost::math::constants::two_pi<Real>() * shape);
  const Real tail = boost::math::erfc(Real(side * eta * sqrt(shape / 2)), math_policy()) / 2 +
                    side * height * (first + (second + third / shape) / shape);
  return tail > 0 ? tail : Real(0);
}

}  // namespace ruin::detail
