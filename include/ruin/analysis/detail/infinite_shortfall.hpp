// Whether the worst discounted loss has no mean. No finite computation could tell that from a large one, so it is read
// from the laws.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/measures/long_waits.hpp>
#include <ruin/asymptotics/detail/cox_claims.hpp>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <ruin/models/models.hpp>

namespace ruin::detail {

template <complete_law Law>
bool has_no_mean(const Law& x) {
  return !is_finite(x.support().upper) && !is_finite(x.stop_loss(0));
}

/// Ruin ever with no interest has the claims' stop loss for its tail, whose integral is E X^2 / 2.
template <surplus_model Model, continuous_horizon Horizon>
bool claims_too_heavy(const Model& model, const Horizon& /*until*/) {
  if (has_no_mean(model.claims())) return true;
  return ever_horizon<Horizon> && model.interest() == 0 && !has_moment_past(model.claims(), 2);
}

/// Under negative interest r, a wait W multiplies by e^(|r| W) whatever the later claims pass premium / |r| by.
/// Whether they can pass it, with each wait as short as can be.
inline bool passes_rest(double claim, double shortest, double claims, double premium, double rate) {
  const double rest = premium / rate, growth = std::exp(rate * shortest);
  double most = claim;
  for (double k = 1; k < std::min(claims, 1e7) && most <= rest; ++k)
    most = claim + std::max(0.0, rest + growth * (most - rest));
  return most > rest;
}

template <renewal_type Model, continuous_horizon Horizon>
bool infinite_shortfall(const Model& model, const Horizon& until) {
  using value = typename Model::value_type;
  value time = end_time<value>(until);
  if constexpr (model_traits<Model>::retimed) time = model.arrivals().operational_time(time);
  if (most_claims(until) == 0 || model.waits().cdf(time) == 0) return false;
  if constexpr (first_claims_horizon<Horizon>) {
    const auto rate = -static_cast<double>(model.interest());
    if (rate > 0 && !(rate < long_waits<>(in_double(model.waits())).decay_rate()) &&
        passes_rest(static_cast<double>(model.claims().support().upper),
                    static_cast<double>(model.waits().support().lower), static_cast<double>(until.count()),
                    static_cast<double>(model.premium()), rate)) {
      return true;
    }
  }
  return claims_too_heavy(model, until);
}

template <mixed_type Model, continuous_horizon Horizon>
bool infinite_shortfall(const Model& model, const Horizon& until) {
  return end_time<double>(until) > 0 && model.claims().survival(0) > 0 &&
         (has_no_mean(model.claims()) || has_no_mean(model.arrivals().rates()));
}

template <cox_type Model, continuous_horizon Horizon>
bool infinite_shortfall(const Model& model, const Horizon& until) {
  using value = typename Model::value_type;
  const modulated_book<value> book = book_of(model);
  const state_set active = states_reaching(book.generator, states_where_positive(book.intensities));
  bool any = false;
  for (std::size_t i = 0; i < book.states(); ++i) any = any || (active[i] && book.initial[i] > 0);
  if (!any || most_claims(until) == 0 || end_time<value>(until) == 0) return false;
  if constexpr (first_claims_horizon<Horizon>) {
    if (model.interest() < 0 && !is_finite(discount_moment(model, until, value(1)).value)) {
      const auto passes = [&](const value& premium) {
        return passes_rest(static_cast<double>(model.claims().support().upper), 0, static_cast<double>(until.count()),
                           static_cast<double>(premium), -static_cast<double>(model.interest()));
      };
      if (passes(largest_of(book.premiums))) return true;
      check(!passes(std::ranges::min(book.premiums)), "expected_shortfall", "interest", model.interest(),
            "keep E exp(|interest| * wait) finite on the horizon first_claims, when premiums differ by state");
    }
  }
  return claims_too_heavy(model, until);
}

template <delayed_model_type Model, continuous_horizon Horizon>
bool infinite_shortfall(const Model& model, const Horizon& until) {
  using value = typename Model::value_type;
  const value time = end_time<value>(until);
  const auto& delay = model.delayed().delay();
  const value left = time - model.waits().support().lower;
  const bool paid =
      model.delayed().count().mean() > 0 && delay.cdf(left) > 0 && model.waits().cdf(time - delay.support().lower) > 0;
  return (model.waits().cdf(time) > 0 && has_no_mean(model.main().claims())) ||
         (paid && has_no_mean(model.delayed().claims()));
}

/// A loss in period i has the mean discount (E factor)^(i - 1).
template <multi_risk_type Model, discrete_horizon Horizon>
bool infinite_shortfall(const Model& model, const Horizon& until) {
  using value = typename Model::value_type;
  bool any = false;
  value greatest_claims = 0, premium = 0;
  model.for_each_line([&](const auto& each) {
    any = any || has_no_mean(each.claims());
    greatest_claims += each.claims().support().upper;
    premium += each.premium();
  });
  const bool may_lose = net_loss(greatest_claims, premium) > 0;
  if constexpr (ever_horizon<Horizon>) {
    return any || (may_lose && !below_one(law_moment(model.discount(), value(1))));
  } else {
    return (any && until.count() > 0) || (may_lose && until.count() > 1 && has_no_mean(model.discount()));
  }
}

}  // namespace ruin::detail
