#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ruin/fit/detail/scales.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/heavy_tail_test.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/heavy_weibull.hpp>
#include <ruin/laws/weibull.hpp>
#include <string_view>

namespace ruin {
namespace detail {

/// On the log scale. The coordinates are the logarithms of the hazard rate at 0 and of the shape: truncation leaves a
/// ridge along which the first is constant.
template <real Real>
struct weibull_family : family_types<Real, 2> {
  using number = jet<Real, 2>;

  explicit weibull_family(const std::array<number, 2>& at)
      : log_shape(at[1]), shape_(exp(log_shape)), offset_(at[0] - log_shape) {}

  [[nodiscard]] number log_survival(const Real& v) const { return -exp(shape_ * v + offset_); }

  [[nodiscard]] number log_density(const Real& v) const {
    const number u = shape_ * v + offset_;
    return log_shape + u - exp(u);
  }

  [[nodiscard]] number log_scale() const { return -offset_ * exp(-log_shape); }

  number log_shape;

 private:
  number shape_, offset_;
};

template <real Real>
fitted<weibull<Real>> fit_weibull_to(std::string_view who, const observed_sample<Real>& sample) {
  using std::log;
  using family = weibull_family<Real>;
  check_sample(who, sample);
  const log_sample<Real> logs = logarithms_of(sample);
  // A start at which no outlier overflows.
  const Real log_start = -log(std::max(Real(1), Real(logs.data.points.back().value / 4)));
  const family_fit<family> fit(who, sample, maximise<family>(logs.data, {{log_start, log_start}}), logs.log_jacobian,
                               "it rises towards a Pareto law; use fit_pareto");
  const auto shape = fit.positive(fit.family().log_shape, 1 / logs.spread);
  const auto scale = fit.positive(fit.family().log_scale() * logs.spread, logs.unit);
  return fit.result(weibull<Real>({shape.value, scale.value}), {shape.error, scale.error});
}

}  // namespace detail

/// The Weibull law of all losses, those below the threshold included. It has any shape and claims no tail class, so
/// light-tailed losses are fitted too.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<weibull<detail::loss_of<Losses>>> fit_weibull(
    Losses&& losses, const fit_options<detail::loss_of<Losses>>& options = {}) {
  constexpr std::string_view who = "fit_weibull";
  return detail::fit_weibull_to(who, detail::observe(who, losses, options));
}

/// The same fit as a `heavy_weibull`, which the theorems accept. Refused unless the shape is significantly below 1.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<heavy_weibull<detail::loss_of<Losses>>> fit_heavy_weibull(
    Losses&& losses, const fit_options<detail::loss_of<Losses>>& options = {}) {
  using value_type = detail::loss_of<Losses>;
  constexpr std::string_view who = "fit_heavy_weibull";
  const auto sample = detail::observe(who, losses, options);
  const auto fit = detail::fit_weibull_to(who, sample);
  // The exponential law is the Weibull of shape 1; a larger shape is refused at any significance.
  if (fit.law.parameters().shape >= 1) detail::check_heavy(who, sample, 1, 0);
  const auto excesses = detail::excesses_over(sample, sample.threshold, detail::ties::kept);
  const value_type gain = fit.log_likelihood - excesses.log_jacobian -
                          detail::excess_likelihood<value_type>(excesses.data).exponential().log_likelihood;
  // The Weibull hazard is a power of the loss itself, and not of its excess over a threshold.
  const double bias =
      sample.thresholds_differ
          ? detail::late_entry_bias(detail::excesses_over(sample, value_type(0), detail::ties::left_out).data)
          : 0;
  detail::check_heavy(who, sample, detail::p_value_of_gain(gain, bias), options.significance);
  detail::check_largest_agree(who, sample, fit.law, options.significance);
  return {heavy_weibull<value_type>(fit.law.parameters()),
          fit.standard_errors,
          fit.log_likelihood,
          fit.observations,
          fit.censored,
          fit.aic,
          fit.tail_anderson_darling};
}

}  // namespace ruin
