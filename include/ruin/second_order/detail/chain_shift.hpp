// The shift for Poisson and Cox arrivals. Given a claim at time t in state j, the rest of the path is an ordinary one
// that passes through j at t, so
//
//   w_j(t) = E[Y(t) given j at t] + e^(-r t) E_j M(T - t),   (1)
//
// where M is the worst loss that the horizon checks. On `at` that is Y itself, and otherwise it needs the solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/second_order/detail/chain_means.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/second_order/detail/shifted_claims.hpp>
#include <ruin/solver/detail/panels/worst_loss_means.hpp>
#include <span>
#include <utility>
#include <vector>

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

struct chain_terms {
  modulated_book<double> book;
  double mean_claim, interest, time;
  std::optional<worst_loss_means> worst{};  ///< Empty where M is Y.
  std::function<void(std::span<double>)> survivals{};
  std::vector<double> breakpoints{};

  [[nodiscard]] std::vector<double> drifts() const {
    std::vector<double> each = book.intensities;
    for (std::size_t j = 0; j < each.size(); ++j) each[j] = each[j] * mean_claim - book.premiums[j];
    return each;
  }
};

template <on_demand = void>
std::function<estimate<double>(double)> shift_by_chain(const chain_terms& terms) {
  if (terms.time == 0) return [](double /*capital*/) { return estimate<double>{}; };
  const bool endless = !is_finite(terms.time);
  const double end = endless ? last_growth / terms.interest : terms.time;
  const chain_means<> means(terms.book, terms.drifts(), terms.interest, end, !terms.worst);
  shifted_streams streams{.count = terms.book.states(),
                          .edges = means.edges(),
                          .interest = terms.interest,
                          .endless = endless,
                          .steep_end = terms.worst && !endless,
                          .shift_error = means.error() + (terms.worst ? terms.worst->error : 0),
                          .rate_error = 4 * chain_means<>::tolerance,
                          .survivals = terms.survivals,
                          .breakpoints = terms.breakpoints};
  streams.at = [means, worst = terms.worst, rates = terms.book.intensities, r = terms.interest, end](std::size_t j,
                                                                                                     double t) {
    const chain_means<>::moment then = means.at(j, t);
    return shifted_streams::moment{rates[j] * then.chance,
                                   then.before + (worst ? std::exp(-r * t) * worst->at(j, end - t) : then.after)};
  };
  return [claims = shifted_claims<>(std::move(streams))](double capital) { return claims.single_jump(capital); };
}

template <surplus_model Model, continuous_horizon Horizon>
worst_loss_means worst_loss_means_of(const Model& model, const Horizon& until) {
  return solve_worst_loss_means(markov_problem(model, markov_form_of(model), until));
}

/// (1), in double whatever the model's type.
template <surplus_model Model, continuous_horizon Horizon>
auto chain_formula(const Model& model, modulated_book<double> book, const Horizon& until) {
  using value = typename Model::value_type;
  const auto& claims = model.claims();
  chain_terms terms{std::move(book), static_cast<double>(checked_mean(claims)), static_cast<double>(model.interest()),
                    end_time<double>(until)};
  for (const value& point : claims.breakpoints()) terms.breakpoints.push_back(static_cast<double>(point));
  if constexpr (std::same_as<value, double>) {
    terms.survivals = [&claims](std::span<double> x) { survivals(claims, x); };
    if constexpr (!at_horizon<Horizon>) {
      if (ever_horizon<Horizon> || largest_of(terms.book.premiums) > 0) terms.worst = worst_loss_means_of(model, until);
    }
  } else {
    check(at_horizon<Horizon>, "second_order", "interest", model.interest(),
          "be 0 on the horizon ever unless the model is in double, since the shift then needs the solver");
    terms.survivals = [&claims](std::span<double> x) {
      for (double& each : x) each = static_cast<double>(claims.survival(value(each)));
    };
  }
  return [formula = shift_by_chain(terms)](const value& capital) {
    const estimate<double> found = formula(static_cast<double>(capital));
    return single_term<value>({value(found.value), value(found.error)}, shifted_name);
  };
}

RUIN_DETAIL_COMPILED_ELSEWHERE(shift_by_chain<>);

}  // namespace ruin::detail
