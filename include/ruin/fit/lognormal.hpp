#pragma once

#include <array>
#include <cmath>
#include <ruin/detail/special/normal_tail.hpp>
#include <ruin/fit/detail/scales.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/heavy_tail_test.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/lognormal.hpp>
#include <string_view>

namespace ruin {
namespace detail {

/// On the log scale. The coordinates are mean / variance and log(deviation): truncation leaves a ridge along which the
/// first is constant.
template <real Real>
struct lognormal_family : family_types<Real, 2> {
  using number = jet<Real, 2>;

  explicit lognormal_family(const std::array<number, 2>& at)
      : mean(at[0] * exp(at[1] * Real(2))), log_deviation(at[1]), slope_(exp(-at[1])), offset_(at[0] * exp(at[1])) {}

  [[nodiscard]] number log_survival(const Real& v) const {
    using std::exp;
    const number z = slope_ * v - offset_;
    if (!is_finite(z.value)) return {.value = -infinity<Real>()};
    const Real log_tail = normal_log_survival(z.value);
    const Real hazard =
        z.value > normal_far_tail ? Real(1 / mills_ratio(z.value)) : Real(exp(normal_log_pdf(z.value) - log_tail));
    return z.chain(log_tail, -hazard, hazard * (z.value - hazard));
  }

  [[nodiscard]] number log_density(const Real& v) const {
    const number z = slope_ * v - offset_;
    return z.chain(normal_log_pdf(z.value), -z.value, -1) - log_deviation;
  }

  number mean, log_deviation;

 private:
  number slope_, offset_;
};

}  // namespace detail

/// The lognormal law of all losses, those below the threshold included. Refuses losses that look light-tailed.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<lognormal<detail::loss_of<Losses>>> fit_lognormal(
    Losses&& losses, const fit_options<detail::loss_of<Losses>>& options = {}) {
  using std::log;
  using value_type = detail::loss_of<Losses>;
  using family = detail::lognormal_family<value_type>;
  constexpr std::string_view who = "fit_lognormal";
  const auto sample = detail::observe(who, losses, options);
  detail::check_sample(who, sample);
  detail::check_some_heavy_tail(who, sample, options.significance);

  const auto logs = detail::logarithms_of(sample);
  const detail::family_fit<family> fit(who, sample, detail::maximise<family>(logs.data, {{0, 0}}), logs.log_jacobian,
                                       "it rises towards a Pareto law; use fit_pareto");
  const auto meanlog = fit.parameter(fit.family().mean * logs.spread + value_type(log(logs.unit)));
  const auto sdlog = fit.positive(fit.family().log_deviation, logs.spread);
  const lognormal<value_type> claims({meanlog.value, sdlog.value});
  detail::check_largest_agree(who, sample, claims, options.significance);
  return fit.result(claims, {meanlog.error, sdlog.error});
}

}  // namespace ruin
