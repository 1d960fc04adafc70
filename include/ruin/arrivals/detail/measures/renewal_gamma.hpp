// Gamma waits: the n-th arrival is gamma with n times the shape, and the sum over n has positive terms only.
#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/math_policy.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Below this shape the series has too many terms.
inline constexpr double least_series_shape = 0.02;

/// The renewal function and density of gamma waits of rate 1, up to a time.
template <real Real>
class gamma_renewals {
 public:
  gamma_renewals(const Real& shape, const Real& end) : shape_(shape) {
    using std::log;
    using std::sin;
    depth_ = 4 - log(epsilon<Real>());
    // The transform's slowest pole is exp(2 pi i / shape) - 1, and its branch point is -1.
    const Real sine = sin(boost::math::constants::pi<Real>() / shape);
    settled_ = shape > 4 ? Real(depth_ / (2 * sine * sine)) : depth_;
    if (shape >= 8) return;
    first_term_ = 1 / boost::math::tgamma(shape, math_policy());
    const Real last = std::min<Real>(end, settled_);
    for (Real n = 1; n * shape < last + reach(last); n += 1) {
      ratios_.push_back(boost::math::tgamma_delta_ratio(Real(n * shape), shape, math_policy()));
    }
  }

  /// From here on the density is constant to the last digit.
  [[nodiscard]] const Real& settled() const { return settled_; }

  /// How far from x an arrival's mean can lie and still count at x.
  [[nodiscard]] Real reach(const Real& x) const {
    using std::sqrt;
    return sqrt(2 * depth_ * x) + depth_ / 2;
  }

  [[nodiscard]] Real count(const Real& x) const {
    if (x >= settled_) return (x + (1 - shape_) / 2) / shape_;
    return earlier(x) + sum_near(x, [&](const Real& a) -> Real { return gamma_cdf(a, x); });
  }

  /// The mean time of the arrivals before a small x.
  [[nodiscard]] Real centre(const Real& x) const {
    const auto moment = [&](const Real& a) -> Real { return a * gamma_cdf(Real(a + 1), x); };
    return sum_near(x, moment) / count(x);
  }

  [[nodiscard]] Real density(const Real& x) const {
    using std::exp;
    using std::pow;
    if (x >= settled_) return 1 / shape_;
    if (ratios_.empty()) {
      return sum_near(x, [&](const Real& a) -> Real { return gamma_pdf(a, x); });
    }
    const Real power = pow(x, shape_);
    Real term = 1, sum = 1;
    for (const Real& ratio : ratios_) {
      term *= power * ratio;
      sum += term;
      if (term < epsilon<Real>() / 256 * sum) break;
    }
    return first_term_ * (x > 0 ? Real(power / x) : Real(pow(x, shape_ - 1))) * exp(-x) * sum;
  }

 private:
  /// The arrivals that are certain to have come by x.
  [[nodiscard]] Real earlier(const Real& x) const {
    using std::floor;
    return std::max<Real>(floor((x - reach(x)) / shape_), 0);
  }

  template <std::invocable<const Real&> Term>
  Real sum_near(const Real& x, const Term& term) const {
    using std::log;
    Real sum = 0;
    const Real first = earlier(x) + 1;
    for (Real k = 0; k < 2 || (k - 1) * shape_ < 2 * reach(x); k += 1) {
      const Real a = (first + k) * shape_;
      // Chernoff's bound: Boost overflows on the way to a term that underflows.
      if (a > x && a * log(std::min<Real>(a / x, 1e300)) - (a - x) > 740) break;
      const Real next = term(a);
      sum += next;
      if (a > x && next < epsilon<Real>() / 256 * sum) break;
    }
    return sum;
  }

  Real shape_;
  Real depth_ = 0;
  Real settled_ = 0;
  Real first_term_ = 0;
  std::vector<Real> ratios_;  ///< Of each term's coefficient to the one before, where the terms are many.
};

/// Panel edges from `start` to `stop`: geometric at first, then one panel a wait, with each narrow peak set apart.
template <real Real>
std::vector<Real> gamma_edges(const gamma_renewals<Real>& series, const Real& shape, const Real& start,
                              const Real& stop) {
  std::vector<Real> edges{start};
  const auto add = [&](const Real& x) {
    if (x > edges.back() && x < stop) edges.push_back(x);
  };
  for (Real x = start > 0 ? Real(3 * start) : Real(2); x < (shape < 8 ? stop : Real(2)); x *= 3) add(x);
  for (Real n = 1; shape >= 8 && (n - 1) * shape < stop; n += 1) {
    const Real peak = n * shape;
    const Real reach = series.reach(peak);
    if (reach < shape / 2) add(peak - reach);
    add(peak);
    if (reach < shape / 2) add(peak + reach);
  }
  edges.push_back(stop);
  return edges;
}

template <real Real>
panel_measure<Real> gamma_renewal_measure(const Real& shape, const Real& rate, const Real& end) {
  using std::floor;
  using std::pow;
  using std::sqrt;
  const Real last = rate * end;
  if (last == 0) return {};
  gamma_renewals<Real> series(shape, last);
  measure_parts<Real> parts{.mass = series.count(last)};
  parts.mass_error = 32 * epsilon<Real>() * (sqrt(shape) + 1 / shape);
  if (2 * last > large_gamma_shape<Real> && last < series.settled()) parts.mass_error += large_gamma_error;
  parts.relative_error = parts.mass_error;

  // A power of t at 0 is lumped into one atom, so early that no smooth function can tell.
  Real start = 0;
  if (shape < 8 && shape != floor(shape)) {
    start = std::min<Real>(last, 1) * pow(epsilon<Real>(), 1 / (2 + shape)) / 1000;
    if (const Real mass = series.count(start); mass > 0) parts.atoms.push_back({series.centre(start) / rate, mass});
  }
  // Past this many peaks the rest are spread evenly, which misplaces at most one arrival.
  constexpr double most_peaks = 50'000.5;
  const Real stop = std::min<Real>(last, std::min<Real>(series.settled(), most_peaks * std::max<Real>(shape, 1)));
  if (stop < last && stop < series.settled()) parts.relative_error += 1 / most_peaks;
  parts.edges = gamma_edges(series, shape, start, stop);
  const std::size_t flat = parts.edges.size() - 1;
  add_growing_edges(parts.edges, last);
  for (Real& edge : parts.edges) edge = std::min<Real>(edge / rate, end);
  parts.edges.back() = end;
  parts.density = [series = std::move(series), flat, shape, rate](std::size_t panel, const Real& t) -> Real {
    return panel >= flat ? Real(rate / shape) : Real(rate * series.density(rate * t));
  };
  return panel_measure<Real>(std::move(parts));
}

RUIN_DETAIL_COMPILED_ELSEWHERE(gamma_renewal_measure<double>);

}  // namespace ruin::detail
