// What Poisson and Cox arrivals share: the conditions of chain_integral.hpp, and the terms that it is given.
#pragma once

#include <concepts>
#include <functional>
#include <ruin/laws/detail/in_double.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/second_order/detail/shifts.hpp>
#include <ruin/solver/detail/panels/worst_loss_means.hpp>
#include <utility>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/second_order/detail/chain_integral.hpp>
#endif

namespace ruin::detail {

template <horizon Horizon, bool Solvable, bool Explain>
constexpr bool covers_chain() {
  RUIN_DETAIL_REQUIRES(
      "second_order has no shift on the horizon first_claims, where it would differ claim by claim; use ruin::solver "
      "or ruin::asymptotic",
      !first_claims_horizon<Horizon>)
  RUIN_DETAIL_REQUIRES(
      "here second_order takes its shift from the solver, which works in double; use ruin::at(T) or ruin::asymptotic",
      Solvable)
  return true;
}

template <surplus_model Model, continuous_horizon Horizon>
worst_loss_means worst_loss_means_of(const Model& model, const Horizon& until) {
  return solve_worst_loss_means(markov_problem(model, markov_form_of(model), until));
}

/// A formula that works in double, for a model of any real type.
template <real Real>
struct formula_in_double {
  std::function<estimate<double>(double)> integral;

  asymptotic_result<Real> operator()(const Real& capital) const {
    const estimate<double> found = integral(static_cast<double>(capital));
    return single_term<Real>({Real(found.value), Real(found.error)}, shifted_name);
  }
};

template <surplus_model Model, continuous_horizon Horizon>
formula_in_double<typename Model::value_type> chain_formula(const Model& model, modulated_book<double> book,
                                                            const Horizon& until) {
  [[maybe_unused]] const auto mean = static_cast<double>(checked_mean(model.claims()));
  if constexpr (at_horizon<Horizon> || std::same_as<typename Model::value_type, double>) {
    chain_terms terms{std::move(book), in_double(model.claims()), mean, static_cast<double>(model.interest()),
                      end_time<double>(until)};
    if constexpr (!at_horizon<Horizon>) {
      // With no premium the loss only grows, so the worst is the last.
      if (ever_horizon<Horizon> || largest_of(terms.book.premiums) > 0) terms.worst = worst_loss_means_of(model, until);
    }
    return {shift_by_chain(terms)};
  } else {
    reject("second_order", "interest", model.interest(),
           "be 0 on the horizon ever unless the model is in double, since the shift then needs the solver");
  }
}

}  // namespace ruin::detail
