// The two scales on which losses are fitted. Neither depends on the unit of money.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/detail/special/log_scale.hpp>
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
};

enum class ties { kept, left_out };

/// Some loss must be above the origin.
template <real Real>
excess_sample<Real> excesses_over(const observed_sample<Real>& sample, const Real& origin, ties at_origin) {
  using std::log;
  excess_sample<Real> excesses{.data = {}, .unit = sample.losses.back().amount - origin};
  const auto first = std::partition_point(sample.losses.begin(), sample.losses.end(), [&](const auto& loss) {
    return at_origin == ties::kept ? loss.amount < origin : loss.amount <= origin;
  });
  excesses.data.points.reserve(static_cast<std::size_t>(sample.losses.end() - first));
  Real exact = 0;
  for (auto loss = first; loss != sample.losses.end(); ++loss) {
    excesses.data.points.push_back({(loss->amount - origin) / excesses.unit, 1, loss->censored});
    if (!loss->censored) exact += 1;
  }
  excesses.log_jacobian = -exact * log(excesses.unit);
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
  logs.data.points.reserve(sample.losses.size());
  Real squares = 0;
  for (const observed_loss<Real>& loss : sample.losses) {
    const Real value = log_ratio(loss.amount, logs.unit);
    logs.data.points.push_back({value, 1, loss.censored});
    squares += value * value;
    if (!loss.censored) logs.log_jacobian -= value;
  }
  logs.spread = sqrt(squares / static_cast<Real>(sample.losses.size()));
  logs.log_jacobian -= static_cast<Real>(sample.exact()) * (log(logs.unit) + log(logs.spread));
  for (observation<Real>& point : logs.data.points) point.value /= logs.spread;
  if (sample.threshold > 0) logs.data.truncation = log_ratio(sample.threshold, logs.unit) / logs.spread;
  return logs;
}

}  // namespace ruin::detail
