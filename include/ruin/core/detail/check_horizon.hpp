// What a model's values, rather than its type, demand of a horizon. Every question passes here, whatever its method.
#pragma once

#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/horizons.hpp>
#include <string_view>

namespace ruin::detail {

/// How far negative interest may raise the logarithm of a discount. It leaves room for amounts and for their squares.
inline constexpr int most_log_growth = 200;

/// `product` is an interest times a time.
template <real Real>
void check_log_growth(std::string_view who, std::string_view name, const Real& product) {
  if (!(product < -most_log_growth)) return;
  reject(who, name, product,
         "be at least " + text(-most_log_growth) + ", or the growth of discounted amounts overflows");
}

/// Negative interest needs a finite horizon: it wears any capital away, and makes discounts grow without bound.
template <surplus_model Model, horizon Horizon>
void check_horizon([[maybe_unused]] const Model& model, [[maybe_unused]] const Horizon& until) {
  using value = typename Model::value_type;
  if constexpr (ever_horizon<Horizon> && !model_traits<Model>::discrete) {
    check(model.interest() >= 0, "ruin::ever", "interest", model.interest(),
          "be non-negative on this horizon: use a finite one, such as ruin::within(T)");
    if constexpr (mixed_type<Model>) {
      check(model.interest() > 0, "ruin::ever", "interest", model.interest(),
            "be positive when the rate is uncertain: use a finite horizon, such as ruin::within(T)");
    }
  } else if constexpr (timed_horizon<Horizon>) {
    check_log_growth(at_horizon<Horizon> ? "ruin::at" : "ruin::within", "interest * time",
                     value(model.interest() * end_time<value>(until)));
  }
}

}  // namespace ruin::detail
