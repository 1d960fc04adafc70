// What a model's values, rather than its type, demand of a horizon. Every question passes here, whatever its method.
#pragma once

#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/horizons.hpp>

namespace ruin::detail {

/// How far negative interest may raise the logarithm of a discount. It leaves room for amounts and for their squares.
inline constexpr int most_log_growth = 200;

/// Negative interest needs a finite horizon: it wears any capital away, and makes discounts grow without bound.
template <surplus_model Model, horizon Horizon>
void check_horizon([[maybe_unused]] const Model& model, [[maybe_unused]] const Horizon& until) {
  using value = typename Model::value_type;
  if constexpr (ever_horizon<Horizon>) {
    check(model.interest() >= 0, "ruin::ever", "interest", model.interest(),
          "be non-negative on this horizon: use a finite one, such as ruin::within(T)");
  } else if constexpr (within_horizon<Horizon>) {
    const value growth = model.interest() * end_time<value>(until);
    if (growth < -most_log_growth) {
      reject("ruin::within", "interest * time", growth,
             "be at least " + text(-most_log_growth) + ", or the growth of discounted amounts overflows");
    }
  }
}

}  // namespace ruin::detail
