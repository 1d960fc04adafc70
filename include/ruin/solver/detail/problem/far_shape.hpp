// Far out, one large claim makes psi proportional to a known shape: the claims' tail, or their stop loss. So the
// integral of psi past a far capital is psi there, times the mean excess of that shape.
#pragma once

#include <functional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>

namespace ruin::detail {

/// The integral of the shape past x, over its value there; 0 if it has vanished.
template <on_demand = void>
double mean_excess_of_shape(const std::function<double(double)>& shape, double x) {
  const double there = shape(x);
  return there > 0 ? integrate_falling<double>(shape, x, infinity(), {}).value / there : 0;
}

}  // namespace ruin::detail
