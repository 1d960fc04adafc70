// The two scales on which losses are fitted. Neither depends on the unit of money.
#pragma once

#include <cmath>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/fit/detail/late_entry.hpp>
#include <ruin/fit/detail/likelihood.hpp>
#include <ruin/fit/sample.hpp>

namespace ruin::detail {

/// (loss - origin) / unit, where the unit is the largest excess.
template <real Real>
struct excess_sample {
  observations<Real> data;
  Real unit;
  /// Added to the log-likelihood of `data`, gives that of the losses.
  Real log_jacobian = 0;
  /// How many of the losses are uncensored.
  Real exact = 0;
};

/// Some loss must be above the origin.
template <real Real>
excess_sample<Real> excesses_over(const observed_sample<Real>& sample, const Real& origin, ties at_entry) {
  using std::log;
  excess_sample<Real> excesses{.data = {}, .unit = sample.losses.back().amount - origin};
  excesses.data.points = points_from(sample, origin, at_entry);
  for (observation<Real>& point : excesses.data.points) {
    point.value = (point.value - origin) / excesses.unit;
    if (!point.censored) excesses.exact += 1;
  }
  excesses.log_jacobian = -excesses.exact * log(excesses.unit);
  return excesses;
}

/// log(loss / unit) / spread, where the unit is the median and the spread makes the mean square 1.
template <real Real>
struct log_sample {
  observations<Real> data;
  Real unit;
  Real spread = 0;
  Real log_jacobian = 0;
};

template <real Real>
log_sample<Real> logarithms_of(const observed_sample<Real>& sample) {
  using std::log;
  using std::sqrt;
  log_sample<Real> logs{.data = {}, .unit = sample.losses[sample.losses.size() / 2].amount};
  logs.data.points = points_from(sample, sample.threshold, ties::kept);
  Real squares = 0;
  for (observation<Real>& point : logs.data.points) {
    point.value = log_ratio(point.value, logs.unit);
    if (!point.is_entry()) squares += point.value * point.value;
    if (!point.censored) logs.log_jacobian -= point.value;
  }
  logs.spread = sqrt(squares / static_cast<Real>(sample.losses.size()));
  logs.log_jacobian -= static_cast<Real>(sample.exact()) * (log(logs.unit) + log(logs.spread));
  for (observation<Real>& point : logs.data.points) point.value /= logs.spread;
  if (sample.threshold > 0) logs.data.truncation = log_ratio(sample.threshold, logs.unit) / logs.spread;
  return logs;
}

}  // namespace ruin::detail
