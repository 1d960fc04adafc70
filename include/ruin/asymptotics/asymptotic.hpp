// The method `asymptotic`, and what makes each named theorem a method too.
#pragma once

#include <concepts>
#include <optional>
#include <ruin/asymptotics/detail/formula_capital.hpp>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/asymptotics/detail/shared_curve.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/models/book.hpp>
#include <span>
#include <type_traits>
#include <utility>

namespace ruin {

/// The first-order formula for large capital, by the theorem that covers the model.
struct asymptotic {};

namespace detail {

/// Specialised for each name in ruin::formula, with covers() and `prepare(model, horizon)`. That does the work which
/// capitals share, and returns the formula as a function of the capital; it may refer to the model.
template <class Name>
struct theorem;

/// Specialised for each model, with the name of its theorem as `type`.
template <class Model>
struct default_theorem;

template <>
struct theorem<asymptotic> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    return theorem<typename default_theorem<Model>::type>::template covers<Model, Horizon, Explain>();
  }

  template <surplus_model Model, horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    return theorem<typename default_theorem<Model>::type>::prepare(model, until);
  }
};

/// Where a number, and no type, decides which formula holds. Only that one is prepared.
template <std::invocable First, std::invocable Second>
auto either_formula(bool takes_first, const First& prepare_first, const Second& prepare_second) {
  std::optional<std::invoke_result_t<First>> first;
  std::optional<std::invoke_result_t<Second>> second;
  if (takes_first) {
    first.emplace(prepare_first());
  } else {
    second.emplace(prepare_second());
  }
  return [first = std::move(first), second = std::move(second)](const auto& capital) {
    return first ? (*first)(capital) : (*second)(capital);
  };
}

template <class Name>
concept theorem_name = requires {
  sizeof(theorem<Name>);
};

template <theorem_name Name>
struct formula_engine {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    return theorem<Name>::template covers<Model, Horizon, Explain>();
  }

  template <surplus_model Model, horizon Horizon>
  static auto probability(const Model& model, const typename Model::value_type& capital, const Horizon& until,
                          const Name& /*name*/) {
    return theorem<Name>::prepare(model, until)(capital);
  }

  template <surplus_model Model, horizon Horizon>
  static auto curve(const Model& model, std::span<const typename Model::value_type> capitals, const Horizon& until,
                    const Name& /*name*/) {
    using value = typename Model::value_type;
    const auto formula = theorem<Name>::prepare(model, until);
    // Behind a reference, all formulas with one type of result share the code of the curve.
    return formula_curve(function_ref<decltype(formula(value()))(const value&)>(formula), capitals);
  }

  template <surplus_model Model, horizon Horizon>
  static auto capital(const Model& model, const typename Model::value_type& target, const Horizon& until,
                      const Name& /*name*/) {
    using value = typename Model::value_type;
    return capital_by<value>(total_of<value>(theorem<Name>::prepare(model, until)), target);
  }

  template <surplus_model Model, horizon Horizon>
  static auto shortfall(const Model& model, const typename Model::value_type& target, const Horizon& until,
                        const Name& /*name*/, bool infinite) {
    using value = typename Model::value_type;
    const auto prepared = theorem<Name>::prepare(model, until);
    const auto formula = total_of<value>(prepared);
    return infinite ? infinite_by<value>(formula)
                    : add_excess<value>(capital_by<value>(formula, target), formula, formula, target);
  }
};

template <theorem_name Name>
struct engine<Name> : formula_engine<Name> {};

}  // namespace detail
}  // namespace ruin
