// The standard normal tail Q(z) = P(Z > z), also where it underflows.
#pragma once

#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/special/continued_fraction.hpp>
#include <ruin/detail/special/math_policy.hpp>

namespace ruin::detail {

/// From here on the continued fraction of the Mills ratio is short.
inline constexpr int normal_far_tail = 5;

template <real Real>
Real normal_log_pdf(const Real& z) {
  return -z / 2 * z - boost::math::constants::log_root_two_pi<Real>();
}

template <real Real>
Real normal_survival(const Real& z) {
  if (!is_finite(z)) return z < 0 ? 1 : 0;
  return boost::math::erfc(Real(z * boost::math::constants::half_root_two<Real>()), math_policy()) / 2;
}

/// Q(z) over the density, for z >= normal_far_tail.
template <real Real>
Real mills_ratio(const Real& z) {
  if (z > 1 / epsilon<Real>()) return 1 / z;
  return 1 / continued_fraction("normal", z, [&](const Real& n) { return fraction_term<Real>{n, z}; });
}

template <real Real>
Real normal_log_survival(const Real& z) {
  using std::log;
  using std::log1p;
  if (z < 0) return log1p(-normal_survival(Real(-z)));
  return z < 30 ? Real(log(normal_survival(z))) : Real(normal_log_pdf(z) + log(mills_ratio(z)));
}

/// The z with Q(z) = q, for q in [0, 1].
template <real Real>
Real normal_inverse_survival(const Real& q) {
  if (q == 0 || q == 1) return q == 0 ? infinity<Real>() : Real(-infinity<Real>());
  return boost::math::constants::root_two<Real>() * boost::math::erfc_inv(Real(2 * q), math_policy());
}

/// The z with -log Q(z) = hazard, for a positive, finite hazard.
template <real Real>
Real normal_inverse_hazard(const Real& hazard) {
  using std::exp;
  using std::expm1;
  using std::log;
  using std::sqrt;
  if (hazard < 0.5) return -normal_inverse_survival(Real(-expm1(-hazard)));
  if (hazard < 600) return normal_inverse_survival(Real(exp(-hazard)));
  // Each round divides the error by z^2, which gains ten bits.
  const Real& root_two = boost::math::constants::root_two<Real>();
  Real z = root_two * sqrt(hazard);
  for (int bits = 0; bits < std::numeric_limits<Real>::digits; bits += 10) {
    z = root_two * sqrt(hazard + log(mills_ratio(z)) + normal_log_pdf(Real(0)));
  }
  return z;
}

RUIN_DETAIL_COMPILED_ELSEWHERE(normal_survival<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(normal_log_survival<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(normal_inverse_survival<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(normal_inverse_hazard<double>);

}  // namespace ruin::detail
