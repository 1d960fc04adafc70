// Embrechts and Veraverbeke (1982). With no interest and a net profit, for independent claims in S*:
//
//   psi(u) ~ (integral of S from u to infinity) / (premiums earned a claim - mean claim)
#pragma once

#include <concepts>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/models/book.hpp>

namespace ruin {
namespace formula {
struct embrechts_veraverbeke {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::embrechts_veraverbeke> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("embrechts_veraverbeke is for the horizon ever; use ruin::asymptotic", ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("embrechts_veraverbeke needs one stream of independent claims; use ruin::asymptotic",
                         independent_claims<Model>)
    RUIN_DETAIL_REQUIRES("embrechts_veraverbeke needs a known rate of claims; use ruin::asymptotic with interest",
                         !mixed_type<Model>)
    RUIN_DETAIL_REQUIRES("embrechts_veraverbeke needs strongly subexponential claims; use ruin::simulation",
                         strongly_subexponential<typename Model::claim_law>)
    return true;
  }

  template <surplus_model Model>
  static auto prepare(const Model& model, ever_t /*until*/) {
    using value = typename Model::value_type;
    check(model.interest() == 0, "embrechts_veraverbeke", "interest", model.interest(), "be 0");
    const value margin = model_traits<Model>::margin(model);
    check(margin < infinity<value>(), "embrechts_veraverbeke", "the income between claims", margin, "be finite");
    return [&model, margin](const value& capital) {
      if (margin <= 0) return single_term<value>({1, 0}, "no interest and no net profit: ruin is certain");
      const value error = quadrature_tolerance<value>() + epsilon<value>() * model.claims().mean() / margin;
      return scaled_tail<value>({1 / margin, error / margin}, model.claims().stop_loss(capital),
                                "Embrechts-Veraverbeke");
    };
  }
};

/// The horizon `ever`, where the interest decides which theorem holds. `with_interest()` prepares the other one.
template <surplus_model Model, std::invocable Prepare>
auto by_interest(const Model& model, const Prepare& with_interest) {
  return either_formula(model.interest() > 0, with_interest,
                        [&] { return theorem<formula::embrechts_veraverbeke>::prepare(model, ever); });
}

}  // namespace detail
}  // namespace ruin
