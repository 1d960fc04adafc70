#pragma once

#include <ruin/analysis/detail/infinite_shortfall.hpp>
#include <ruin/analysis/questions.hpp>

namespace ruin {

/// The mean of `required_capital` over the targets up to this one: with u the capital, u + (the integral of the
/// probability from u on) / target. It is infinite where that integral is.
template <surplus_model Model, horizon Horizon, method Method>
[[nodiscard]] auto expected_shortfall(const Model& model, const typename Model::value_type& target,
                                      const Horizon& until, const Method& how) {
  if constexpr (applicable<Method, Model, Horizon>) {
    detail::check_horizon(model, until);
    detail::check_open_probability("expected_shortfall", "target", target);
    detail::check_capital_exists<Method>(model, until);
    return detail::engine<Method>::shortfall(model, target, until, how, detail::infinite_shortfall(model, until));
  } else {
    return detail::refuse<Method, Model, Horizon>();
  }
}

}  // namespace ruin
