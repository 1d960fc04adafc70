// Xu, Wu and Zhu, inequality (3.8), corrected: the state at the first claim is taken jointly with that claim's time.
// With G the surplus just before the first claim, for any claims and at every capital,
//
//   psi(u) >= p (I - M)^-1 b,   b_i = E_i S(G),   M_ij = E_i[S(G - u) - S(G); the claim comes in state j].
#pragma once

#include <cmath>
#include <concepts>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/first_claim_bound.hpp>
#include <ruin/detail/numerics/averaged_chain.hpp>
#include <ruin/models/cox_model.hpp>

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
    return [&model, book = average_fast_states(book_of(model), model.interest(), infinity(), 1e-8)](double capital) {
      constexpr std::string_view name = "Xu-Wu-Zhu, corrected lower bound";
      if (largest_of(book.intensities) == 0) return single_term<double>({}, name);
      const first_claim_bound bound(model.claims(), book, model.interest(), capital);
      estimate<double> found{bound.value(1), infinity()};
      for (int parts = 2; !(found.error <= (parts > 8 ? 1e-6 : 1e-10) * found.value); parts *= 2) {
        if (parts > 64) fail_to_converge("xu_wu_zhu_lower_bound", "the bound", found.value, found.error);
        const double finer = bound.value(parts);
        found = {finer, std::abs(finer - found.value)};
      }
      return single_term<double>({found.value, found.error + (1e-13 + book.blur) * found.value}, name);
    };
  }
};

}  // namespace detail
}  // namespace ruin
