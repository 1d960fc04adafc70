// The renewal model, one wait W and one claim X at a time. With u(t) the capital after a time t with no claim,
//
//   psi_n(u) = E psi_(n-1)(u(W) - X).
//
// That is first_claims(n), from psi_0 = 0. `ever` is its fixed point, and within(T) is inverted from the fixed points
// under killing.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/steps/fixed_point.hpp>
#include <ruin/solver/detail/steps/step_refinement.hpp>
#include <ruin/solver/detail/steps/time_inversion.hpp>
#include <ruin/solver/detail/steps/wait_book.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

template <on_demand = void>
class wait_steps {
 public:
  wait_steps(const wait_book<>& book, step_goal goal)
      : book_(book),
        goal_(std::move(goal)),
        never_(is_finite(book.time) ? book.waits.survival(longest_wait * book.time) : 0),
        claims_(book.claims, goal_.noise()),
        waits_(book.waits, goal_.noise(), reach(), never_),
        inversion_(book, goal_, waits_.reach()) {
    goal_.farthest = farthest();
  }

  step_trial<> run() {
    const double end = book_.level_forever() ? 0 : first_end(goal_, survival_of(book_.claims));
    step_grid<> grid(0, goal_.request.range, end, book_.kinks(jumps_));
    if (book_.motion.growth < 0) grid.pin(book_.motion.rest());
    const auto solve = [this](const std::vector<double>& edges, double allowed) { return attempt(edges, allowed); };
    if (!is_finite(book_.time)) return step_refinement<>(goal_, grid, solve).run();
    // One killing rate finds most of the grid that all of them need.
    step_refinement<>(goal_, grid, solve, most_step_work / 25).run();
    inverting_ = true;
    return step_refinement<>(goal_, grid, solve).run();
  }

 private:
  /// A longer wait, in horizons, counts as infinite. That changes psi only at times that the inversion damps.
  static constexpr double longest_wait = 2;
  /// The part of the tolerance that is spent on the far end of the waits, and on ending a recursion that has settled.
  static constexpr double left_out = 1e-3;

  /// Longer waits are cut to this.
  [[nodiscard]] double reach() const {
    if (book_.level_forever()) return reach_of(book_.waits, 1e-300);
    const double claims =
        book_.count >= 0 ? static_cast<double>(book_.count) : std::min(book_.time, 100 / std::abs(book_.motion.growth));
    // Under negative interest a long wait is itself a way to ruin.
    const double negligible =
        left_out * goal_.request.tolerance / (10 + claims) * (book_.motion.growth < 0 ? goal_.floor : 1);
    return std::min(reach_of(book_.waits, negligible), longest_wait * book_.time);
  }

  [[nodiscard]] double farthest() const {
    const double range = goal_.request.range;
    if (book_.level_forever())
      return 8 * (range + book_.motion.speed * reach_of(book_.waits, 1e-20) + 64 / integral_share());
    const double time = book_.count >= 0 ? static_cast<double>(book_.count) * waits_.reach() : 8 * book_.time;
    if (book_.motion.growth >= 0 && !is_finite(time)) return infinity();
    return 2 * std::max(range, book_.motion.after(range, time)) + 1;
  }

  /// b of fixed_point.hpp.
  [[nodiscard]] double integral_share() const { return book_.level_forever() ? 1 / (1 + book_.motion.speed) : 0; }

  std::optional<step_trial<>> attempt(const std::vector<double>& edges, double allowed) {
    const std::size_t panels = edges.size() - 1;
    const flow_plan plan = plan_flow(book_.motion, edges, waits_.reach(), 0, panels);
    const std::size_t pairs = claims_.plan(edges, 0);
    const double step_work = block_work * static_cast<double>(pairs + plan.pairs + 10 * panels);
    const double filling = pair_work * static_cast<double>(pairs) + 3 * piece_work * static_cast<double>(plan.pairs);
    const double steps =
        book_.count >= 0 ? 2 * static_cast<double>(std::min<std::int64_t>(book_.count, last_count_)) : 100;
    const double solving = inverting_ ? inversion_.least_work(step_work) : steps * step_work;
    if (new_part * filling + solving > allowed || pairs + 2 * plan.pairs > most_step_pairs) return std::nullopt;

    step_trial<> found(edges);
    found.work = pair_work * static_cast<double>(claims_.fill()) - piece_work * waits_.pieces();
    if (book_.count >= 0) {
      recurse(found, waits_.without_decay(plan), step_work);
    } else {
      const claim_terms<> terms(claims_, panels, never_, integral_share());
      if (inverting_) {
        inversion_.invert(found, terms, plan, waits_, step_work, allowed);
      } else if (is_finite(book_.time)) {
        settle(found, terms, waits_.with_decay(plan, 0, 0, 0, 1 / book_.time)[0], step_work);
      } else {
        settle(found, terms, waits_.without_decay(plan, integral_share() * book_.motion.speed), step_work);
      }
    }
    found.work += piece_work * waits_.pieces();
    for (std::size_t p = 0; p < panels; ++p) {
      found.fixed_errors[p] +=
          2 * left_out * goal_.request.tolerance * std::max(std::abs(found.psi[p].end(1)), goal_.floor);
    }
    found.check_edges(jumps_);
    return found;
  }

