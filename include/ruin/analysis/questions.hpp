// Three questions, for any model, horizon and method.
#pragma once

#include <concepts>
#include <initializer_list>
#include <ranges>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/models/book.hpp>
#include <span>
#include <string_view>
#include <vector>

namespace ruin {
namespace detail {

/// What a refused call returns, with the members that callers go on to use, so that its message is the only one.
struct refused {
  double value = 0, standard_error = 0, error = 0, quadrature_error = 0;
};

template <method Method, surplus_model Model, horizon Horizon>
refused refuse() {
  static_cast<void>(covered<Method, Model, Horizon, true>());
  return {};
}

/// No capital, and so no shortfall, meets a target if ruin is certain. That comes before a loss that has no mean.
template <method Method, surplus_model Model, horizon Horizon>
void check_capital_exists([[maybe_unused]] const Model& model, const Horizon& /*until*/) {
  constexpr bool only_bounds = requires { requires engine<Method>::only_bounds; };
  if constexpr (ever_horizon<Horizon> && !only_bounds && requires { model_traits<Model>::ruin_is_certain(model); }) {
    if (model_traits<Model>::ruin_is_certain(model)) reject_certain_ruin();
  }
}

template <class Range, class Real>
concept range_of =
    std::ranges::input_range<const Range> && std::convertible_to<std::ranges::range_reference_t<const Range>, Real>;

/// Calls `answer` with the capitals, checked, as a span.
template <real Real, range_of<Real> Capitals, std::invocable<std::span<const Real>> Answer>
auto with_capitals(std::string_view who, const Capitals& capitals, const Answer& answer) {
  if constexpr (std::convertible_to<const Capitals&, std::span<const Real>>) {
    for (const Real& capital : capitals) check_non_negative(who, "capital", capital);
    return answer(std::span<const Real>(capitals));
  } else {
    std::vector<Real> points;
    for (const auto& capital : capitals) points.push_back(static_cast<Real>(capital));
    return with_capitals<Real>(who, points, answer);
  }
}

}  // namespace detail

/// The probability that the surplus falls below 0 inside the horizon.
template <surplus_model Model, horizon Horizon, method Method>
[[nodiscard]] auto probability(const Model& model, const typename Model::value_type& capital, const Horizon& until,
                               const Method& how) {
  if constexpr (applicable<Method, Model, Horizon>) {
    detail::check_horizon(model, until);
    detail::check_non_negative("probability", "capital", capital);
    return detail::engine<Method>::probability(model, capital, until, how);
  } else {
    return detail::refuse<Method, Model, Horizon>();
  }
}

/// The probability at each capital, in the order given, from work that the capitals share.
template <surplus_model Model, horizon Horizon, method Method,
          detail::range_of<typename Model::value_type> Capitals = std::initializer_list<typename Model::value_type>>
[[nodiscard]] auto curve(const Model& model, const Capitals& capitals, const Horizon& until, const Method& how) {
  if constexpr (applicable<Method, Model, Horizon>) {
    detail::check_horizon(model, until);
    return detail::with_capitals<typename Model::value_type>(
        "curve", capitals, [&](auto points) { return detail::engine<Method>::curve(model, points, until, how); });
  } else {
    return std::vector{detail::refuse<Method, Model, Horizon>()};
  }
}

/// The least capital that keeps the probability of ruin at or below the target; 0 if none is needed.
template <surplus_model Model, horizon Horizon, method Method>
[[nodiscard]] auto required_capital(const Model& model, const typename Model::value_type& target, const Horizon& until,
                                    const Method& how) {
  if constexpr (applicable<Method, Model, Horizon>) {
    detail::check_horizon(model, until);
    detail::check_open_probability("required_capital", "target", target);
    detail::check_capital_exists<Method>(model, until);
    return detail::engine<Method>::capital(model, target, until, how);
  } else {
    return detail::refuse<Method, Model, Horizon>();
  }
}

}  // namespace ruin
