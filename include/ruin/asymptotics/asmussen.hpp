// Asmussen (1998). For Poisson arrivals at rate lambda, interest r > 0 and independent claims in S*:
//
//   psi(u) ~ (lambda / r) * integral from u to infinity of S(y) / y dy
#pragma once

#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/renewal_claims.hpp>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>

namespace ruin {
namespace formula {
struct asmussen {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::asmussen> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::asmussen is for the horizon ever; use ruin::asymptotic", ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("formula::asmussen needs Poisson arrivals and independent claims; use ruin::asymptotic",
                         renewal_type<Model> && compound_poisson<Model>)
    RUIN_DETAIL_REQUIRES("formula::asmussen needs strongly subexponential claims; use ruin::simulation",
                         strongly_subexponential<typename Model::claim_law>)
    return true;
  }

  template <renewal_type Model>
  static auto prepare(const Model& model, ever_t until) {
    check_positive("asmussen", "interest", model.interest());
    return single_jumps<ever_t>(model.claims(), claim_measure(model, until), "Asmussen");
  }
};

}  // namespace detail
}  // namespace ruin
