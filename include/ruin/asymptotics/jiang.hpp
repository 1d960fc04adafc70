// Jiang, on the renewal model with interest r and independent or pairwise negatively dependent claims:
//
//   psi(u, T) ~ integral over [0, T] of S(u e^{rs}) dm(s),   m the renewal function.
//
// For the first n claims, m counts only those. With r = 0 the ultimate integral diverges, and Embrechts-Veraverbeke
// takes its place. With r < 0 the weights e^{-rs} are still bounded up to T; for the first n claims see
// growth_conditions.hpp.
#pragma once

#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/growth_conditions.hpp>
#include <ruin/asymptotics/detail/renewal_claims.hpp>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>
#include <ruin/asymptotics/embrechts_veraverbeke.hpp>
#include <ruin/models/renewal_model.hpp>

namespace ruin {
namespace formula {
struct jiang {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::jiang> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::jiang is for renewal_model with renewal arrivals; use ruin::asymptotic",
                         renewal_type<Model>)
    return covers_claims<Model, Horizon, Explain>();
  }

  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers_claims() {
    RUIN_DETAIL_REQUIRES("the formula needs subexponential (heavy-tailed) claims; use ruin::simulation or ruin::solver",
                         subexponential<typename Model::claim_law>)
    RUIN_DETAIL_REQUIRES(
        "with negative dependence the formula needs long-tailed, dominatedly varying claims; use ruin::simulation",
        independent_claims<Model> || long_tailed_dominated<typename Model::claim_law>)
    RUIN_DETAIL_REQUIRES(
        "on the horizon ever the formula needs extended regular variation, or independent strongly subexponential "
        "claims; use ruin::simulation",
        !ever_horizon<Horizon> || extended_regularly_varying<typename Model::claim_law> ||
            (independent_claims<Model> && strongly_subexponential<typename Model::claim_law>))
    return true;
  }

  template <renewal_type Model, continuous_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    if constexpr (first_claims_horizon<Horizon>) check_growth(model, until);
    return single_jumps<Horizon>(model.claims(), claim_measure(model, until),
                                 timed_horizon<Horizon> ? "Jiang, finite horizon" : "Jiang, first claims");
  }

  template <renewal_type Model>
  static auto prepare(const Model& model, ever_t until) {
    constexpr bool regular = extended_regularly_varying<typename Model::claim_law>;
    check(model.interest() == 0 || regular || compound_poisson<Model>, "asymptotic", "interest", model.interest(),
          "be 0 on the horizon ever, unless arrivals are Poisson or claims have extended regular variation: use "
          "ruin::simulation");
    check(model.interest() > 0 || independent_claims<Model> || model_traits<Model>::ruin_is_certain(model),
          "asymptotic", "interest", model.interest(), "be positive on the horizon ever when claims are dependent");
    return by_interest(model, [&] {
      return single_jumps<ever_t>(model.claims(), claim_measure(model, until),
                                  regular ? "Jiang, ultimate" : "Asmussen");
    });
  }
};

template <renewal_type Model>
struct default_theorem<Model> {
  using type = formula::jiang;
};

}  // namespace detail
}  // namespace ruin
