// The columns of the tables for the books that are solved one step at a time: the multi-risk model, and any waits.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/routes/rippled_curve.hpp>
#include <ruin/solver/detail/steps/atomic_periods.hpp>
#include <ruin/solver/detail/steps/period_steps.hpp>
#include <ruin/solver/detail/steps/wait_steps.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::routing {

template <on_demand = void>
bool is_all_atoms(const steps::period_book<>& book, const curve_request& /*request*/) {
  return steps::atomic_curve<>::covers(book);
}

template <on_demand = void>
shared_solved_curve by_listed_periods(const steps::period_book<>& book, const curve_request& request) {
  return steps::atomic_curve<>::solve(book, request);
}

template <on_demand = void>
shared_solved_curve by_period_steps(const steps::period_book<>& book, const curve_request& request) {
  steps::step_goal goal{request, request.floor_for(book.heavy, book.survival(request.range))};
  goal.ceiling = book.accumulated(book.greatest_loss);
  if (!book.endless && std::ranges::none_of(book.lines, &steps::shifted_line<>::two_sided)) {
    const auto periods = static_cast<double>(book.periods);
    goal.farthest = 2 * (request.range + 1 + periods * std::max(book.income, 0.0)) /
                    std::pow(std::min(book.factors.lower, 1.0), periods - 1);
  }
  return std::make_shared<steps::step_curve<>>(steps::period_steps<>(book, goal).run(), request.range, goal.ceiling);
}

/// The steps bound the ripple of atoms themselves, but not that of a narrow peak.
template <on_demand = void>
bool has_peak(const steps::wait_book<>& book, const curve_request& /*request*/) {
  return book.claims.atoms.empty() && has_atoms_or_narrow_mode(book.claims);
}

template <on_demand = void>
bool has_no_peak(const steps::wait_book<>& book, const curve_request& request) {
  return !has_peak(book, request);
}

template <on_demand = void>
steps::step_goal wait_goal(const steps::wait_book<>& book, const curve_request& request) {
  steps::step_goal goal{request, request.floor_for(book.claims.heavy, book.claims.survival(request.range))};
  if (book.count > 0 && book.motion.growth >= 0) goal.ceiling = static_cast<double>(book.count) * book.greatest_claim;
  return goal;
}

template <on_demand = void>
shared_solved_curve by_wait_steps(const steps::wait_book<>& book, const curve_request& request) {
  const steps::step_goal goal = wait_goal(book, request);
  return std::make_shared<steps::step_curve<>>(steps::wait_steps<>(book, goal).run(), request.range, goal.ceiling);
}

template <on_demand = void>
shared_solved_curve by_peaked_wait_steps(const steps::wait_book<>& book, const curve_request& request) {
  const steps::step_goal goal = wait_goal(book, request);
  steps::step_trial<> found = steps::wait_steps<>(book, goal).run();
  std::vector<double> edges = found.edges;
  // The unit of time is a typical wait, so claims come at the rate 1.
  const book_pace pace{1, book.motion.speed, book.motion.growth, book.time,
                       book.count < 0 ? infinity() : static_cast<double>(book.count)};
  return with_ripple_bound(std::make_shared<steps::step_curve<>>(std::move(found), request.range, goal.ceiling),
                           std::move(edges), book.claims, pace, request.tolerance);
}

}  // namespace ruin::detail::routing
