// Chooses the route for a book with Markovian arrivals.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/refinement.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/rough/atom_totals.hpp>
#include <ruin/solver/detail/rough/lattice_curve.hpp>
#include <ruin/solver/detail/rough/seal_curve.hpp>
#include <ruin/solver/detail/rough/stepped_curve.hpp>
#include <ruin/solver/detail/shared/ripple_gauges.hpp>
#include <ruin/solver/detail/totals/total_route.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The panels' curve, with what they cannot see added to its error.
template <on_demand = void>
class refined_curve final : public solved_curve {
 public:
  /// Across a kink in time the inversion's error falls only as one over its terms, of which its check drops a fifth.
  static constexpr double kink_safety = 6;

  /// `book` is null if the claims are smooth.
  refined_curve(panel_curve curve, std::shared_ptr<const rough_book> book, double tolerance)
      : solved_curve(curve.range), curve_(std::move(curve)), book_(std::move(book)) {
    if (book_) gauges_ = std::make_unique<ripple_gauges<>>(book_->tail, book_->pace(), tolerance);
  }

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return curve_.at(x, weights).value;
  }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    estimate<double> found = curve_.at(x, weights);
    if (!book_) return found;
    const auto value = [&](double y) { return curve_.at(y, weights).value; };
    found.error =
        (is_finite(book_->time) ? kink_safety : 1) * found.error + gauges_->on_panels(curve_.edges, range(), value, x);
    return found;
  }

  panel_curve curve_;
  std::shared_ptr<const rough_book> book_;
  std::unique_ptr<ripple_gauges<>> gauges_;
};

/// At each capital, the curve with the least error.
template <on_demand = void>
class best_curve final : public solved_curve {
 public:
  explicit best_curve(const curve_request& request) : solved_curve(request.range), open_(request) {}

  /// Returns whether the tolerance is now met at all the points.
  bool add(shared_solved_curve curve) {
    if (!curve) return false;
    std::erase_if(open_.points, [&](double x) { return open_.met_by(curve->at(x, open_.weights)); });
    curves_.push_back(std::move(curve));
    return open_.points.empty();
  }

  /// For the points at which it is not, up to `limit`. The range leaves room for a capital to move.
  [[nodiscard]] curve_request rest(double limit = infinity()) const {
    curve_request request = open_;
    std::erase_if(request.points, [&](double x) { return x > std::min(limit, range()); });
    if (!request.points.empty()) request.range = std::min(range(), 1.125 * std::ranges::max(request.points) + 0.125);
    return request;
  }

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return curves_.size() == 1 && x <= curves_[0]->range() ? curves_[0]->value_at(x, weights) : at(x, weights).value;
  }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    estimate<double> best{0, 1};
    for (auto curve = curves_.rbegin(); curve != curves_.rend() && !open_.met_by(best); ++curve) {
      const estimate<double> found = (*curve)->at(x, weights);
      if (found.error < best.error) best = found;
    }
    return best;
  }

  curve_request open_;
  std::vector<shared_solved_curve> curves_;
};

template <on_demand = void>
shared_solved_curve solve_on_panels(const solver_problem& problem, curve_request request,
                                    const std::shared_ptr<const rough_book>& book, refinement_plan plan = {}) {
  if (book && is_finite(problem.time)) request.tolerance /= refined_curve<>::kink_safety;
  return std::make_shared<refined_curve<>>(refinement<>(problem, request, plan).run(), book, request.tolerance);
}

/// Null unless psi is the tail of a total of not too many claims, which are all atoms.
template <on_demand = void>
shared_solved_curve solve_atom_totals(const solver_problem& problem, const std::shared_ptr<const rough_book>& book,
                                      const curve_request& request) {
  constexpr double most_events = 600, most_claims = 5000;
  if (!book->still() || problem.ultimate() || !all_atoms(book->tail, atom_totals<>::looks_up_to(request.range)))
    return nullptr;
  const bool timed = is_finite(problem.time),
             may_stop = std::ranges::find(problem.silent, true) != problem.silent.end();
  const double claims = timed ? largest_of(book->leaving) * problem.time : static_cast<double>(problem.claims);
  if (claims > (timed ? most_events : most_claims) || (may_stop && !timed) || request.range > 1e12) return nullptr;
  const double neglected = timed ? 1e-3 * request.tolerance * request.floor() : 0;
  return atom_totals<>::make(
      book,
      timed ? numbers_in_time(*book, neglected)
            : numbers_among(static_cast<std::size_t>(claims), problem.tail.survival(0), book->states()),
      neglected, request);
}

