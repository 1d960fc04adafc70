// Refines the solve on panels until it meets the tolerance, by the loop of refine.hpp, which also defines "excess" and
// "contraction". A solve gives its error by cause, panel_review.hpp reads it, and each cause has its own remedy:
//
//   cause        remedy
//   truncation   more terms in the inversion in time
//   aliasing     more damping; if rounding has no room for that, a longer stride
//   rounding     less damping, with a longer stride to keep the aliasing down
//   grid         cut the rough panels, and extend the far end
//
// The first three are for a finite horizon, where psi comes from its Laplace transform in time (laplace_inversion.hpp).
// Each value of the transform is a "node", and costs one solve of all panels in turn, or "sweep". The "damping" is the
// nodes' real part, and the "stride" is their number in half a period, so a longer stride puts them closer together.
// If the chain of the arrivals has many states, reduced_model.hpp is tried first, which stands for all the nodes and
// has no such settings. If its own error holds the result up, the nodes take over.
//
// A "front" is a sharp feature of psi that moves across the capitals as time passes. A kink of the claims sends one
// out, and so does a book that loses on average. The factors by which causes are compared below are empirical.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/edge_flux.hpp>
#include <ruin/solver/detail/panels/grid.hpp>
#include <ruin/solver/detail/panels/kink_fronts.hpp>
#include <ruin/solver/detail/panels/panel_curve.hpp>
#include <ruin/solver/detail/panels/panel_review.hpp>
#include <ruin/solver/detail/panels/panel_work.hpp>
#include <ruin/solver/detail/panels/trial.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/shared/refine.hpp>
#include <vector>

namespace ruin::detail {

struct refinement_plan {
  double effort = 1;           ///< The share of the most work that it may take.
  bool follow_fronts = false;  ///< Those of kink_fronts.hpp. It pays for few kinks and few claims.
  double least_panels = 0;     ///< Of one width, up to the largest capital.
};

template <on_demand = void>
class refinement {
 public:
  using solution = panel_curve;

  refinement(const solver_problem& problem, const curve_request& request, refinement_plan plan)
      : problem_(problem),
        request_(request),
        effort_(plan.effort),
        floor_(request.floor_for(problem.tail.heavy, problem.tail.survival(request_.range))),
        grid_(problem, request_.range, request_.tolerance),
        pairs_(problem.tail, tail_noise()),
        inversion_(request_.tolerance),
        reduced_(is_finite(problem.time) && problem.states >= least_reduced_states && !plan.follow_fronts) {
    if (!problem.tail.kinks.empty()) inversion_.prefer_damping(request.tolerance);
    // The caller may want narrow panels, which resolve a finer ripple.
    const double widest = power_of_two_below((request.top() + 1) / std::max(plan.least_panels, 1.0));
    for (int k = 1; plan.least_panels > 0 && (k - 1) * widest <= request.top(); ++k) grid_.add_edge(k * widest);
    if (plan.follow_fronts) follow_fronts();
  }

  /// The best curve found, which may miss the tolerance.
  panel_curve run() { return refine_to_tolerance(*this); }

  std::optional<panel_curve> solve() {
    grid_operator grid = plan_convolution(grid_.edges(), pairs_.rules);
    if (!spend_on(grid)) return std::nullopt;
    if (pairs_.size() > most_pairs) pairs_.forget();
    fill_convolution(grid, pairs_, problem_.tail);
    if (!problem_.stationary.empty()) set_edge_fluxes(grid, problem_, pairs_.rules);
    panel_curve curve{grid_.edges(), {}, request_.range};
    curve.found = reduced_ ? try_reduced(problem_, grid, {request_.tolerance, floor_, curve.panel_of(request_.range)},
                                         request_.threads)
                  : by_nodes() ? try_finite_time(problem_, grid, inversion_, request_.threads)
                               : try_without_time(problem_, grid, pairs_.rules);
    // The fine and the coarse solve use the same rules for the tail, so their difference does not show this error.
    for (std::size_t s = 0; s < curve.found.errors.size(); ++s) {
      curve.found.errors[s].rounding += tail_noise() * sup_norm(curve.found.psi[s]);
    }
    return curve;
  }

  [[nodiscard]] double excess_of(const panel_curve& curve) const { return review_of(curve).worst_excess().total(); }

