// Denisov, Foss and Korshunov (2010), on sums of a random number of subexponential claims. For Poisson arrivals at a
// random rate L, the formula is Poisson's at the mean rate:
//
//   psi(u, T) ~ E L * integral over [0, T] of S(u e^{rs}) ds.
//
// That needs a busy year to be a rarer cause of ruin than one large claim: P(c L > x) = o(S(x)), for some c above the
// mean discounted claims at rate 1. It holds for any light-tailed rate, such as a gamma one. Where the claims have no
// mean, the rate needs a moment past the first.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/asymptotics/detail/tail_order.hpp>
#include <ruin/asymptotics/jiang.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <ruin/laws/scaled.hpp>
#include <stdexcept>

namespace ruin::detail {

struct denisov_foss_korshunov {};

template <mixed_type Model, continuous_horizon Horizon>
void check_rate_tail(const Model& model, const Horizon& until) {
  using std::exp;
  using value = typename Model::value_type;
  const auto& rates = model.arrivals().rates();
  if (is_finite(rates.support().upper) || far_tail_of(rates).pace == decay::light) return;
  const value time = end_time<value>(until), mean = model.claims().mean(), interest = model.interest();
  if (time == 0) return;
  const value span = interest > 0 ? std::min<value>(time, 1 / interest) : value(time * exp(-interest * time));
  const bool lighter =
      is_finite(mean) ? compare_tails(model.claims(), scaled(rates, value(1.01 * mean * span))) == tail_order::lighter
                      : has_moment_past(rates, value(1.01));
  if (lighter && is_finite(rates.mean())) return;
  throw std::domain_error(
      "asymptotic: the rate's tail is as heavy as the claims' or has no mean, but must be lighter and have one, or "
      "busy years rather than large claims cause ruin: use ruin::solver or ruin::simulation");
}

template <>
struct theorem<denisov_foss_korshunov> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    return theorem<formula::jiang>::covers_claims<Model, Horizon, Explain>();
  }

  template <mixed_type Model, continuous_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    check_rate_tail(model, until);
    return single_jumps<Horizon>(model.claims(), claim_measure(model, until),
                                 "Denisov-Foss-Korshunov, at the mean rate");
  }
};

template <mixed_type Model>
struct default_theorem<Model> {
  using type = denisov_foss_korshunov;
};

}  // namespace ruin::detail
