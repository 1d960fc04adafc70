// Poses the books with Markovian arrivals, and those built on Poisson arrivals: an uncertain rate, and delayed claims.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/models/book.hpp>
#include <ruin/solver/detail/problem/closing_income.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/routes/route_table.hpp>
#include <ruin/solver/detail/totals/accident_book.hpp>
#include <utility>

namespace ruin::detail {

/// All but the ways to solve.
template <on_demand = void>
posed_problem outline_of(const solver_problem& problem, const markov_form& form) {
  posed_problem posed{problem.tail.unit, form.initial, problem.known_probability, survival_of(problem.tail)};
  posed.far_shape = posed.claim_survival;
  if (!problem.stationary.empty()) posed.far_shape = stop_loss_of(problem.tail);
  posed.heavy = problem.tail.heavy;
  return posed;
}

template <on_demand = void>
std::shared_ptr<routing::markov_book> markov_book_of(solver_problem problem, const markov_terms& terms) {
  const bool rough = !problem.tail.kinks.empty() || has_atoms_or_narrow_mode(problem.tail);
  const auto in_time = std::make_shared<const rough_book>(rough_book_of(problem.tail, terms));
  return std::make_shared<routing::markov_book>(routing::markov_book{std::move(problem), in_time, rough});
}

/// One total serves all the solves of a problem, and its shortcuts too. It is made if a request for one capital would
/// try it, since the conditions hold for no request unless they do for that.
template <on_demand = void>
void keep_poisson_total(routing::markov_book& book, const routing::route_choice& choice, posed_problem& posed) {
  const curve_request one_capital{.points = {0}, .weights = {1}};
  if (!routing::is_total(book, one_capital)) return;
  if (!choice.tries(routing::route::poisson_total, routing::total_is_smooth(book, one_capital))) return;
  book.total = poisson_total(book.problem);
  add_shortcuts(book.total, posed);
}

/// `tail` is that of the claims in `terms`. It can be dear, and books that differ only in their rate share it.
template <claims_type Claims, horizon_type Horizon>
posed_problem pose_with_tail(const claim_tail& tail, const markov_terms& terms, const routing::route_choice& choice) {
  solver_problem problem = equation_of(tail, terms);
  posed_problem posed = outline_of(problem, terms.form);
  if (posed.known_probability) return posed;
  const std::shared_ptr<routing::markov_book> book = markov_book_of(std::move(problem), terms);
  if constexpr (ends_at_a_time(Horizon)) keep_poisson_total(*book, choice, posed);
  posed.solve = routing::solve_by<routing::markov_book>(routing::markov_routes<Claims, Horizon>(), book, choice);
  return with_closing_income(std::move(posed), terms.book.closing_income);
}

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_markov(const markov_terms& terms, const routing::route_choice& choice) {
  return pose_with_tail<Claims, Horizon>(tail_of_claims(terms.book.claims), terms, choice);
}

using markov_poser = posed_problem (*)(const claim_tail&, const markov_terms&, const routing::route_choice&);

template <on_demand = void>
posed_problem pose_mixture_with(markov_poser pose, const markov_terms& terms, const any_law<>& rates,
                                const routing::route_choice& choice) {
  const auto at_rate = [pose, tail = tail_of_claims(terms.book.claims), terms, choice](double rate) {
    check_positive("poisson_process", "rate", rate);
    markov_terms poisson = terms;
    poisson.form.claim_moves(0, 0) = rate;
    return pose(tail, poisson, choice);
  };
  const double interest = terms.book.interest, time = terms.book.time;
  const double length = annuity(interest, time);
  const auto book = std::make_shared<const mixed_book>(mixed_book{rates, at_rate, terms.book.claims, length});
  posed_problem posed = book->at_rate(typical_amount(rates));
  if (posed.known_probability) return posed;
  if (posed.first_guess) {
    // Ruin with a chance of `target` comes at about the rate that is passed with that chance.
    posed.first_guess = [book](double target) {
      const posed_problem busy = book->at_rate(book->rates.inverse_survival(target * book->rates.survival(0)));
      return busy.first_guess ? busy.first_guess(target) : 1;
    };
  }
  posed.solve = routing::solve_by(routing::mixture_routes(), book, choice);
  posed.area = [book, unit = posed.unit](const area_request& request) {
    return mixed_area<>(*book, request, unit).find();
  };
  return posed;
}

template <claims_type Claims, horizon_type Horizon>
posed_problem pose_mixture(const markov_terms& terms, const any_law<>& rates, const routing::route_choice& choice) {
  return pose_mixture_with(pose_with_tail<Claims, Horizon>, terms, rates, choice);
}

template <on_demand>
posed_problem pose_clusters(const accident_terms& terms, const routing::route_choice& choice) {
  const std::optional<cluster_terms> clusters = clusters_of(terms);
  if (!clusters) return {.known_probability = 0};
  const shared_kept_total total = total_of_clusters(*clusters);
  posed_problem posed{.unit = clusters->main.unit, .heavy = clusters->main.heavy || clusters->delayed.heavy};
  posed.claim_survival = [accident = *clusters](double x) {
    return accident.main.survival(x) + accident.count.mean * accident.delayed.survival(x);
  };
  posed.far_shape = posed.claim_survival;
  add_shortcuts(total, posed);
  posed.solve = [total, choice](curve_request request) {
    request.range = std::min(request.range, largest_total);
    return routing::walk_routes(routing::cluster_routes(), total, choice, request);
  };
  return with_closing_income(std::move(posed), terms.closing_income);
}

}  // namespace ruin::detail