  /// Applies the remedy of every cause that needs one, since a round costs far more than a remedy that was not needed.
  bool improve(const panel_curve& curve, double /*excess*/, double contraction) {
    stalls_ = contraction < 0.5 ? 0 : stalls_ + 1;
    budget_ = contraction < 0.1 ? most_work_while_gaining : most_work;
    const panel_review<> review = review_of(curve);
    const error_causes excess = review.worst_excess();
    if (reduced_ && should_leave_reduced_model(excess)) {
      reduced_ = false;
      stalls_ = 0;
      return true;
    }
    const bool lengthened = by_nodes() && add_terms(excess);
    const panel_cuts cuts = panels_to_cut(review, excess);
    const bool retuned = by_nodes() && retune(excess, lengthened, cuts);
    // More terms make the transforms oscillate faster behind a front, so its panels must keep up with them.
    const bool grid_wanted = excess.grid >= fair_share || (fronts_ && lengthened);
    const bool regridded = grid_wanted && improve_grid(review, cuts, lengthened || retuned);
    return lengthened || retuned || regridded;
  }

 private:
  static constexpr std::size_t most_pairs = 40'000;        ///< Of panels. Each holds a block of 2 kB.
  static constexpr double most_work = 2e10;                ///< As panel_work.hpp counts it.
  static constexpr double most_work_while_gaining = 6e10;  ///< A digit a round, as when a sharp front gets resolved.
  static constexpr double most_bytes = 2e9;
  /// With fewer, the nodes of the inversion cost no more than the reduced model, and can use more threads.
  static constexpr std::size_t least_reduced_states = 3;

  /// The relative error that the rules of the tail may have.
  [[nodiscard]] double tail_noise() const { return std::max(1e-15, 1e-6 * request_.tolerance); }
  [[nodiscard]] bool by_nodes() const { return is_finite(problem_.time) && !reduced_; }
  [[nodiscard]] panel_review<> review_of(const panel_curve& curve) const { return {curve, request_, floor_}; }

  /// Counts the work of a solve on this grid, and says whether it can be afforded. The first three rounds are made
  /// whatever their work, since most books need no more. The first grid may hold more pairs than a later one, since
  /// without it there is no answer at all. If memory cannot hold it, that is an error of the input.
  bool spend_on(const grid_operator& grid) {
    constexpr int sure_rounds = 3;
    const panel_work<> work(problem_, grid);
    reduced_ = reduced_ && work.bytes_of_reduced_model() <= most_bytes;
    work_by_nodes_ = work.of_nodes(inversion_.nodes());
    work_ += problem_.claims >= 0 ? work.of_first_claims(static_cast<double>(problem_.claims))
             : reduced_           ? work.of_reduced_model()
             : by_nodes()         ? work_by_nodes_
                                  : work.of_sweeps(1);
    if (++rounds_ > 1) return grid.pairs <= most_pairs && (rounds_ <= sure_rounds || work_ <= effort_ * budget_);
    check(grid.pairs <= 4 * most_pairs, "solver", "the capital over a typical claim", request_.range,
          "be smaller for this law");
    return true;
  }

  /// The reduced model is given up when a round has stalled, its own error is too large and not dwarfed by the grid's,
  /// and the nodes can be afforded. Leaving too soon multiplies the work, and staying may stall for good.
  [[nodiscard]] bool should_leave_reduced_model(const error_causes& excess) const {
    const double own = excess.truncation + excess.rounding;
    return stalls_ > 0 && own >= fair_share && own >= excess.grid / 30 && work_by_nodes_ <= most_work / 2;
  }

  /// The remedy for truncation. It waits while the grid's error is far larger, since a poor grid makes the terms noisy.
  /// The terms double, or grow by half if that should be enough: too few cost a round, and too many cost their sweeps.
  bool add_terms(const error_causes& excess) {
    constexpr std::size_t most_terms = 1000, long_sum = 64;
    if (!(excess.truncation > std::max(fair_share, excess.grid / 100)) || inversion_.summed >= most_terms) return false;
    // Past a sharp front's own frequency the terms fall fast, so a long sum that has three digits needs little more.
    const bool past_front = inversion_.summed >= long_sum && request_.tolerance * excess.truncation < 1e-3;
    inversion_.summed += excess.truncation < 30 || past_front ? inversion_.summed / 2 : inversion_.summed;
    return true;
  }

