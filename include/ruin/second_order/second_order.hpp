// A large claim at time t ruins if it passes the capital less the worst that the rest of the path reaches from then on.
// The first-order formulas leave that rest out. With its mean w(t) in its place,
//
//   psi(u) ~ integral of S(e^(r t) (u - w(t))) against the claims' mean measure,
//
// to an error of o(S(u) / u) for power tails. Each model's w is in a file of detail/.
#pragma once

#include <concepts>
#include <ruin/second_order/detail/cox.hpp>
#include <ruin/second_order/detail/delayed.hpp>
#include <ruin/second_order/detail/multi_risk.hpp>
#include <ruin/second_order/detail/quick_formula.hpp>
#include <ruin/second_order/detail/renewal.hpp>
#include <utility>

namespace ruin {

/// The formula of `asymptotic`, with one more term.
struct second_order {};

/// What `asymptotic` returns for the same question, with the second-order figures in it.
template <detail::formula_result Result = asymptotic_result<>>
struct second_order_result : Result {
  decltype(Result::value) first_order = 0;  ///< The value by `asymptotic`.
};

namespace detail {

template <formula_result Result>
second_order_result<Result> beside_first(Result second, const Result& first) {
  return {std::move(second), first.value};
}

template <>
struct theorem<second_order> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    // A light tail gets the first-order formula's message, and not one about smoothness.
    if constexpr (theorem<asymptotic>::covers<Model, Horizon, Explain>()) {
      return correction<Model>::template covers<Horizon, Explain>();
    }
    return false;
  }

  template <surplus_model Model, horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    auto first = theorem<asymptotic>::prepare(model, until);
    return [first = std::move(first), second = correction<Model>::prepare(model, until)](
               const typename Model::value_type& capital) { return beside_first(second(capital), first(capital)); };
  }
};

/// A search needs only one of the two formulas at a time.
template <>
struct engine<second_order> : formula_engine<second_order> {
  template <surplus_model Model, horizon Horizon>
  static auto capital(const Model& model, const typename Model::value_type& target, const Horizon& until,
                      const second_order& /*how*/) {
    const auto first = engine<asymptotic>::capital(model, target, until, {});
    return beside_first(capital_by(correction<Model>::prepare(model, until), target), first);
  }

  template <surplus_model Model, horizon Horizon>
  static auto shortfall(const Model& model, const typename Model::value_type& target, const Horizon& until,
                        const second_order& /*how*/, bool infinite) {
    using value = typename Model::value_type;
    const auto first = theorem<asymptotic>::prepare(model, until);
    const auto second = correction<Model>::prepare(model, until);
    if (infinite) return beside_first(infinite_by<value>(second), infinite_by<value>(first));
    const auto plain = add_excess(capital_by(first, target), first, target), capital = capital_by(second, target);
    if constexpr (std::same_as<value, double>) {
      const double from = capital.value > 0 ? capital.value : target * plain.value;
      return beside_first(add_excess(capital, quick_formula(second, first, from), target), plain);
    } else {
      return beside_first(add_excess(capital, second, target), plain);
    }
  }
};

}  // namespace detail
}  // namespace ruin
