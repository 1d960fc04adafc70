#pragma once

#include <array>
#include <ruin/fit/detail/scales.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/heavy_tail_test.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/burr.hpp>
#include <string_view>

namespace ruin {
namespace detail {

/// On the log scale: S(v) = (1 + exp(inner v - offset))^-outer, in log(outer), log(inner) and the offset.
template <real Real>
struct burr_family : family_types<Real, 3> {
  using number = jet<Real, 3>;

  explicit burr_family(const std::array<number, 3>& at)
      : log_outer(at[0]), log_inner(at[1]), offset_(at[2]), outer_(exp(log_outer)), inner_(exp(log_inner)) {}

  [[nodiscard]] number log_survival(const Real& v) const { return -(outer_ * softplus(inner_ * v - offset_)); }

  [[nodiscard]] number log_density(const Real& v) const {
    const number u = inner_ * v - offset_;
    const number hazard = softplus(u);
    return u - hazard + log_outer + log_inner - outer_ * hazard;
  }

  [[nodiscard]] number log_scale() const { return offset_ * exp(-log_inner); }

  number log_outer, log_inner;

 private:
  number offset_, outer_, inner_;
};

}  // namespace detail

/// The Burr law of all losses, those below the threshold included. Refuses losses that look light-tailed, and those
/// that a Weibull or a Pareto law, the family's limits, fits better than any Burr law.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<burr<detail::loss_of<Losses>>> fit_burr(Losses&& losses,
                                                             const fit_options<detail::loss_of<Losses>>& options = {}) {
  using value_type = detail::loss_of<Losses>;
  using family = detail::burr_family<value_type>;
  constexpr std::string_view who = "fit_burr";
  const auto sample = detail::observe(who, losses, options);
  detail::check_sample(who, sample);
  detail::check_some_heavy_tail(who, sample, options.significance);

  const auto logs = detail::logarithms_of(sample);
  // Laws of about the sample's median and spread: log-logistic, near Weibull, and two near Pareto.
  const auto top = detail::maximise<family>(logs.data, {{0, 0.6, 0}, {1.5, 0.3, 1.8}, {-1.5, 1.6, -3}, {-3, 3, -14}});
  const detail::family_fit<family> fit(who, sample, top, logs.log_jacobian,
                                       "it rises towards a Weibull or a Pareto law; use fit_weibull or fit_pareto");
  const auto shape1 = fit.positive(fit.family().log_outer);
  const auto shape2 = fit.positive(fit.family().log_inner, 1 / logs.spread);
  const auto scale = fit.positive(fit.family().log_scale() * logs.spread, logs.unit);
  const burr<value_type> claims({shape1.value, shape2.value, scale.value});
  detail::check_largest_agree(who, sample, claims, options.significance);
  return fit.result(claims, {shape1.error, shape2.error, scale.error});
}

}  // namespace ruin
