// A large claim at time t ruins if it passes the capital less the worst that the rest of the path reaches from then on.
// The first-order formulas leave that rest out. With its mean w(t) in its place,
//
//   psi(u) ~ integral of S(e^(r t) (u - w(t))) against the claims' mean measure,
//
// to an error of o(S(u) / u) for power tails. Each model's w is in a file of detail/.
#pragma once

#include <concepts>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/formula_capital.hpp>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/second_order/detail/cox.hpp>
#include <ruin/second_order/detail/delayed.hpp>
#include <ruin/second_order/detail/multi_risk.hpp>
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

/// The formulas of both orders.
template <real Real, std::invocable<Real> First, std::invocable<Real> Second>
struct both_orders {
  First first;
  Second second;

  auto operator()(const Real& capital) const { return beside_first(second(capital), first(capital)); }
};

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
    auto second = correction<Model>::prepare(model, until, first);
    return both_orders<typename Model::value_type, decltype(first), decltype(second)>{std::move(first),
                                                                                      std::move(second)};
  }
};

/// A search needs only one of the two formulas at a time. The second one starts from the capital that the first gave.
template <>
struct engine<second_order> : formula_engine<second_order> {
  template <surplus_model Model, horizon Horizon>
  static auto capital(const Model& model, const typename Model::value_type& target, const Horizon& until,
                      const second_order& /*how*/) {
    using value = typename Model::value_type;
    const auto both = theorem<second_order>::prepare(model, until);
    const auto plain = capital_by<value>(total_of<value>(both.first), target);
    return beside_first(capital_by<value>(total_of<value>(both.second), target, plain.value), plain);
  }

  template <surplus_model Model, horizon Horizon>
  static auto shortfall(const Model& model, const typename Model::value_type& target, const Horizon& until,
                        const second_order& /*how*/, bool infinite) {
    using value = typename Model::value_type;
    const auto both = theorem<second_order>::prepare(model, until);
    const auto first = total_of<value>(both.first);
    const auto second = total_of<value>(both.second);
    if (infinite) return beside_first(infinite_by<value>(second), infinite_by<value>(first));
    const auto plain = capital_by<value>(first, target), shifted = capital_by<value>(second, target, plain.value);
    return beside_first(add_excess<value>(shifted, second, first, target),
                        add_excess<value>(plain, first, first, target));
  }
};

}  // namespace detail
}  // namespace ruin
