// The generalized Pareto likelihood of excesses over a threshold. With theta = shape / scale held fixed, the best shape
// is the mean of log(1 + theta y), which leaves a search in one dimension. That profile can have several maxima.
#pragma once

#include <cmath>
#include <optional>
#include <ruin/core/real.hpp>
#include <ruin/detail/roots.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// log(1 + t) is the sum of v^k / k, with v = t / (1 + t). This is that sum from k = first, free of cancellation.
template <real Real>
Real log1p_remainder(const Real& t, int first) {
  using std::log1p;
  const Real v = t / (1 + t);
  Real power = v;
  Real head = 0;
  for (int k = 1; k < first; ++k, power *= v) head += power / k;
  if (v > 0.1) return log1p(t) - head;
  Real sum = 0;
  for (int k = first; power > sum * epsilon<Real>(); ++k, power *= v) sum += power / k;
  return sum;
}

template <real Real>
class excess_likelihood {
 public:
  struct point {
    Real shape;
    Real scale;
  };

  /// The excesses are positive and increasing, in units of the largest.
  explicit excess_likelihood(std::vector<Real> excesses) : excesses_(std::move(excesses)) {}

  /// The highest maximum with a positive shape; empty if none beats the exponential law, which is the limit at 0.
  [[nodiscard]] std::optional<point> maximum() const {
    using std::log1p;
    const Real mean = average([](const Real& y) { return y; });
    const auto descent = [this](const Real& theta) { return profile_descent(theta); };
    point best{.shape = 0, .scale = mean};
    // The shape is below theta, so whatever the start passes over is exponential to eight digits.
    Real low = 1e-8;
    Real at_low = descent(low);
    // From where this fails, the profile only falls.
    while (low * excesses_.front() < log1p(low * mean)) {
      const Real high = low * 1.5;
      const Real at_high = descent(high);
      if (at_low < 0 && at_high >= 0) {
        const point peak = best_given(narrow_crossing(descent, low, at_low, high, at_high, epsilon<Real>()));
        if (log_likelihood(peak) > log_likelihood(best)) best = peak;
      }
      low = high;
      at_low = at_high;
    }
    return best.shape > 0 ? std::optional(best) : std::nullopt;
  }

  /// Holds on the profile only.
  [[nodiscard]] Real log_likelihood(const point& p) const {
    using std::log;
    return -count() * (log(p.scale) + p.shape + 1);
  }

  /// From the inverse of the observed information in the shape and in relative changes of the scale.
  [[nodiscard]] point standard_errors(const point& p) const {
    using std::sqrt;
    Real shape_shape = 0;
    Real shape_scale = 0;
    Real scale_scale = 0;
    for (const Real& y : excesses_) {
      const Real t = p.shape * y / p.scale;
      const Real a = y / (p.scale + p.shape * y);
      shape_shape += 2 * log1p_remainder(t, 3) / (p.shape * p.shape * p.shape) - a * a;
      shape_scale += (1 + p.shape) * a * a - a;
      scale_scale += (1 + p.shape) * a * (1 + 1 / (1 + t)) - 1;
    }
    const Real determinant = shape_shape * scale_scale - shape_scale * shape_scale;
    return {.shape = sqrt(scale_scale / determinant), .scale = p.scale * sqrt(shape_shape / determinant)};
  }

 private:
  Real count() const { return static_cast<Real>(excesses_.size()); }

  template <std::invocable<const Real&> Function>
  Real average(const Function& f) const {
    Real sum = 0;
    for (const Real& y : excesses_) sum += f(y);
    return sum / count();
  }

  point best_given(const Real& theta) const {
    using std::log1p;
    const Real shape = average([&](const Real& y) -> Real { return log1p(theta * y); });
    return {.shape = shape, .scale = shape / theta};
  }

  /// Has the sign of minus the profile's slope. The terms of first order in theta are cancelled exactly.
  Real profile_descent(const Real& theta) const {
    const Real first = average([&](const Real& y) -> Real { return theta * y / (1 + theta * y); });
    const Real rest = average([&](const Real& y) { return log1p_remainder<Real>(theta * y, 2); });
    return first * (first + rest) - rest;
  }

  std::vector<Real> excesses_;
};

}  // namespace ruin::detail
