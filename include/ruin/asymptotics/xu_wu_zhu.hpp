// Xu, Wu and Zhu, Theorem 3.2, corrected. Generator Q, intensities a, A = diag(a), initial law p, interest r, claims
// regularly varying with index g, s = r g, and L_k the time of claim k:
//
//   psi_n(u) ~ S(u) sum over k <= n of E exp(-s L_k) = S(u) p (B + ... + B^n) 1,   B = (sI + A - Q)^-1 A
//   psi(u)   ~ S(u) p (sI - Q)^-1 a
//   psi(u, T) ~ integral over [0, T] of S(u e^{rt}) p e^{Qt} a dt,   for any subexponential claims
//
// The paper prints E exp(-k s L_1) for E exp(-s L_k), and its sum over all k is infinite. With r < 0 the
// first formula needs the moment of growth_conditions.hpp.
#pragma once

#include <cstdint>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/cox_claims.hpp>
#include <ruin/asymptotics/detail/growth_conditions.hpp>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>
#include <ruin/asymptotics/embrechts_veraverbeke.hpp>
#include <ruin/models/cox_model.hpp>

namespace ruin {
namespace formula {
struct xu_wu_zhu {};
/// Equation (3.15) with its misprint, for reproducing the paper. It is not the limit of the ruin probability.
struct xu_wu_zhu_as_printed {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::xu_wu_zhu> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::xu_wu_zhu is for cox_model; use ruin::asymptotic", cox_type<Model>)
    RUIN_DETAIL_REQUIRES("the formula needs subexponential (heavy-tailed) claims; use ruin::simulation or ruin::solver",
                         subexponential<typename Model::claim_law>)
    RUIN_DETAIL_REQUIRES(
        "on the horizons ever and first_claims the Cox formula needs regularly varying claims; use ruin::within(T), "
        "ruin::simulation or ruin::solver",
        timed_horizon<Horizon> || regularly_varying<typename Model::claim_law>)
    return true;
  }

  template <cox_type Model, timed_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    return single_jumps<Horizon>(model.claims(), claim_measure(model, until), "Xu-Wu-Zhu, finite horizon");
  }

  template <cox_type Model>
  static auto prepare(const Model& model, const first_claims& until) {
    check_growth(model, until);
    return constant_times_tail(model.claims(), discount_moment(model, until, model.claims().tail_index()),
                               "Xu-Wu-Zhu, corrected, first claims");
  }

  template <cox_type Model>
  static auto prepare(const Model& model, ever_t until) {
    return by_interest(model, [&] {
      return constant_times_tail(model.claims(), discount_moment(model, until, model.claims().tail_index()),
                                 "Xu-Wu-Zhu, corrected, ultimate");
    });
  }
};

template <>
struct theorem<formula::xu_wu_zhu_as_printed> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("the printed ultimate formula diverges; use ruin::asymptotic, which is the corrected one",
                         !ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("the printed formula is for the horizon first_claims; use ruin::asymptotic",
                         first_claims_horizon<Horizon>)
    return theorem<formula::xu_wu_zhu>::covers<Model, Horizon, Explain>();
  }

  template <cox_type Model>
  static auto prepare(const Model& model, const first_claims& until) {
    using value = typename Model::value_type;
    check_non_negative("xu_wu_zhu_as_printed", "interest", model.interest());
    const std::int64_t m = model.arrivals().states(), most = 10'000'000'000 / (m * m * m + 1000);
    check(until.count() <= most, "xu_wu_zhu_as_printed", "the number of claims", until.count(),
          "be at most " + text(most));
    const value index = model.claims().tail_index();
    estimate<value> sum;
    for (std::int64_t k = 1; k <= until.count(); ++k) {
      const estimate<value> term = discount_moment(model, first_claims(1), value(index * static_cast<value>(k)));
      sum = {sum.value + term.value, sum.error + term.error};
    }
    return constant_times_tail(model.claims(), sum, "Xu-Wu-Zhu as printed, which is not the limit");
  }
};

template <cox_type Model>
struct default_theorem<Model> {
  using type = formula::xu_wu_zhu;
};

}  // namespace detail
}  // namespace ruin
