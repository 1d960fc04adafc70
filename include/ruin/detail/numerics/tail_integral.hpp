// Integrals of a falling function whose scale is unknown: it may drop within a hair of the start, or fall so slowly
// that most of the integral lies past the largest double.
#pragma once

#include <cmath>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <vector>

namespace ruin::detail {

/// Past this, products of an amount and a modest factor could overflow.
inline constexpr double largest_amount = 1e300;
/// Below this, a probability is about to lose digits to underflow.
inline constexpr double smallest_probability = 1e-290;

/// The exponent a of the power x^-a that falls as f does from x to x * ratio.
template <real Real>
Real power_index(real_function<Real> f, const Real& x, const Real& ratio) {
  using std::log;
  return log(f(x) / f(x * ratio)) / log(ratio);
}

/// The integral of f past x, taking f there for the power that it has been just before.
template <real Real>
estimate<Real> power_remainder(real_function<Real> f, const Real& x) {
  using std::abs;
  const Real ratio = 1e10;
  const Real index = power_index(f, Real(x / ratio), ratio);
  if (index <= 1 + 1e-12) return {infinity<Real>(), 0};
  const Real drift = abs(index - power_index(f, Real(x / ratio / ratio), ratio));
  const Real value = f(x) * x / (index - 1);
  // The remainder spans 1 / (index - 1) in log x, and the index goes on drifting all the way.
  return {value, value * drift / (index - 1) * (1 + 1 / (23 * (index - 1)))};
}

/// The integral of f over [from, to], where `to` may be infinite, with panel edges at the sorted `cuts`.
template <real Real>
estimate<Real> integrate_falling(real_function<Real> f, const Real& from, const Real& to,
                                 const std::vector<Real>& cuts) {
  using std::abs;
  const Real start = f(from);
  if (!(to > from) || start == 0) return {};
  const auto fallen = [&](const Real& w) -> Real { return from + w >= to ? start : start / 2 - f(from + w); };
  Real width = positive_crossing(fallen, from == 0 ? Real(1) : Real(abs(from)), Real(0.25));
  if (!is_finite(width)) return {infinity<Real>(), 0};
  if (width < std::numeric_limits<double>::min()) width = std::numeric_limits<double>::min();

  auto sum = scalar_panel_sum<Real>([&f](const Real& x) -> Real { return f(x); });
  estimate<Real> rest;
  Real left = from;
  Real height = start;
  // Never stops at a small panel: a mixture's heaviest part can surface much further out.
  for (; left < to && height > 0; width *= 4) {
    const Real right = from + width < to ? Real(from + width) : to;
    const Real bound = height * (right - left);
    if (bound > epsilon<Real>() / 1024 * sum.running()) add_between_cuts(sum, left, right, cuts);
    left = right;
    height = f(left);
    if (is_finite(to) || height == 0) continue;
    if (left > largest_amount || (height < smallest_probability && height < start * 1e-15)) {
      if (height * left > epsilon<Real>() * 1e-6 * sum.running() && left > from * 1e20) rest = power_remainder(f, left);
      if (left > largest_amount && left <= from * 1e20) rest.error = height * left;
      break;
    }
  }
  const estimate<Real> body = sum.finish();
  return {body.value + rest.value, body.error + rest.error};
}

RUIN_DETAIL_COMPILED_ELSEWHERE(integrate_falling<double>);

}  // namespace ruin::detail
