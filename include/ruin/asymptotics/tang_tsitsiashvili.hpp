// Tang and Tsitsiashvili (2003 and 2004), on risky investments. For lines s that vary regularly with index alpha_s, and
// a discount factor, bounded or not, that has a moment past the least index alpha:
//
//   psi(u, n) ~ sum over s of S_s(u + premium_s) (1 + m_s + ... + m_s^(n - 1)),   m_s = E factor^alpha_s.
//
// If E factor^alpha < 1, then n may be infinite. Otherwise a run of poor returns is the likelier way to ruin.
#pragma once

#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/asymptotics/detail/line_sums.hpp>

namespace ruin {
namespace formula {
struct tang_tsitsiashvili {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::tang_tsitsiashvili> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::tang_tsitsiashvili is for multi_risk_model; use ruin::asymptotic",
                         multi_risk_type<Model>)
    RUIN_DETAIL_REQUIRES(
        "the multi-risk formula for the horizon ever and for risky investments needs regularly varying claims in every "
        "line; use ruin::solver or ruin::simulation",
        lines_have_tail<Model, tail::regularly_varying>)
    return true;
  }

  template <multi_risk_type Model, discrete_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    summable_moment("tang_tsitsiashvili", model.discount(), least_tail_index(model), until,
                    ", or the returns rather than the claims set the tail: use ruin::solver or ruin::simulation");
    return powers_of_factor(model, until, "Tang-Tsitsiashvili");
  }
};

}  // namespace detail
}  // namespace ruin