  void recurse(step_trial<>& found, const flow_average<double>& waits, double step_work) {
    grid_function<double> coarse(found.psi.size());
    const auto step = [&](grid_function<double>& psi, resolution level) {
      grid_function<double> after = psi;
      add_multiple(after, -1.0, claims_.of(psi));
      truncate(after, level);
      psi = after;
      waits.add_to(psi, after);
      truncate(psi, level);
      return after;
    };
    grid_function<double> before, after;
    for (last_count_ = 1;; ++last_count_) {
      before = found.psi;
      after = step(found.psi, fine_size(found.edges));
      step(coarse, coarse_size(found.edges));
      found.watch(after);
      if (last_count_ == book_.count || settled(before, found.psi)) break;
    }
    const auto count = static_cast<double>(last_count_);
    found.work += 2 * count * step_work;
    found.compare(coarse);
    for (std::size_t p = 0; p < after.size(); ++p)
      found.fixed_errors[p] = (256 + 8 * count) * epsilon() * sup_norm(after[p]);
    book_.add_unseen(found, before, after);
  }

  /// Whether all the claims still to come would add nothing, even at the rate of the last.
  [[nodiscard]] bool settled(const grid_function<double>& before, const grid_function<double>& psi) const {
    const double allowed = left_out * goal_.request.tolerance / static_cast<double>(book_.count - last_count_);
    const double floor = goal_.floor;
    for (std::size_t p = 0; p < psi.size(); ++p) {
      if (!(std::abs(psi[p][0] - before[p][0]) <= allowed * std::max(psi[p][0], floor))) return false;
    }
    return psi[0][0] > floor;
  }

  template <solver_scalar Scalar>
  void settle(step_trial<>& found, const claim_terms<>& terms, const flow_average<Scalar>& waits,
              double step_work) const {
    const fixed_point<Scalar> equation(terms, waits);
    const double accuracy = 1e-6 * goal_.request.tolerance;
    const std::vector<double> floors(found.psi.size(), goal_.floor);
    const fixed_solution<Scalar> fine = equation.solve(fine_size(found.edges), accuracy, floors, {});
    const fixed_solution<Scalar> coarse = equation.solve(coarse_size(found.edges), accuracy, floors, fine.psi);
    found.work += static_cast<double>((fine.steps + coarse.steps) * series<Scalar>::planes) * 2 * step_work;
    found.psi = real_part(fine.psi);
    found.watch(real_part(fine.after_claim));
    found.compare(real_part(coarse.psi));
    // With no interest psi is about the mean claim over the margin, and so is the effect of their rounding.
    const double income = book_.motion.speed * book_.mean_wait;
    const double thinness = book_.level_forever() ? 1 / (1 - book_.claims.stop_loss(0) / income) : 1;
    for (std::size_t p = 0; p < found.psi.size(); ++p) {
      found.fixed_errors[p] = fine.errors[p] + (256 + 64 * thinness) * epsilon() * sup_norm(fine.after_claim[p]);
    }
    if (book_.ultimate() && !book_.level_forever()) {
      const double factor = far_end_factor(book_.claims, found.edges);
      for (double& error : found.errors) error *= factor;
    }
    book_.add_unseen(found, found.psi, real_part(fine.after_claim));
  }

  const wait_book<>& book_;
  step_goal goal_;
  double never_;
  claim_step<> claims_;
  flow_integrals<> waits_;
  time_inversion<> inversion_;
  std::vector<kink> jumps_;
  std::int64_t last_count_ = 100'000;  ///< The claims that the last recursion took.
  bool inverting_ = false;
};

}  // namespace ruin::detail::steps
