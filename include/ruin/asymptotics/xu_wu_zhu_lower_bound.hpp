// Xu, Wu and Zhu, inequality (3.8), corrected: the state at the first claim is taken jointly with that claim's time.
// With G the surplus just before the first claim, for any claims and at every capital,
//
//   psi(u) >= p (I - M)^-1 b,   b_i = E_i S(G),   M_ij = E_i[S(G - u) - S(G); the claim comes in state j].
#pragma once

#include <concepts>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/first_claim_bound.hpp>
#include <ruin/detail/numerics/averaged_chain.hpp>
#include <ruin/models/cox_model.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/asymptotics/detail/first_claim_equation.hpp>
#endif

namespace ruin {
namespace formula {
struct xu_wu_zhu_lower_bound {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::xu_wu_zhu_lower_bound> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("xu_wu_zhu_lower_bound is for cox_model on the horizon ever; use ruin::asymptotic",
                         cox_type<Model> && ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("xu_wu_zhu_lower_bound works in double", std::same_as<typename Model::value_type, double>)
    return true;
  }

  template <cox_type Model>
  static auto prepare(const Model& model, ever_t /*until*/) {
    check(model.arrivals().states() <= 32, "xu_wu_zhu_lower_bound", "the number of states", model.arrivals().states(),
          "be at most 32");
    return [claims = any_law<>(model.claims()), interest = model.interest(),
            book = average_fast_states(book_of(model), model.interest(), infinity(), 1e-8)](double capital) {
      return single_term(first_claim_bound(claims, book, interest, capital), "Xu-Wu-Zhu, corrected lower bound");
    };
  }
};

/// A bound can meet a target where the probability does not, and it needs no stationary law.
template <>
struct engine<formula::xu_wu_zhu_lower_bound> : formula_engine<formula::xu_wu_zhu_lower_bound> {
  static constexpr bool only_bounds = true;
};

}  // namespace detail
}  // namespace ruin
