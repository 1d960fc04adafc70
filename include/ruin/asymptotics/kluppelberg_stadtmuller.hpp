// Klueppelberg and Stadtmueller (1998). For Poisson arrivals at rate lambda, interest r > 0 and independent claims
// that vary regularly with index alpha:
//
//   psi(u) ~ lambda S(u) / (alpha r)
#pragma once

#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>
#include <ruin/models/renewal_model.hpp>

namespace ruin {
namespace formula {
struct kluppelberg_stadtmuller {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::kluppelberg_stadtmuller> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("kluppelberg_stadtmuller is for the horizon ever; use ruin::asymptotic", ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("kluppelberg_stadtmuller needs Poisson arrivals and independent claims; use formula::tang",
                         renewal_type<Model> && compound_poisson<Model>)
    RUIN_DETAIL_REQUIRES("kluppelberg_stadtmuller needs regularly varying claims; use ruin::asymptotic",
                         regularly_varying<typename Model::claim_law>)
    return true;
  }

  template <renewal_type Model>
  static auto prepare(const Model& model, ever_t /*until*/) {
    using value = typename Model::value_type;
    check_positive("kluppelberg_stadtmuller", "interest", model.interest());
    const value constant = model.waits().parameters().rate / (model.claims().tail_index() * model.interest());
    return constant_times_tail(model.claims(), {constant, 0}, "Klueppelberg-Stadtmueller");
  }
};

}  // namespace detail
}  // namespace ruin
