// The right-tail Anderson-Darling statistic: n times the integral of (F_n - F)^2 / (1 - F) dF.
#pragma once

#include <cmath>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/fit/sample.hpp>
#include <string_view>

namespace ruin {
namespace detail {

template <class Law>
concept law_with_log_survival = law<Law> && requires(const Law& x, const typename Law::value_type& amount) {
  x.log_survival(amount);
};

/// F is the law given the threshold, and F_n is Kaplan and Meier's estimate. Where limits have removed losses, F_n is
/// noisier, so the integrand is weighted by the estimated share of limits not yet reached.
template <law_with_log_survival Law, real Real>
Real tail_distance(const Law& claims, const observed_sample<Real>& sample) {
  using std::exp;
  using std::expm1;
  const Real entry = claims.log_survival(sample.threshold);
  auto at_risk = static_cast<Real>(sample.losses.size());
  Real weight = at_risk;
  Real empirical = 1;
  Real log_fitted = 0;
  Real fitted = 1;
  Real sum = 0;
  for (const observed_loss<Real>& loss : sample.losses) {
    const Real log_next = claims.log_survival(loss.amount) - entry;
    if (!is_finite(log_next)) return infinity<Real>();
    const Real hazard = log_fitted - log_next;
    const Real drop = -fitted * expm1(-hazard);
    sum += weight * (empirical * (empirical * hazard - 2 * drop) + drop * (fitted - drop / 2));
    (loss.censored ? weight : empirical) *= (at_risk - 1) / at_risk;
    at_risk -= 1;
    log_fitted = log_next;
    fitted = exp(log_next);
  }
  return sum + weight * fitted * fitted / 2;
}

}  // namespace detail

/// The figure that a fit reports under this name, for any continuous law.
template <detail::law_with_log_survival Law, detail::loss_sample Losses>
[[nodiscard]] detail::loss_of<Losses> tail_anderson_darling(const Law& claims, Losses&& losses,
                                                            const fit_options<detail::loss_of<Losses>>& options = {}) {
  constexpr std::string_view who = "tail_anderson_darling";
  const auto sample = detail::observe(who, losses, options);
  detail::check(!sample.losses.empty(), who, "the number of " + sample.in_words(), 0, "be at least 1");
  detail::check(detail::is_finite(claims.log_survival(sample.threshold)), who, "threshold", sample.threshold,
                "be below the upper end of the law");
  return detail::tail_distance(claims, sample);
}

}  // namespace ruin