/// Claims with kinks. Each route takes the points that those before it have missed.
template <on_demand = void>
shared_solved_curve solve_rough(const solver_problem& problem, const std::shared_ptr<const rough_book>& book,
                                const curve_request& request) {
  constexpr std::ptrdiff_t few_kinks = 6;
  constexpr std::size_t few_states = 4;
  constexpr double few_claims = 40, quick_lattice = 2e8, slow_lattice = 6e9, slow_steps = 8e7, brief = 0.03;
  const auto best = std::make_shared<best_curve<>>(request);
  const auto on_lattice = [&](double most_work) {
    return lattice_curve<>::make(book, best->rest().range, 1e-3 * request.tolerance * request.floor(), most_work);
  };
  const auto kinks = std::ranges::upper_bound(book->tail.kinks, book->reach(request.range)) - book->tail.kinks.begin();
  const bool few = kinks <= few_kinks,
             sharp = few && (kinks > 0 || book->tail.kinks.empty()) && book->pace().rate * book->time <= few_claims;
  const bool by_seal = few && kinks > 0 && seal_curve<>::covers(*book);
  const bool seal_first = by_seal && sharp && request.range < 1e30;
  const bool fronts = sharp && !book->still() && book->states() <= few_states && !request.first_look;

  if (!request.first_look && !request.points.empty() && best->add(solve_atom_totals(problem, book, best->rest())))
    return best;
  if (!is_finite(problem.time)) {
    // Narrower panels see a finer ripple, and without time they cost little.
    bool met = best->add(solve_on_panels(problem, request, book)) || request.first_look;
    for (double parts = 16; !met && parts <= 64 && !best->rest().points.empty(); parts *= 4) {
      met = best->add(solve_on_panels(problem, best->rest(), book, {.effort = brief, .least_panels = parts}));
    }
    return best;
  }
  if (!request.points.empty() && best->add(on_lattice(quick_lattice))) return best;
  if (seal_first && best->add(seal_curve<>::make(*book, request))) return best;
  const double effort = few && !request.first_look ? 1 : brief;
  if (best->add(solve_on_panels(problem, request, book, {effort, fronts})) || best->rest().points.empty() ||
      request.first_look)
    return best;
  if (best->add(on_lattice(slow_lattice))) return best;
  if (by_seal && !seal_first && best->add(seal_curve<>::make(*book, best->rest()))) return best;
  // A grid for the largest capital may be too coarse for the smaller ones.
  bool stepped = false;
  for (curve_request part = best->rest(); !part.points.empty(); part = best->rest(part.range / 2 - 0.125)) {
    const shared_solved_curve curve = stepped_curve<>::make(book, part, slow_steps);
    stepped = stepped || curve;
    if (best->add(curve)) return best;
  }
  if (!stepped && !few) best->add(solve_on_panels(problem, best->rest(), book));
  return best;
}

template <on_demand = void>
posed_problem pose_markov(const solver_problem& problem, const markov_form& form) {
  constexpr double few_claims = 200;
  posed_problem posed{problem.tail.unit, form.initial, problem.known_probability, survival_of(problem.tail)};
  if (problem.known_probability) return posed;
  posed.far_shape = posed.claim_survival;
  if (!problem.stationary.empty()) posed.far_shape = stop_loss_of(problem.tail);
  posed.heavy = problem.tail.heavy;
  std::shared_ptr<const rough_book> book;
  if (!problem.tail.kinks.empty() || is_lumpy(problem.tail)) {
    const double claims = problem.claims < 0 ? infinity() : static_cast<double>(problem.claims);
    book = std::make_shared<rough_book>(rough_book_of(problem.tail, form, problem.interest, problem.time, claims));
  }
  const std::shared_ptr<const kept_total<>> total = poisson_total(problem);
  if (total) {
    posed.first_guess = [total](double target) { return total->first_guess(target); };
    posed.area = [total](const area_request& request) { return total->area(request); };
  }
  posed.solve = [problem, book, total](const curve_request& request) -> shared_solved_curve {
    // A curve to keep must hold at the kinks too.
    if (total && !(book && request.points.empty() && problem.busiest * problem.time < few_claims)) {
      const auto curve = std::make_shared<const total_curve<>>(total, request);
      if (curve->serves(request)) return curve;
    }
    return book ? solve_rough(problem, book, request) : solve_on_panels(problem, request, book);
  };
  return posed;
}

template <surplus_model Model, continuous_horizon Horizon>
requires requires(const Model& model) { markov_form_of(model); }
posed_problem pose_problem(const Model& model, const Horizon& until) {
  markov_form form = markov_form_of(model);
  const double premium = largest_of(form.premiums);
  if constexpr (at_horizon<Horizon>) {
    check(std::ranges::min(form.premiums) == premium, "solver", "the least premium of a state",
          std::ranges::min(form.premiums),
          "be that of all states, " + text(premium) + ", on the horizon at: use ruin::simulation");
    std::ranges::fill(form.premiums, 0);
  }
  return with_closing_income(pose_markov(markov_problem(model, form, until), form),
                             split_premium_of(premium, model.interest(), until).closing);
}

RUIN_DETAIL_COMPILED_ELSEWHERE(pose_markov<>);

}  // namespace ruin::detail
