#pragma once

#include <cmath>
#include <limits>
#include <ruin/core/real.hpp>

namespace ruin::detail {

/// The number before a finite x, where a tail has its limit from the left. Multiprecision types have no nextafter.
template <real Real>
Real just_below(const Real& x) {
  using std::abs;
  const Real below = x - abs(x) * (epsilon<Real>() * 0.625);
  return below < x ? below : Real(x - std::numeric_limits<double>::denorm_min());
}

}  // namespace ruin::detail
