// The generalized Pareto likelihood of excesses over a threshold. With theta = shape / scale held fixed, the best shape
// is the sum of log(1 + theta y) over the number of uncensored excesses, which leaves a search in one dimension. That
// profile can have several maxima. A late entry at d takes log(1 + theta d) off the sum.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/fit/detail/likelihood.hpp>

namespace ruin::detail {

/// log(1 + t) is the sum of v^k / k, with v = t / (1 + t). This is that sum from k = 2, free of cancellation.
template <real Real>
Real log1p_remainder(const Real& t) {
  using std::log1p;
  const Real v = t / (1 + t);
  if (v > 0.1) return log1p(t) - v;
  Real sum = 0;
  Real power = v * v;
  for (int k = 2; power > sum * epsilon<Real>(); ++k, power *= v) sum += power / k;
  return sum;
}

/// A generalized Pareto law of this shape is exponential to eight digits.
inline constexpr double least_shape = 1e-8;

template <real Real>
class excess_likelihood {
 public:
  struct point {
    Real shape;
    Real scale;
    Real log_likelihood;
  };

  /// The excesses are in units of the largest, and some are uncensored.
  explicit excess_likelihood(const observations<Real>& excesses) : excesses_(condensed(excesses)) {
    using std::abs;
    for (const observation<Real>& y : excesses_.points) {
      if (!y.censored) exact_ += y.weight;
      (y.is_entry() ? late_ : losses_) += abs(y.weight);
      total_ += y.weight * y.value;
      least_ = std::min(least_, y.value);
    }
  }

  /// The best exponential law, which is the limit at a shape of 0.
  [[nodiscard]] point exponential() const {
    using std::log;
    const Real scale = total_ / exact_;
    return {.shape = 0, .scale = scale, .log_likelihood = -exact_ * (log(scale) + 1)};
  }

  /// The highest maximum with a shape of 0 or more. The excesses must be positive.
  [[nodiscard]] point maximum() const {
    const auto descent = [this](const Real& theta) { return profile_descent(theta); };
    point best = exponential();
    Real low = least_shape;
    Real at_low = descent(low);
    const auto try_peak = [&](const Real& theta) {
      const point peak = best_given(theta);
      if (peak.log_likelihood > best.log_likelihood) best = peak;
    };
    while (may_rise_from(low)) {
      const Real high = low * 1.5;
      const Real at_high = descent(high);
      if (at_low < 0 && at_high >= 0) try_peak(narrow_crossing(descent, low, at_low, high, at_high, epsilon<Real>()));
      low = high;
      at_low = at_high;
    }
    // If every loss enters late, the profile can rise for ever, and has by now all but reached its limit.
    if (late_ > 0 && at_low < 0) try_peak(low);
    return best;
  }

 private:
  /// Where this fails, the profile only falls. Late entry leaves a weaker bound, from one loss that enters at 0.
  bool may_rise_from(const Real& theta) const {
    using std::log1p;
    if (late_ > 0) return theta * least_ < losses_ * log1p(theta);
    return theta * least_ < log1p(theta * total_ / exact_);
  }

  point best_given(const Real& theta) const {
    using std::log;
    using std::log1p;
    Real all = 0;
    Real uncensored = 0;
    for (const observation<Real>& y : excesses_.points) {
      const Real term = y.weight * log1p(theta * y.value);
      all += term;
      if (!y.censored) uncensored += term;
    }
    const Real shape = all / exact_;
    return {.shape = shape, .scale = shape / theta, .log_likelihood = -exact_ * (log(shape / theta) + 1) - uncensored};
  }

  /// Has the sign of minus the profile's slope. The terms of first order in theta are cancelled exactly.
  Real profile_descent(const Real& theta) const {
    Real first = 0;
    Real uncensored = 0;
    Real rest = 0;
    for (const observation<Real>& y : excesses_.points) {
      const Real t = theta * y.value;
      const Real term = y.weight * t / (1 + t);
      first += term;
      if (!y.censored) uncensored += term;
      rest += y.weight * log1p_remainder(t);
    }
    return uncensored * (first + rest) - exact_ * rest;
  }

  observations<Real> excesses_;
  Real losses_ = 0;
  Real late_ = 0;
  Real exact_ = 0;
  Real total_ = 0;
  Real least_ = 1;
};

}  // namespace ruin::detail
