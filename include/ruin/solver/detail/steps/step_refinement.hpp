// Refines the grid on which psi is stepped from claim to claim, or from period to period, until it meets the tolerance.
// It uses the loop of refine.hpp, which also defines "excess" and "contraction". The grid is the only setting here:
// time_inversion.hpp looks after the inversion within each solve.
//
// A solve of the steps is dear, and its cost grows faster than its panels. With many atoms nearly every panel is
// rough, so they cannot all be cut, as they are in the sweep's refinement.hpp. Instead each round
//
//   1. zooms in on the capitals that miss, if the kinks around them are to blame;
//   2. ranks the panels by their likely share of the error, and cuts the worst;
//   3. extends the far end, if psi is not negligible there.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/shared/refine.hpp>
#include <ruin/solver/detail/steps/step_grid.hpp>
#include <ruin/solver/detail/steps/step_trial.hpp>
#include <vector>

namespace ruin::detail::steps {

/// Work is counted and not timed, so that results repeat. Its unit is about a nanosecond.
inline constexpr double most_step_work = 8e9;
/// A first solve may take more, since without it there is no answer at all.
inline constexpr double most_first_work = 4 * most_step_work;
/// A block is the matrix by which one panel acts on another. These are the work to apply one, to integrate one of the
/// convolution, and to integrate the motion of the surplus over one interval of time.
inline constexpr double block_work = 80, pair_work = 70e3, piece_work = 15e3;
/// The part of a grid's blocks that is expected to be new.
inline constexpr double new_part = 0.5;
/// The pairs of panels that memory may hold, at 2 kB each.
inline constexpr std::size_t most_step_pairs = 150'000;

/// A first guess at the far end: where the claims' tail is negligible beside its value at the range.
template <on_demand = void>
double first_end(const step_goal& goal, function_ref<double(double)> survival) {
  double end = goal.request.range + 1;
  const double negligible = 1e-2 * goal.request.tolerance * std::max(survival(end), goal.floor);
  while (end < std::min(16 * goal.farthest, last_edge) && survival(end / 16) > negligible) end *= 2;
  return end;
}

/// Solves on the given edges, unless that would take more than the given work.
using step_solver = function_ref<std::optional<step_trial<>>(const std::vector<double>&, double)>;

template <on_demand = void>
class step_refinement {
 public:
  using solution = step_trial<>;

  /// `grid` is left as refined, so that another solve can start from it.
  step_refinement(const step_goal& goal, step_grid<>& grid, step_solver solver, double budget = most_step_work)
      : goal_(goal), grid_(grid), solver_(solver), budget_(budget) {}

  /// The best trial found, which may miss the tolerance.
  step_trial<> run() { return refine_to_tolerance(*this); }

  std::optional<step_trial<>> solve() {
    std::optional<step_trial<>> found = solver_(grid_.edges(), work_left_);
    check(found || work_ > 0, "solver", "the capital over a typical claim", goal_.request.range,
          "be smaller for this book and horizon: use ruin::simulation");
    if (found) work_ += found->work;
    return found;
  }

  [[nodiscard]] double excess_of(const step_trial<>& found) const {
    return goal_.excess(found, [&](double x) { return found.at(x).error; });
  }

  bool improve(const step_trial<>& found, double excess, double contraction) {
    if (grid_cannot_help(found, excess)) return false;
    const double least_psi = std::max(found.at(goal_.request.top()).value, goal_.floor);
    const zoom_result zoom = zoom_in(found);
    bool changed = cut_worst(rank_panels(found, least_psi), zoom.enough ? few_cuts : usual_cuts(found)) || zoom.changed;
    changed |= extend_far_end(found, least_psi);
    return changed && worth_another_round(excess, contraction);
  }

 private:
  /// The panels that a round cuts, besides those of the requested capitals. More would save rounds, but each would make
  /// all later rounds dearer.
  static constexpr std::size_t few_cuts = 4;
  static std::size_t usual_cuts(const step_trial<>& found) { return std::max<std::size_t>(16, found.psi.size() / 3); }

  struct suspect {
    double excess;  ///< The part of it that the panel is thought to cause.
    legendre::interval panel;
    rough_end end;
  };

  struct zoom_result {
    bool changed = false;
    bool enough = false;  ///< Whether it has dealt with every capital that misses.
  };

  /// Their size, less what is mere rounding.
  static double last_terms(const series<double>& f) {
    return sup_norm(f, coarse_terms) - 256 * epsilon() * sup_norm(f);
  }

  /// Whether the errors that no grid removes miss the tolerance alone, and are most of the whole. While they are not,
  /// refining still improves the estimate that the convergence_error will carry.
  [[nodiscard]] bool grid_cannot_help(const step_trial<>& found, double excess) const {
    const double fixed = goal_.excess(found, [&](double x) { return found.fixed_error_at(x); });
    return fixed > 1 && excess < 1.3 * fixed;
  }

