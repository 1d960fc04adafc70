// Special functions, sums and integrals on the log scale, where neither an argument nor a value can leave the range.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/special/beta_fraction.hpp>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/detail/special/normal_tail.hpp>

namespace ruin::detail {

/// P(X <= x), P(X > x) or the density.
enum class law_part { lower, upper, density };

constexpr law_part opposite(law_part part) {
  if (part == law_part::density) return part;
  return part == law_part::lower ? law_part::upper : law_part::lower;
}

namespace on_log_scale {

using std::abs, std::exp, std::floor, std::log, std::log1p, std::sqrt;

/// From this shape on, two terms of Stirling's series fill a long double, and the plain formula loses four digits.
inline constexpr int stirling_shape = 1000;
/// A logarithm is a sum of a few terms of its own size, so it is good to about this many last places.
inline constexpr int log_noise = 64;
/// Below this, one tail taken from 1 leaves the other two digits short.
inline constexpr double least_complement = 1e-2;

/// A positive number that may have left the range, and its logarithm, which has not.
template <real Real>
struct logged {
  Real value, logarithm;
};

template <real Real>
logged<Real> from_log(const Real& logarithm) {
  return {exp(logarithm), logarithm};
}

/// log(e^a + e^b).
template <real Real>
Real log_sum(const Real& a, const Real& b) {
  const Real high = std::max(a, b);
  return is_finite(high) ? Real(high + log1p(exp(std::min(a, b) - high))) : high;
}

/// log(1 - e^a).
template <real Real>
Real log_complement(const Real& a) {
  return a >= 0 ? Real(-infinity<Real>()) : log1m_exp(Real(-a));
}

/// log(y^shape e^-y / Gamma(shape)).
template <real Real>
Real log_weight(const Real& shape, const logged<Real>& y) {
  if (!is_finite(y.value)) return -infinity<Real>();
  if (y.value < std::numeric_limits<Real>::min())
    return shape * y.logarithm - boost::math::lgamma(shape, math_policy());
  const bool is_large = std::numeric_limits<Real>::digits <= 64 && shape > stirling_shape && y.value / shape < shape;
  return is_large ? large_gamma_log_weight(shape, y.value) : gamma_log_weight(shape, y.value);
}

/// A tail of the gamma law of rate 1, or y times its density.
template <real Real>
Real log_gamma_part(const Real& shape, const logged<Real>& y, law_part part) {
  if (part == law_part::density) return log_weight(shape, y);
  if (y.value >= std::numeric_limits<Real>::min()) {
    return part == law_part::upper ? gamma_log_survival(shape, y.value) : gamma_log_cdf(shape, y.value);
  }
  const Real log_factorial = shape < 1 ? Real(log1p(boost::math::tgamma1pm1(shape, math_policy())))
                                       : boost::math::lgamma(Real(shape + 1), math_policy());
  const Real lower = shape * y.logarithm - log_factorial;
  return part == law_part::lower ? lower : log_complement(lower);
}

/// The integral of t^(a - 1) (1 - t)^(b - 1) from a low point u to 1, for a small a.
template <real Real>
Real upper_beta_integral(const Real& a, const Real& b, const Real& log_u) {
  // From here on the mirrored fraction is short.
  const Real u = (a + 1) / (a + b + 2), v = (b + 1) / (a + b + 2), log_v = -log1p((a + 1) / (b + 1));
  auto sum = scalar_panel_sum<Real>([&](const Real& y) -> Real { return exp(a * y + (b - 1) * log1m_exp(Real(-y))); });
  sum.add(log_u, log(u));
  return sum.finish().value + exp(a * log(u) + b * log_v) * beta_point<Real>{b, a, v, u}.fraction("from_boost");
}

/// A tail of the beta law at u = 1 - v, or u v times its density.
template <real Real>
Real log_beta_part(const Real& a, const Real& b, const logged<Real>& u, const logged<Real>& v, law_part part) {
  // As gamma weights, whose large terms cancel in the formula and not in rounding.
  const logged<Real> n{a + b, log(a + b)};
  const auto times_n = [&](const logged<Real>& y) -> logged<Real> {
    const Real logarithm = y.logarithm + n.logarithm;
    return {y.value < std::numeric_limits<Real>::min() ? Real(exp(logarithm)) : Real(y.value * n.value), logarithm};
  };
  const Real weight = log_weight(a, times_n(u)) + log_weight(b, times_n(v)) - log_weight(n.value, n);
  if (part == law_part::density) return weight;
  const beta_point<Real> point{a, b, u.value, v.value};
  const Real near = weight + log((point.is_low() ? point : point.mirrored()).fraction("from_boost"));
  if (point.is_low() == (part == law_part::lower)) return near;
  if (near < -least_complement) return log_complement(near);
  const Real rest = point.is_low() ? upper_beta_integral(a, b, u.logarithm) : upper_beta_integral(b, a, v.logarithm);
  return weight - a * u.logarithm - b * v.logarithm + log(rest);
}

/// The relative error that rounding leaves in e^logarithm.
template <real Real>
Real noise_of(const Real& logarithm) {
  return log_noise * epsilon<Real>() * (1 + abs(logarithm));
}

/// Where a function with one peak in [low, high] has it, to within `width`.
template <real Real, std::invocable<const Real&> Function>
Real peak_of(const Function& f, Real low, Real high, const Real& width) {
  while (high - low > width + noise_of(high)) {
    const Real left = low + (high - low) * 0.45, right = low + (high - low) * 0.55;
    if (f(left) < f(right)) {
      low = left;
    } else {
      high = right;
    }
  }
  return low + (high - low) / 2;
}

/// The logarithm of the integral of e^f over all u, where f has one peak, in [low, high] and at least `width` wide.
template <real Real, std::invocable<const Real&> Function>
Real log_integral(const Function& f, const Real& low, const Real& high, const Real& width) {
  const Real peak = peak_of(f, low, high, width), top = f(peak), noise = noise_of(top);
  if (!(noise < 1)) return top;
  auto sum = scalar_panel_sum<Real>([&](const Real& u) -> Real { return exp(f(u) - top); },
                                    std::max(quadrature_tolerance<Real>(), noise));
  for (const int side : {-1, 1}) {
    Real near = peak;
    for (Real step = 4 * width; f(near) > top + log(epsilon<Real>()); step *= 2) {
      const Real far = near + side * step;
      sum.add(std::min(near, far), std::max(near, far));
      near = far;
    }
  }
  const estimate<Real> result = sum.finish();
  if (!converged(result) && !(result.error <= noise * result.value)) {
    fail_to_converge("from_boost", "the integral for a far tail", Real(result.value * exp(top)),
                     Real(result.error * exp(top)));
  }
  return top + log(result.value);
}

/// The logarithm of E e^f(J) for a Poisson J, summed outwards from the largest term, which is searched from `guess`.
template <real Real, std::invocable<const Real&> Function>
Real log_poisson_mean(const Function& f, const Real& mean, const Real& guess) {
  if (mean == 0) return f(Real(0));
  const logged<Real> rate{mean, log(mean)};
  const auto term = [&](const Real& j) -> Real { return log_weight(Real(j + 1), rate) - rate.logarithm + f(j); };
  Real j = guess + 1;
  while (term(2 * j) > term(j)) j *= 2;
  while (j > 1 && term(j / 2) > term(j)) j /= 2;
  j = floor(peak_of(term, j > 1 ? Real(j / 2) : Real(0), Real(2 * j), Real(sqrt(j))));
  const Real top = term(j);
  if (!(noise_of(top) < 1)) return top;
  check(j * epsilon<Real>() < 1, "from_boost", "the non-centrality", Real(2 * mean), "be small enough to sum over");
  // The terms form a bell about sqrt(j) wide, which the trapezoid rule sums to the last place with this step.
  const Real step = std::max<Real>(1, floor(2 * sqrt(j / std::numeric_limits<Real>::digits)));
  Real total = top;
  for (const int side : {-1, 1}) {
    for (Real k = j + side * step; k >= 0; k += side * step) {
      const Real next = term(k);
      total = log_sum(total, next);
      if (!(next > total + log(epsilon<Real>()))) break;
    }
  }
  return total + log(step);
}

/// A tail or the density of the standard normal law.
template <real Real>
Real log_normal_part(const Real& z, law_part part) {
  if (part == law_part::density) return normal_log_pdf(z);
  return normal_log_survival(part == law_part::upper ? z : Real(-z));
}

/// The Mills ratio R(z) = Q(z) over the density, for any z that leaves it in range.
template <real Real>
Real any_mills_ratio(const Real& z) {
  return z >= normal_far_tail ? mills_ratio(z) : Real(normal_survival(z) / exp(normal_log_pdf(z)));
}

/// log(R(z) - R(z + gap)) where the two are close, as the integral of -R' = 1 - z R.
template <real Real>
Real log_mills_drop(const Real& z, const logged<Real>& gap) {
  if (z > 1 / epsilon<Real>()) return gap.logarithm - log(z) - log(z + gap.value);
  auto sum = scalar_panel_sum<Real>([&](const Real& share) -> Real {
    const Real t = z + share * gap.value;
    if (t < normal_far_tail) return 1 - t * any_mills_ratio(t);
    const auto term = [&](const Real& n) { return fraction_term<Real>{n + 1, t}; };
    return 1 / (1 + t * continued_fraction("from_boost", t, term));
  });
  sum.add(0, 1);
  return gap.logarithm + log(sum.finish().value);
}

}  // namespace on_log_scale
}  // namespace ruin::detail
