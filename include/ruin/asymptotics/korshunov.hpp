// Korshunov (2018). With no interest, independent strongly subexponential claims, the renewal function m, and a mean
// gain g > 0 from one claim to the next, uniformly in T:
//
//   psi(u, T) ~ (1 / g) integral of S from u to u + g m(T)  =  integral over [0, m(T)] of S(u + g n) dn.
//
// For a short T that is Jiang's m(T) S(u), and for a long one it is Embrechts and Veraverbeke's formula.
#pragma once

#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/models/renewal_model.hpp>
#include <vector>

namespace ruin {
namespace formula {
struct korshunov {};
}  // namespace formula

namespace detail {

template <>
struct theorem<formula::korshunov> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::korshunov is for the horizon within(T); use ruin::asymptotic", is_within<Horizon>)
    RUIN_DETAIL_REQUIRES(
        "formula::korshunov needs independent claims at renewal times, with no operational_time; use ruin::asymptotic",
        plain_renewal_type<Model>)
    RUIN_DETAIL_REQUIRES(
        "formula::korshunov needs strongly subexponential claims; use ruin::solver or ruin::simulation",
        strongly_subexponential<typename Model::claim_law>)
    return true;
  }

  template <renewal_type Model, timed_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    using value = typename Model::value_type;
    check(model.interest() == 0, "korshunov", "interest", model.interest(), "be 0: use ruin::asymptotic");
    check(is_finite(model.claims().mean()), "korshunov", "the mean claim", model.claims().mean(),
          "be finite: use ruin::asymptotic");
    const value gain = model_traits<Model>::margin(model);
    check(gain > 0 && is_finite(gain), "korshunov", "the mean gain from one claim to the next", gain,
          "be positive and finite: use ruin::asymptotic");
    const auto renewals = renewal_measure(model.waits(), end_time<value>(until));
    const value blur = renewals.mass_error() + 16 * epsilon<value>() * (1 + model.claims().mean() / gain);
    return [&model, gain, blur, count = renewals.mass()](const value& capital) {
      std::vector<value> cuts = model.claims().breakpoints();
      for (value& cut : cuts) cut = (cut - capital) / gain;
      const estimate<value> sum = integrate_falling<value>(
          [&](const value& n) -> value { return model.claims().survival(capital + gain * n); }, 0, count, cuts);
      if (!converged(sum)) fail_to_converge("korshunov", "the integral of the tail", sum.value, sum.error);
      return single_term<value>({sum.value, sum.error + blur * sum.value}, "Korshunov");
    };
  }
};

}  // namespace detail
}  // namespace ruin