  /// The remedy for rounding and for aliasing, which the damping trades against each other. A longer stride makes room
  /// for both, but each step of it costs as many sweeps as the first inversion did.
  bool retune(const error_causes& excess, bool lengthened, const panel_cuts& cuts) {
    constexpr std::size_t most_stride = 4;
    constexpr double tolerable_aliasing = 0.45;
    // A sum that is still too short to have one digit says nothing of the errors that are relative to it.
    if (lengthened && request_.tolerance * excess.truncation > 0.1) return false;
    // The grid's error is the difference of two solves, and so holds their rounding. It is taken for rounding if cuts
    // have stopped helping, or no panel is rough. A wrong yes wastes sweeps, and a wrong no cuts panels in vain.
    const bool grid_is_rounding = excess.grid > fair_share && !lengthened && (stalls_ > 1 || cuts.empty());
    if (excess.rounding <= fair_share && !grid_is_rounding) {
      if (excess.aliasing <= fair_share) return false;
      if (inversion_.damp_more(excess.aliasing, excess.rounding)) return true;
      if (excess.aliasing < tolerable_aliasing) return false;
    }
    if (inversion_.stride == most_stride) return false;
    inversion_.lengthen_stride(excess.aliasing <= fair_share ? stride_for::rounding : stride_for::aliasing);
    return true;
  }

  /// The rough panels, and those that a front has crossed on the way to the horizon.
  [[nodiscard]] panel_cuts panels_to_cut(const panel_review<>& review, const error_causes& excess) const {
    constexpr double share = 0.1, averaged_over = 0.1;  // Of the tolerance, and of a typical claim.
    constexpr std::size_t few = 8;
    panel_cuts cuts =
        review.rough(share, problem_.tail.kinks.empty() ? 0 : averaged_over, fronts_ ? fronts_->reach() : infinity());
    if (fronts_) review.add_crossed_by_kinks(*fronts_, inversion_.summed, cuts);
    // A losing book's front is suspected only if the grid alone is at fault, and the rough panels do not explain that.
    const bool grid_alone = excess.grid > std::max({1.0, 3 * excess.truncation, 1e3 * excess.rounding});
    if (is_finite(problem_.time) && grid_alone && (stalls_ > 0 || cuts.size() < few))
      review.add_crossed_by_losses(cuts);
    return cuts;
  }

  /// The remedy for the grid. Its guesses stop after some stalled rounds, so that a hopeless solve ends early.
  bool improve_grid(const panel_review<>& review, const panel_cuts& cuts, bool inversion_changed) {
    constexpr int stalls_to_extend = 3, stalls_to_guess = 5;
    const std::size_t past_range = review.curve.edges.size() - 1 - review.curve.panel_of(request_.range);
    bool changed = grid_.split(cuts);
    // The grid gains one panel. If none was cut, its end is the only suspect, and it gains half of those past the
    // range.
    if (stalls_ < stalls_to_extend && review.ends_too_soon()) {
      changed |= grid_.extend_by(changed ? 1 : std::max<std::size_t>(2, past_range / 2));
    }
    // With nothing else to try, the error may be the sum of many panels that are each slightly rough.
    if (!changed && !inversion_changed && stalls_ < stalls_to_guess) changed = grid_.split(review.rough(1e-3));
    for (const double x : enclosed_points()) {
      if (review.misses_at(x)) changed |= enclose(x);
    }
    return changed;
  }

  /// A window on the inversion's sum ignores the fronts that pass a capital well before or after the horizon. It needs
  /// more terms, and edges where the fronts run.
  void follow_fronts() {
    fronts_.emplace(problem_, request_.top());
    inversion_.shut_out_kinks(request_.tolerance);
    inversion_.summed *= 2;
    for (const double edge : fronts_->first_edges(grid_.kinks())) grid_.add_edge(edge);
    for (const double x : enclosed_points()) enclose(x);
  }

  /// Each costs two edges, so a long curve goes without.
  [[nodiscard]] std::vector<double> enclosed_points() const {
    constexpr std::size_t most = 16;
    return fronts_ && request_.points.size() <= most ? request_.points : std::vector<double>{};
  }

  /// Gives a capital a narrow panel of its own. An error is the worst over a whole panel, so a wide one would be
  /// charged for a front at its other end, which the window has shut out at the capital itself.
  bool enclose(double x) {
    const double width = 2 * fronts_.value().resolved_length(x, inversion_.summed);
    const bool below = grid_.add_edge(x - width, width), above = grid_.add_edge(x + width, width);
    return below || above;
  }

  const solver_problem& problem_;
  const curve_request& request_;
  double effort_;
  double floor_;
  panel_grid<> grid_;
  panel_pairs<> pairs_;
  laplace_inversion inversion_;
  bool reduced_;  ///< Whether a finite horizon goes by reduced_model.hpp.
  std::optional<kink_fronts<>> fronts_;
  int rounds_ = 0;
  int stalls_ = 0;  ///< The rounds in a row that have failed to halve the least excess.
  double work_ = 0, budget_ = most_work;
  double work_by_nodes_ = 0;  ///< Of one solve on the present grid.
};

}  // namespace ruin::detail
