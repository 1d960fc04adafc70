// Amounts on the log scale, also where their ratio to the law's scale is out of range.
#pragma once

#include <cmath>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <span>

namespace ruin::detail {

/// log(x / scale), for x >= 0.
template <real Real>
Real log_ratio(const Real& x, const Real& scale) {
  using std::log;
  using std::log1p;
  if (x == 0) return -infinity<Real>();
  const Real ratio = x / scale;
  if (ratio > 0.5 && ratio < 2) return log1p((x - scale) / scale);
  return is_finite(ratio) && ratio >= std::numeric_limits<Real>::min() ? Real(log(ratio)) : Real(log(x) - log(scale));
}

/// scale e^y.
template <real Real>
Real scaled_exp(const Real& y, const Real& scale) {
  using std::abs;
  using std::exp;
  return abs(y) < 700 ? Real(scale * exp(y)) : Real(scale * exp(y / 2) * exp(y / 2));
}

/// log(1 + e^z).
template <real Real>
Real log1p_exp(const Real& z) {
  using std::exp;
  using std::log1p;
  return z > 0 ? Real(z + log1p(exp(-z))) : Real(log1p(exp(z)));
}

/// log(1 - e^-y), for y >= 0.
template <real Real>
Real log1m_exp(const Real& y) {
  using std::exp;
  using std::expm1;
  using std::log;
  using std::log1p;
  return y > 0.7 ? Real(log1p(-exp(-y))) : Real(log(-expm1(-y)));
}

/// Replaces each x >= 0 by factor log(x / scale).
template <on_demand = void>
void vector_log_ratio(std::span<double> values, double scale, double factor) {
  vector_map(values, [scale, factor, log_scale = std::log(scale)](double x) {
    const double ratio = x / scale;
    const bool in_range = select(ratio < infinity(), ratio, 0) >= 0x1p-1022;
    return factor * (kernel::log(select(in_range, ratio, x)) - select(in_range, 0, log_scale));
  });
}

RUIN_DETAIL_COMPILED_ELSEWHERE(vector_log_ratio<>);

}  // namespace ruin::detail
