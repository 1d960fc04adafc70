// Poses the books that are solved one step at a time: the multi-risk model, and the renewal model with any waits.
#pragma once

#include <memory>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/solver/detail/problem/closing_income.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/routes/route_table.hpp>
#include <utility>

namespace ruin::detail {

template <on_demand = void>
posed_problem pose_periods_with(routing::route_table<steps::period_book<>> table, const multi_risk_terms& terms,
                                const routing::route_choice& choice) {
  const auto book = std::make_shared<const steps::period_book<>>(terms);
  posed_problem posed;
  posed.unit = book->unit;
  if (terms.periods == 0 || book->greatest_loss <= 0) posed.known_probability = 0;
  posed.claim_survival = [book](double x) { return book->survival(x); };
  posed.far_shape = posed.claim_survival;
  posed.heavy = book->heavy;
  posed.solve = routing::solve_by(std::move(table), book, choice);
  return posed;
}

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_periods(const multi_risk_terms& terms, const routing::route_choice& choice) {
  return pose_periods_with(routing::period_routes<Claims, Horizon>(), terms, choice);
}

template <on_demand = void>
posed_problem pose_waits_with(routing::route_table<steps::wait_book<>> table, const continuous_terms& terms,
                              const any_law<>& waits, const routing::route_choice& choice) {
  // Waits whose quartiles are closer than this part of their median act as an atom, which the steps cannot take.
  constexpr double least_spread = 0.002;
  const auto book = std::make_shared<const steps::wait_book<>>(
      steps::wait_terms{terms.claims, waits, terms.premium, terms.interest, terms.time, terms.count});
  const double atoms = book->wait_regularity.mass_of_atoms();
  check(atoms == 0, "solver", "the mass of the waits' atoms", atoms, "be 0: use ruin::simulation");
  const double spread = (waits.quantile(0.75) - waits.quantile(0.25)) / book->time_unit;
  check(spread >= least_spread, "solver", "the waits' interquartile range over their median", spread,
        "be at least " + text(least_spread) + ": use ruin::simulation");
  posed_problem posed;
  posed.unit = book->claims.unit;
  posed.claim_survival = survival_of(book->claims);
  posed.heavy = book->claims.heavy;
  posed.far_shape = posed.claim_survival;
  if (book->level_forever()) posed.far_shape = stop_loss_of(book->claims);
  posed.solve = routing::solve_by(std::move(table), book, choice);
  return with_closing_income(std::move(posed), terms.closing_income);
}

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_waits(const continuous_terms& terms, const any_law<>& waits, const routing::route_choice& choice) {
  if (const auto known = terms.known_probability(waits.cdf(terms.time) > 0)) return {.known_probability = known};
  if constexpr (Horizon == horizon_type::counted) {
    // With no premium and no interest, the waits play no part in the first claims. Each claim is then a period.
    if (terms.premium == 0 && terms.interest == 0)
      return pose_periods<Claims, Horizon>({deterministic({.value = 1.0}), {terms.claims}, 0, terms.count}, choice);
  }
  return pose_waits_with(routing::wait_routes<Claims>(), terms, waits, choice);
}

}  // namespace ruin::detail
