// What a law does not give in closed form, computed from its survival function.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <vector>

namespace ruin::detail {

/// The least x with -log S(x) >= hazard.
template <law Law, real Real>
Real solve_hazard(const Law& x, const Real& hazard) {
  const auto excess = [&](const Real& at) -> Real { return -x.log_survival(at) - hazard; };
  const Real lower = x.support().lower;
  const Real origin = is_finite(lower) ? lower : Real(0);
  if (excess(origin) < 0) {
    const Real step = positive_crossing([&](const Real& w) -> Real { return excess(origin + w); }, Real(1));
    return std::min<Real>(origin + step, x.support().upper);
  }
  if (is_finite(lower)) return lower;
  return -positive_crossing([&](const Real& w) -> Real { return -excess(-w); }, Real(1));
}

/// The integral of the survival function over [from, to], which has no kinks but the `cuts`.
template <law Law, real Real>
Real integrate_tail(const Law& x, const char* who, const Real& from, const Real& to,
                    const std::vector<Real>& cuts = {}) {
  const auto result = integrate_falling([&](const Real& at) -> Real { return x.survival(at); }, from, to, cuts);
  if (!converged(result)) fail_to_converge(who, "the integral of the tail", result.value, result.error);
  return result.value;
}

template <law Law, real Real>
Real integrate_survival(const Law& x, const char* who, const Real& from, const Real& to) {
  return integrate_tail(x, who, from, std::min<Real>(to, x.support().upper), x.breakpoints());
}

/// The integral of a smooth, power-like tail over [from, to]. Past `pivot` it runs over log x, because x S(x) can still
/// count where S has underflowed.
template <law Law, real Real>
Real integrate_power_tail(const Law& x, const Real& from, const Real& pivot, const Real& to) {
  const Real near = integrate_tail(x, "limited_mean", from, std::min<Real>(pivot, to));
  if (to <= pivot) return near;
  auto sum = scalar_panel_sum<Real>([&](const Real& y) -> Real {
    const Real at = std::min<Real>(scaled_exp(y, pivot), to);
    return scaled_exp(x.log_survival(at), at);
  });
  const Real end = log_ratio(to, pivot);
  for (Real left = 0, width = 0.0625; left < end; left += width) {
    width = std::min<Real>(2 * width, 8);
    sum.add(left, std::min<Real>(left + width, end));
  }
  const estimate<Real> far = sum.finish();
  const estimate<Real> result{near + far.value, far.error};
  if (!converged(result)) fail_to_converge("limited_mean", "the integral of the tail", result.value, result.error);
  return result.value;
}

/// The integral of the distribution function up to `to`.
template <law Law, real Real>
Real integrate_cdf(const Law& x, const char* who, const Real& to) {
  std::vector<Real> cuts = x.breakpoints();
  std::reverse(cuts.begin(), cuts.end());
  for (Real& cut : cuts) cut = -cut;
  const auto result =
      integrate_falling([&](const Real& at) -> Real { return x.cdf(-at); }, Real(-to), Real(-x.support().lower), cuts);
  if (!converged(result)) fail_to_converge(who, "the integral of the lower tail", result.value, result.error);
  return result.value;
}

/// The density from the right, by Ridders' extrapolation of differences of the hazard.
template <law Law, real Real>
Real differentiate_survival(const Law& x, const Real& at) {
  using std::abs;
  const Real start = x.log_survival(at);
  if (!is_finite(start)) return 0;
  Real step = x.inverse_hazard(Real(0.1 - start)) - at;
  for (const Real& cut : x.breakpoints()) {
    if (cut > at) step = std::min<Real>(step, (cut - at) / 2);
  }
  if (at > x.support().lower) step = std::min<Real>(step, 8 * (at - x.support().lower));
  std::array<Real, 16> column{};
  estimate<Real> best{0, infinity<Real>()};
  for (std::size_t row = 0; row < column.size(); ++row, step /= 2) {
    Real slope = (start - x.log_survival(at + step)) / ((at + step) - at);
    Real power = 2;
    for (std::size_t k = 0; k < row; ++k, power *= 2) {
      const Real coarse = std::exchange(column[k], slope);
      slope += (slope - coarse) / (power - 1);
      const Real error = abs(slope - coarse) + 4 * epsilon<Real>() * (1 - start) / step;
      if (error < best.error) best = {slope, error};
    }
    column[row] = slope;
  }
  const Real scale = x.inverse_hazard(Real(0.1 - start)) - at;
  const Real tail = x.survival(at);
  if (!(best.error <= 1e-6 * (abs(best.value) + 1 / scale))) {
    fail_to_converge("pdf", "the derivative of the tail", Real(best.value * tail), Real(best.error * tail));
  }
  return std::max<Real>(best.value, 0) * tail;
}

/// The index of a regularly varying tail, read off as far out as the tail can be evaluated.
template <law Law>
real_of<Law> measure_tail_index(const Law& x) {
  using std::abs;
  using std::pow;
  using value = real_of<Law>;
  const auto tail = [&](const value& at) -> value { return x.survival(at); };
  const value far = std::min<value>(x.inverse_survival(value(smallest_probability)), largest_amount);
  const value ratio = pow(far / x.inverse_survival(value(x.survival(value(0)) / 2)), value(0.1));
  const value index = power_index(tail, value(far / ratio), ratio);
  const value drift = abs(index - power_index(tail, value(far / ratio / ratio), ratio));
  if (!(drift <= 1e-10 * index)) {
    fail_to_converge("tail_index", "the index of a law without a member tail_index()", index, drift);
  }
  return index;
}

}  // namespace ruin::detail
