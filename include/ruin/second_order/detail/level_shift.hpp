// The horizon `ever` with no interest. The large claim comes when Y has fallen to some level y, and ruins if it passes
// u - y - M. Summed over the time that Y spends at each level, that is Embrechts and Veraverbeke's formula at u - w,
// with
//
//   w = E M + (the claims that come while Y lingers, beyond those of a steady fall) * (the mean gain a claim).
//
// For Poisson arrivals the second term is E M too, which is lambda E X^2 / (2 (c - lambda mu)).
#pragma once

#include <concepts>
#include <ruin/asymptotics/embrechts_veraverbeke.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <ruin/laws/scaled.hpp>
#include <ruin/second_order/detail/correction.hpp>

namespace ruin::detail {

/// `shift_for(E X^2 over twice the mean gain a claim)` gives w.
template <surplus_model Model, std::invocable<estimate<typename Model::value_type>> Shift>
auto level_formula(const Model& model, const Shift& shift_for) {
  using value = typename Model::value_type;
  const value mean = checked_mean(model.claims()), gain = model_traits<Model>::margin(model);
  estimate<value> shift;
  if (gain > 0) {
    const estimate<value> square =
        law_moment(scaled(model.claims(), value(1 / mean)), value(2));  // So that no unit overflows.
    check(is_finite(square.value), "second_order", "the claims' variance", square.value,
          "be finite on the horizon ever with no interest: use ruin::asymptotic");
    const value relative = square.error / square.value + quadrature_tolerance<value>() * mean / gain;
    const value lingering = square.value * mean * (mean / (2 * gain));
    shift = shift_for(estimate<value>{lingering, relative * lingering});
  }
  return [&model, gain, shift,
          first = theorem<formula::embrechts_veraverbeke>::prepare(model, ever)](const value& capital) {
    auto found = first(value(capital - shift.value));
    if (gain <= 0) return found;
    found.quadrature_error += shift.error * model.claims().survival(capital - shift.value - shift.error) / gain;
    found.theorem = shifted_name;
    return found;
  };
}

}  // namespace ruin::detail
