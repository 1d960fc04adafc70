#pragma once

#include <array>
#include <cmath>
#include <ruin/fit/detail/scales.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/heavy_tail_test.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/generalized_pareto.hpp>
#include <string_view>

namespace ruin {
namespace detail {

/// log(1 + t) / t, for t from 0 to 0.1, where the derivatives of the quotient would cancel.
template <real Real, std::size_t N>
jet<Real, N> log1p_over(const jet<Real, N>& t) {
  using std::abs;
  Real value = 1 - t.value / 2;
  Real slope = -0.5;
  Real curvature = 0;
  Real power = 1;
  for (int k = 2; abs(power) * k > epsilon<Real>(); ++k, power *= -t.value) {
    const Real term = power / (k + 1);
    value += term * t.value * t.value;
    slope += term * t.value * k;
    curvature += term * (k * (k - 1));
  }
  return t.chain(value, slope, curvature);
}

/// On the scale of excesses. The shape itself is a coordinate, so that one near 0 keeps its digits.
template <real Real>
struct excess_family : family_types<Real, 2> {
  using number = jet<Real, 2>;

  explicit excess_family(const std::array<number, 2>& at)
      : shape(at[0]),
        log_scale(at[1]),
        log_rate_(log(shape) - log_scale),
        index_(exp(-log(shape))),
        inverse_scale_(exp(-log_scale)),
        rate_(shape * inverse_scale_) {}

  [[nodiscard]] number log_survival(const Real& y) const {
    using std::log;
    if (!(shape.value > 0)) return {.value = -infinity<Real>()};
    if (rate_.value * y < 0.1) return log1p_over(rate_ * y) * inverse_scale_ * Real(-y);
    return -(softplus(log_rate_ + Real(log(y))) * index_);
  }

  [[nodiscard]] number log_density(const Real& y) const { return log_survival(y) * (shape + Real(1)) - log_scale; }

  number shape, log_scale;

 private:
  number log_rate_, index_, inverse_scale_, rate_;
};

/// Stands in for a light tail when the test is off, with the covariance of the exponential law's expected information.
/// That follows from the mean and variance of an excess in units of the scale: 1 and 1, plus those of its entry.
template <real Real>
summit<excess_family<Real>> exponential_edge(const excess_sample<Real>& excesses, const Real& losses) {
  using std::log;
  const auto best = excess_likelihood<Real>(excesses.data).exponential();
  Real entry = 0;
  Real square = 0;
  for (const observation<Real>& point : excesses.data.points) {
    if (!point.is_entry()) continue;
    const Real scaled = point.value / best.scale;
    entry += scaled / losses;
    square += scaled * scaled / losses;
  }
  const Real mean = 1 + entry;
  const Real variance = 1 + (square - entry * entry);
  const Real information = excesses.exact * variance;
  return {.at = {least_shape, log(best.scale)},
          .height = best.log_likelihood,
          .covariance = {{{{1 / information, -mean / information},
                           {-mean / information, (variance + mean * mean) / information}}}}};
}

template <real Real>
family_fit<excess_family<Real>> fit_excesses(std::string_view who, const observed_sample<Real>& sample,
                                             double significance, std::string_view limit) {
  using std::log;
  check_sample(who, sample);
  const auto [best, p_value] = evidence_above(who, sample, sample.threshold);
  check_heavy(who, sample, p_value, significance);
  const excess_sample<Real> excesses = excesses_over(sample, sample.threshold, ties::kept);
  const auto top = best.shape > 0 ? maximise<excess_family<Real>>(excesses.data, {{best.shape, log(best.scale)}})
                                  : exponential_edge(excesses, static_cast<Real>(sample.losses.size()));
  return {who, sample, top, excesses.log_jacobian, limit};
}

template <real Real>
fitted<generalized_pareto<Real>> fit_tail(std::string_view who, const observed_sample<Real>& sample,
                                          double significance) {
  const auto fit = fit_excesses(who, sample, significance, "it is flat to within rounding");
  const auto shape = fit.parameter(fit.family().shape);
  const auto scale = fit.positive(fit.family().log_scale, sample.losses.back().amount - sample.threshold);
  const generalized_pareto<Real> claims({shape.value, scale.value, sample.threshold});
  check_largest_agree(who, sample, claims, significance);
  return fit.result(claims, {shape.error, scale.error, 0});
}

}  // namespace detail

/// The maximum-likelihood law of a loss given that it is above the threshold, which is the law's location.
/// Needs ten such losses, and refuses them if they look light-tailed. With `.significance = 1` it gives a light tail
/// the shape 1e-8, which is the exponential law.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<generalized_pareto<detail::loss_of<Losses>>> fit_generalized_pareto(
    Losses&& losses, const tail_fit_options<detail::loss_of<Losses>>& options) {
  constexpr std::string_view who = "fit_generalized_pareto";
  return detail::fit_tail(who, detail::observe(who, losses, options), options.significance);
}

}  // namespace ruin
