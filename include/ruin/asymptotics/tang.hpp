// Tang (2005). For renewal arrivals, interest r > 0 and claims that vary regularly with index alpha:
//
//   psi(u) ~ S(u) L / (1 - L),   L = E exp(-alpha r wait)
//
// Jiang's ultimate theorem extends it to negatively dependent claims.
#pragma once

#include <cmath>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/models/renewal_model.hpp>

namespace ruin {
namespace formula {
struct tang {};
}  // namespace formula

namespace detail {

/// L / (1 - L) for L = E exp(-s wait). Both come from integrals of their own, since either can be tiny.
template <complete_law Law>
estimate<real_of<Law>> discounted_renewals(const Law& waits, const real_of<Law>& s) {
  using std::exp;
  using value = real_of<Law>;
  const auto cuts = waits.breakpoints();
  const auto rest = integrate_falling([&](const value& t) -> value { return s * exp(-s * t) * waits.survival(t); },
                                      value(0), waits.support().upper, cuts);
  estimate<value> transform{1 - rest.value, rest.error};
  if (rest.value > 0.5) {
    auto sum = scalar_panel_sum<value>([&](const value& t) -> value { return s * exp(-s * t) * waits.cdf(t); });
    for (value from = 0; from * s < 2000; from = 2 * from + 1 / s) add_between_cuts(sum, from, 2 * from + 1 / s, cuts);
    transform = sum.finish();
  }
  const value ratio = transform.value / rest.value;
  const estimate<value> result{ratio, (transform.error + ratio * rest.error) / rest.value};
  if (!converged(result)) fail_to_converge("tang", "the transform of the waits", result.value, result.error);
  return result;
}

template <>
struct theorem<formula::tang> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::tang is for renewal arrivals on the horizon ever; use ruin::asymptotic",
                         renewal_type<Model> && ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("formula::tang needs regularly varying claims; use ruin::asymptotic",
                         regularly_varying<typename Model::claim_law>)
    return true;
  }

  template <renewal_type Model>
  static auto prepare(const Model& model, ever_t /*until*/) {
    using value = typename Model::value_type;
    check_positive("tang", "interest", model.interest());
    const auto constant = discounted_renewals(model.waits(), value(model.claims().tail_index() * model.interest()));
    return constant_times_tail(model.claims(), constant, "Tang");
  }
};

}  // namespace detail
}  // namespace ruin
