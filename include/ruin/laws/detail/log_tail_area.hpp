// The integral of a tail that is known by its logarithm: x S(x) can count where S has underflowed, and past the largest
// number.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/detail/log_functions.hpp>

namespace ruin::detail::on_log_scale {

/// In log x. A wider panel could hide the hump of x S(x) between its nodes.
inline constexpr int widest_log_panel = 32;

/// The integral of a falling e^f over [from, to], whose width is finite.
template <real Real, std::invocable<const Real&> Function>
estimate<Real> finite_area(const Function& f, const Real& from, const Real& to) {
  using std::expm1;
  const Real span = to - from;
  if (!(span > 0)) return {};
  const Real start = f(from);
  if (scaled_exp(start, span) == 0) return {};
  const auto fallen = [&](const Real& w) -> Real { return w >= span ? Real(1) : Real(start - f(Real(from + w)) - 1); };
  const Real found = positive_crossing(fallen, from == 0 ? Real(1) : Real(abs(from)), Real(0.25));
  const Real width = std::min<Real>(std::max<Real>(found, std::numeric_limits<double>::min()), span);
  // x = from + width (e^y - 1) is linear in y while the tail is flat, and then geometric.
  const auto x_of = [&](const Real& y) {
    const Real growth = expm1(y);
    return std::min<Real>(from + (is_finite(growth) ? Real(width * growth) : scaled_exp(y, width)), to);
  };
  const Real end = log1p_exp(log_ratio(span, width));
  // Rescaled, so that no term is subnormal or overflows unless the result does.
  const Real log_width = log(width), log_unit = std::max<Real>(start + log_width, f(to) + log(span));
  auto sum =
      scalar_panel_sum<Real>([&](const Real& y) -> Real { return exp(f(x_of(y)) + y + (log_width - log_unit)); });
  for (Real left = 0, step = 1; left < end; left += step, step = std::min<Real>(2 * step, widest_log_panel)) {
    const Real right = std::min<Real>(left + step, end), log_height = f(x_of(left)) + (log_width - log_unit);
    const Real negligible = log(epsilon<Real>() * sum.running());
    if (log_height + end < negligible) break;
    if (log_height + right >= negligible) sum.add(left, right);
  }
  const estimate<Real> result = sum.finish();
  return {scaled_exp(Real(log_unit - log_width), width) * result.value, scaled_exp(log_unit, result.error)};
}

/// The integral of e^f past x, as a power with this index. Without one, all of it counts as error.
template <real Real, std::invocable<const Real&> Function>
estimate<Real> area_beyond(const Function& f, const Real& x, const std::optional<Real>& index) {
  const Real log_height = f(x), height = scaled_exp(log_height, x);
  if (height == 0) return {};
  const Real local = (f(Real(x / 2)) - log_height) / log(Real(2));
  if (!index) return {0, local > 1 ? Real(height / (local - 1)) : infinity<Real>()};
  const Real area = height / (*index - 1), drift = abs(local - *index) - noise_of(log_height);
  return {area, drift > 0 ? Real(area * drift / std::min<Real>(*index - 1, 1)) : Real(0)};
}

/// The integral of a falling e^f over [from, to], where `to` may be infinite.
template <real Real, std::invocable<const Real&> Function>
Real tail_area(const char* who, const Function& f, const Real& from, const Real& to, const std::optional<Real>& index) {
  if (!is_finite(to) && index && *index <= 1) return infinity<Real>();
  // A wide type's own largest number is too far to walk to.
  const Real reach = std::max<Real>(from, 1) * std::numeric_limits<double>::max();
  const Real end = is_finite(to) ? to : std::min<Real>(reach, std::numeric_limits<Real>::max());
  // Cut at 0, or the width could overflow.
  const Real cut = std::min<Real>(std::max<Real>(from, 0), end);
  const estimate<Real> left = finite_area(f, from, cut), right = finite_area(f, cut, end);
  const estimate<Real> rest = is_finite(to) ? estimate<Real>{} : area_beyond(f, end, index);
  const estimate<Real> result{left.value + right.value + rest.value, left.error + right.error + rest.error};
  if (!converged(result))
    fail_to_converge(who, "the integral of the tail from " + text(from), result.value, result.error);
  return result.value;
}

}  // namespace ruin::detail::on_log_scale
