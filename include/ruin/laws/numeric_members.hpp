// What a law does not give in closed form, computed from its survival function.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ruin/core/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/detail/roots.hpp>
#include <ruin/detail/tail_integral.hpp>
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

/// The integral of the survival function over [from, to].
template <law Law, real Real>
Real integrate_survival(const Law& x, const char* who, const Real& from, const Real& to) {
  const auto result = integrate_falling([&](const Real& at) -> Real { return x.survival(at); }, from,
                                        std::min<Real>(to, x.support().upper), x.breakpoints());
  if (!converged(result)) fail_to_converge(who, "the integral of the tail", result.value, result.error);
  return result.value;
}

/// E min(X, to) for formulas on [0, infinity) that have a closed stop loss: the mean less that, unless the two cancel
/// or are infinite.
template <law Formulas, real Real>
Real limited_mean_from_stop_loss(const Formulas& x, const Real& to) {
  const Real mean = x.mean();
  if (is_finite(mean)) {
    if (const Real rest = x.stop_loss(to); rest < 0.99 * mean) return mean - rest;
  }
  const auto result = integrate_falling([&](const Real& at) -> Real { return x.survival(at); }, Real(0), to, {});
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
