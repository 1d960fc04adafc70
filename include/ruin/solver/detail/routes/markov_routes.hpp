// The column `solves` of the table for Markovian arrivals: how each row calls its algorithm.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/refinement.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/rough/atom_totals.hpp>
#include <ruin/solver/detail/rough/lattice_curve.hpp>
#include <ruin/solver/detail/rough/seal_curve.hpp>
#include <ruin/solver/detail/rough/stepped_curve.hpp>
#include <ruin/solver/detail/routes/best_curve.hpp>
#include <ruin/solver/detail/routes/markov_conditions.hpp>
#include <ruin/solver/detail/routes/rippled_curve.hpp>
#include <ruin/solver/detail/totals/kept_total.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::routing {

template <on_demand = void>
shared_solved_curve by_poisson_total(const markov_book& book, const curve_request& request) {
  return by_smooth_total(book.total, request);
}

template <on_demand = void>
shared_solved_curve by_atom_total(const markov_book& book, const curve_request& request) {
  const rough_book& in_time = *book.in_time;
  const double neglected = book.timed() ? request.negligible() : 0;
  claim_numbers numbers = book.timed() ? numbers_in_time(in_time, neglected)
                                       : numbers_among(static_cast<std::size_t>(book.problem.claims),
                                                       book.problem.tail.survival(0), in_time.states());
  return atom_totals<>::make(book.in_time, std::move(numbers), neglected, near_capitals(request));
}

template <on_demand = void>
shared_solved_curve by_quick_lattice(const markov_book& book, const curve_request& request) {
  return lattice_curve<>::make(book.in_time, near_capitals(request), quick_lattice_work);
}

template <on_demand = void>
shared_solved_curve by_slow_lattice(const markov_book& book, const curve_request& request) {
  return lattice_curve<>::make(book.in_time, near_capitals(request), slow_lattice_work);
}

template <on_demand = void>
shared_solved_curve by_seal(const markov_book& book, const curve_request& request) {
  return seal_curve<>::make(*book.in_time, request);
}

template <on_demand = void>
shared_solved_curve by_late_seal(const markov_book& book, const curve_request& request) {
  return by_seal(book, near_capitals(request));
}

/// A grid for the largest capital may be too coarse for the smaller ones. So those that it misses get a grid of half
/// the range or less, and so on.
template <on_demand = void>
shared_solved_curve by_fine_steps(const markov_book& book, const curve_request& request) {
  const auto best = std::make_shared<best_curve<>>(request);
  for (curve_request part = near_capitals(request); !part.points.empty();) {
    best->add(stepped_curve<>::make(book.in_time, part, fine_steps_work));
    const std::optional<curve_request> missed = best->missed();
    if (!missed) break;
    part = near_capitals(*missed, part.range / 2 - 0.125);
  }
  return best->empty() ? nullptr : best;
}

/// The panels' solve as a curve, with its error times `safety`.
template <on_demand = void>
class refined_curve final : public solved_curve {
 public:
  refined_curve(panel_curve curve, double safety)
      : solved_curve(curve.range), curve_(std::move(curve)), safety_(safety) {}

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    const estimate<double> found = curve_.at(x, weights);
    return {found.value, safety_ * found.error};
  }

  panel_curve curve_;
  double safety_;
};

template <on_demand = void>
shared_solved_curve by_panels(const markov_book& book, const curve_request& request) {
  return std::make_shared<refined_curve<>>(refinement<>(book.problem, request, {}).run(), 1);
}

template <on_demand = void>
shared_solved_curve on_rough_panels(const markov_book& book, curve_request request, const refinement_plan& plan) {
  // Across a kink in time the inversion's error falls only as one over its terms, of which its check drops a fifth.
  const double safety = book.timed() ? 6 : 1;
  request.tolerance /= safety;
  panel_curve found = refinement<>(book.problem, request, plan).run();
  std::vector<double> edges = found.edges;
  return with_ripple_bound(std::make_shared<refined_curve<>>(std::move(found), safety), std::move(edges),
                           book.in_time->tail, book.in_time->pace(), request.tolerance);
}

/// In a finite time, many kinks seldom yield to more work, and fronts are followed only if the surplus moves.
template <on_demand = void>
shared_solved_curve by_rough_panels(const markov_book& book, const curve_request& request) {
  if (!book.timed()) return on_rough_panels(book, request, {});
  if (request.first_look || !has_few_kinks(book, request))
    return on_rough_panels(book, request, {.effort = brief_effort});
  const bool fronts =
      has_sharp_fronts(book, request) && !book.in_time->still() && book.in_time->states() <= most_states_with_fronts;
  return on_rough_panels(book, request, {.follow_fronts = fronts});
}

/// Narrower panels see a finer ripple, and with no inversion in time they cost little.
template <int Panels>
shared_solved_curve by_narrow_panels(const markov_book& book, const curve_request& request) {
  return on_rough_panels(book, near_capitals(request), {.effort = brief_effort, .least_panels = Panels});
}

template <on_demand = void>
shared_solved_curve by_full_panels(const markov_book& book, const curve_request& request) {
  return on_rough_panels(book, near_capitals(request), {});
}

}  // namespace ruin::detail::routing
