// The right-tail Anderson-Darling statistic: n times the integral of (F_n - F)^2 / (1 - F) dF.
#pragma once

#include <cmath>
#include <cstddef>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/fit/detail/late_entry.hpp>
#include <ruin/fit/detail/product_limit.hpp>
#include <ruin/fit/sample.hpp>
#include <string_view>
#include <vector>

namespace ruin {
namespace detail {

template <class Law>
concept law_with_log_survival = law<Law> && requires(const Law& x, const typename Law::value_type& amount) {
  x.log_survival(amount);
};

/// F is the law given the least threshold, and F_n is the product-limit estimate. Limits and late entries make F_n
/// noisier, so n is what the estimate is worth at each amount.
template <law_with_log_survival Law, real Real>
Real tail_distance(const Law& claims, const observed_sample<Real>& sample) {
  using std::exp;
  using std::expm1;
  const Real entry = claims.log_survival(sample.threshold);
  const std::vector<observation<Real>> points = points_from(sample, sample.threshold, ties::kept);
  const std::size_t late = points.size() - sample.losses.size();
  product_limit<Real> estimate(static_cast<Real>(sample.losses.size() - late));
  Real log_fitted = 0;
  Real fitted = 1;
  Real sum = 0;
  for (const observation<Real>& point : points) {
    const Real log_next = claims.log_survival(point.value) - entry;
    if (!is_finite(log_next)) return infinity<Real>();
    const Real hazard = log_fitted - log_next;
    const Real drop = -fitted * expm1(-hazard);
    const Real empirical = estimate.survival();
    sum += estimate.worth() * (empirical * (empirical * hazard - 2 * drop) + drop * (fitted - drop / 2));
    log_fitted = log_next;
    fitted = exp(log_next);
    if (point.is_entry()) {
      estimate.enter(fitted);
    } else {
      estimate.leave(point.censored);
    }
  }
  return sum + estimate.worth() * fitted * fitted / 2;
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