  /// Sets the work that is left, and ends a refinement that has stalled. Patience with a hopeless book costs seconds,
  /// and impatience a convergence_error. Cheap rounds often stall until the right kink is cut, so eight in a row may.
  /// Once a twelfth of the budget is spent, only two may. The budget doubles after a near miss, if two more rounds like
  /// the last would meet the tolerance; after the first round, any near miss counts.
  bool worth_another_round(double excess, double contraction) {
    constexpr int most_stalls = 8;
    constexpr double stalled = 0.7, near_miss = 100;
    const bool dear = work_ > budget_ / 12, promising = excess < near_miss && excess * contraction * contraction < 1;
    stalls_ = contraction < stalled ? 0 : stalls_ + (dear ? most_stalls / 2 : 1);
    work_left_ = (promising ? 2 : 1) * budget_ - work_;
    return stalls_ < most_stalls;
  }

  /// Step 1. If a capital's own panel makes half of its error, and holds many kinks, only a far narrower panel helps.
  /// To split it once a round would take many rounds, so step_grid::zoom counts the kinks and splits it several times.
  zoom_result zoom_in(const step_trial<>& found) {
    zoom_result result{.enough = !goal_.request.points.empty()};
    for (const double x : goal_.request.points) {
      const estimate<double> there = found.at(std::min(x, goal_.request.range));
      if (there.error <= goal_.request.tolerance * std::max(there.value, goal_.floor)) continue;
      const std::size_t p = panel_at(found.edges, x);
      const bool own_fault = found.unseen[p] + 3 * last_terms(found.psi[p]) > there.error / 2;
      const bool zoomed = own_fault && grid_.zoom(x);
      result.changed |= zoomed;
      result.enough &= zoomed;
    }
    return result;
  }

  [[nodiscard]] bool requested(legendre::interval panel) const {
    const auto inside = [&](double x) {
      return x * (1 + same_amount) >= panel.from && x * (1 + same_amount) < panel.to;
    };
    const curve_request& request = goal_.request;
    return request.points.empty() ? panel.from <= request.range : std::ranges::any_of(request.points, inside);
  }

  /// Step 2, with the worst panel first. A panel is judged by its last terms, in psi or in any function on the way,
  /// relative to that function. Past the largest capital only the effect at that capital counts, where psi is
  /// `least_psi`. A panel that is ranked too low waits for a later round.
  [[nodiscard]] std::vector<suspect> rank_panels(const step_trial<>& found, double least_psi) const {
    constexpr double least_excess = 1e-4;
    std::vector<suspect> suspects;
    for (std::size_t p = 0; p + 1 < found.psi.size() && found.edges[p] < goal_.farthest; ++p) {
      const legendre::interval panel{found.edges[p], found.edges[p + 1]};
      const double width = panel.to - panel.from;
      const double in_psi = (last_terms(found.psi[p]) + (requested(panel) ? found.unseen[p] : 0)) /
                            std::max(found.at(panel.to - width / 1024).value, least_psi);
      const double on_the_way = last_terms(found.roughest[p]) / std::max(found.heights[p], least_psi);
      // A panel with no requested capital acts only through means over it, so a narrow one counts for less. The
      // square root is empirical.
      const double influence = requested(panel) ? 1 : std::min(1.0, std::sqrt(width));
      const double excess = influence * std::max(in_psi, on_the_way) / goal_.request.tolerance;
      const rough_end end = rough_end_of(in_psi > on_the_way ? found.psi[p] : found.roughest[p]);
      if (excess > least_excess) suspects.push_back({excess, panel, end});
    }
    std::ranges::stable_sort(suspects, std::ranges::greater(), &suspect::excess);
    return suspects;
  }

  /// Cuts the first `most`, and those of the requested capitals. It spares a panel that is well within the tolerance
  /// and far better than the worst.
  bool cut_worst(const std::vector<suspect>& suspects, std::size_t most) {
    bool changed = false;
    for (std::size_t i = 0; i < suspects.size(); ++i) {
      const suspect& each = suspects[i];
      if (each.excess < std::min(0.1, suspects[0].excess / 10)) break;
      const bool holds_capital = !goal_.request.points.empty() && requested(each.panel);
      if (i < most || holds_capital) changed |= grid_.split(each.panel, each.end);
    }
    return changed;
  }

  /// Step 3. The steps take psi as 0 past the last edge, which may matter unless it is negligible a panel sooner. A
  /// slow tail needs many panels, so their number past the range grows by an eighth.
  bool extend_far_end(const step_trial<>& found, double least_psi) {
    const std::size_t panels = found.psi.size(), past_range = panels - panel_at(found.edges, goal_.request.range);
    const bool matters = found.edges[panels - 1] < goal_.farthest &&
                         sup_norm(found.roughest[panels - 2]) > 0.01 * goal_.request.tolerance * least_psi;
    if (!matters || !grid_.extend()) return false;
    for (std::size_t i = 0; i < past_range / 8; ++i) grid_.extend();
    return true;
  }

  const step_goal& goal_;
  step_grid<>& grid_;
  step_solver solver_;
  double budget_;
  double work_ = 0, work_left_ = most_first_work;
  int stalls_ = 0;
};

}  // namespace ruin::detail::steps
