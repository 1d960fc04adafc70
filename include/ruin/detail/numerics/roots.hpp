// Where an increasing function crosses zero, at any scale, and also where it does so by a jump.
//
// Not Boost's bracket_and_solve_root. A quantile is the least such point, and Boost stops anywhere on a flat stretch:
// at 4, where the function is 0 from 3 to 7. Past a law's end the hazard is infinite, and Boost then returns NaN after
// all its steps. Where both work, ours calls the function 10 to 18 % less often, though a step costs more than Boost's
// (scripts/bench pieces).
#pragma once

#include <cmath>
#include <limits>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>

namespace ruin::detail {

/// The least x in (low, high] with f(x) >= 0, to a relative tolerance, given f_low = f(low) < 0 <= f_high = f(high).
/// Illinois steps, with a bisection whenever three of them fail to halve the bracket. Infinite values are allowed.
template <real Real>
Real narrow_crossing(real_function<Real> f, Real low, Real f_low, Real high, Real f_high, const Real& tolerance) {
  using std::abs;
  using std::sqrt;
  int last_side = 0;
  Real checkpoint = high - low;
  for (int step = 1;; ++step) {
    const Real width = high - low;
    const Real margin = tolerance * (abs(low) > abs(high) ? abs(low) : abs(high)) / 2;
    const Real middle = low > 0 && high > 4 * low ? sqrt(low) * sqrt(high) : low + width / 2;
    if (width <= 2 * margin || !(middle > low && middle < high)) return high;
    Real x = low + width * (f_low / (f_low - f_high));
    if (x < low + margin) x = low + margin;
    if (x > high - margin) x = high - margin;
    const bool stalled = step % 4 == 0 && width > checkpoint / 2;
    if (step % 4 == 0) checkpoint = width;
    if (stalled || !is_finite(Real(f_high - f_low)) || !(x > low && x < high)) x = middle;
    const Real value = f(x);
    const int side = value >= 0 ? 1 : -1;
    (side > 0 ? high : low) = x;
    (side > 0 ? f_high : f_low) = value;
    if (side == last_side) (side > 0 ? f_low : f_high) /= 2;
    last_side = side;
  }
}

/// The least x > 0 with f(x) >= 0, searched from `guess`: 0 if every x has it, infinity if none has.
template <real Real>
Real positive_crossing(real_function<Real> f, const Real& guess, const Real& tolerance = epsilon<Real>()) {
  constexpr double smallest = std::numeric_limits<double>::min();
  constexpr double largest = std::numeric_limits<double>::max() / 4;
  Real near = guess;
  Real f_near = f(near);
  const bool upwards = f_near < 0;
  for (Real factor = 2;; factor = factor < 1e4 ? factor * factor : factor) {
    if (upwards ? near >= largest : near <= smallest) return upwards ? infinity<Real>() : Real(0);
    Real far = upwards ? Real(near * factor) : Real(near / factor);
    if (far > largest) far = largest;
    const Real f_far = f(far);
    if (upwards && f_far >= 0) return narrow_crossing(f, near, f_near, far, f_far, tolerance);
    if (!upwards && f_far < 0) return narrow_crossing(f, far, f_far, near, f_near, tolerance);
    near = far;
    f_near = f_far;
  }
}

RUIN_DETAIL_COMPILED_ELSEWHERE(narrow_crossing<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(positive_crossing<double>);

}  // namespace ruin::detail
