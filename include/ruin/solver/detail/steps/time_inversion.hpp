// within(T) from the fixed points under killing, on the nodes of laplace_inversion.hpp.
//
// A jump of the waits' density, or an atom of the claims, is a kink of psi in time. Three things deal with that:
// - The sharpest kinks are those of ruin by the first claim. That is taken out of the transform, and found directly.
// - A window on Euler's sum shuts out kinks ever closer to T as the terms grow in number.
// - The error is the largest change over several shorter sums, since any one of them passes through 0 as T moves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/solver/detail/shared/laplace_inversion.hpp>
#include <ruin/solver/detail/shared/refine.hpp>
#include <ruin/solver/detail/steps/fixed_point.hpp>
#include <ruin/solver/detail/steps/step_refinement.hpp>
#include <ruin/solver/detail/steps/wait_book.hpp>
#include <vector>

namespace ruin::detail::steps {

template <on_demand = void>
class time_inversion {
 public:
  time_inversion(const wait_book<>& book, const step_goal& goal, double reach)
      : book_(book),
        goal_(goal),
        nodes_(goal.request.tolerance),
        first_waits_(book.waits, goal.noise(), std::min(book.time, reach), never()) {
    nodes_.summed = static_cast<std::size_t>(std::max(16.0, -1.5 * std::log(goal.request.tolerance)));
    nodes_.prefer_damping(goal.request.tolerance);
    if (book.claims.kinks.empty() && book.waits.kinks.empty()) return;
    nodes_.shut_out_kinks(goal.request.tolerance);
    nodes_.summed += nodes_.summed / 2;
  }

  [[nodiscard]] double least_work(double step_work) const {
    return static_cast<double>(nodes_.nodes()) * last_steps_ * step_work;
  }

  /// Improves the inversion for as long as it, and not the grid, limits the result. It does so within one solve of the
  /// grid, because the nodes already solved stay good when terms are added. So the last sum is always the one to keep.
  void invert(step_trial<>& found, const claim_terms<>& terms, const flow_plan& plan, flow_integrals<>& waits,
              double step_work, double allowed) {
    find_first_claim(terms, plan);
    const step_trial<> blank = found;
    solved_.clear();
    for (double work = 0;;) {
      const std::size_t before = solved_.size();
      const double added = solve_nodes(terms, plan, waits, step_work);
      const double node_work = added / static_cast<double>(solved_.size() - before);
      last_steps_ = node_work / step_work;
      work += added;
      found = blank;
      found.work += work;
      const double affordable_nodes = (std::min(allowed, most_step_work) - work) / (1.5 * node_work);
      if (!improve(sum_nodes(found), affordable_nodes)) return;
    }
  }

 private:
  using complex = std::complex<double>;

  static constexpr std::size_t most_terms = 1500, most_stride = 3;
  /// The shorter sums, in parts of the terms. The error of a kink at T falls at least as 1 / terms, and so is at most
  /// twice its change from the shortest.
  static constexpr std::array<double, 4> shorter_sums{0.66, 0.75, 0.83, 0.91};
  static constexpr double change_factor = 4;
  /// Blocks of 4 kB that are held at once.
  static constexpr std::size_t most_blocks = 30'000;

  struct node {
    fixed_solution<complex> fine;
    grid_function<complex> coarse;
    grid_function<complex> first_claim;
  };

  /// Applies the first remedy that is needed, and says whether to sum again on this grid. A node here is a whole fixed
  /// point, so a remedy waits while the grid's error is the larger: a finer grid would have to solve every node again.
  bool improve(const error_causes& excess, double affordable_nodes) {
    // More damping adds no nodes, so it is taken early, unless the grid is too poor for psi to be known at all.
    if (excess.aliasing > fair_share && excess.grid < 1e3 && nodes_.damp_more(excess.aliasing, excess.rounding)) {
      solved_.clear();
      return !(excess.grid > 1 + excess.aliasing + excess.truncation);
    }
    const double tolerated = excess.grid > 1 ? 2 * excess.grid : fair_share;
    // A longer stride moves every node, so it comes before more terms unless those are needed far more.
    if (std::max(excess.rounding, excess.aliasing) > std::max(tolerated, excess.truncation / 8) &&
        nodes_.stride < most_stride && static_cast<double>(nodes_.nodes() + nodes_.half_periods()) < affordable_nodes) {
      nodes_.lengthen_stride(excess.aliasing < excess.rounding ? stride_for::rounding : stride_for::aliasing);
      solved_.clear();
      return true;
    }
    const std::size_t more = excess.truncation > 100 ? nodes_.summed : nodes_.summed / 2;
    if (excess.truncation <= std::max(tolerated, excess.rounding) || nodes_.summed + more > most_terms ||
        !(static_cast<double>(more * nodes_.stride) < affordable_nodes)) {
      return false;
    }
    nodes_.summed += more;
    return true;
  }

  [[nodiscard]] double never() const { return is_finite(book_.time) ? book_.waits.survival(book_.time) : 0; }

  /// E [S(u(W)); W <= T].
  void find_first_claim(const claim_terms<>& terms, const flow_plan& plan) {
    const std::size_t panels = plan.paths.size();
    tail_ = first_claim_ = grid_function<double>(panels);
    add_multiple(tail_, -1.0, terms.claims.of(first_claim_));
    add_multiple(first_claim_, 1 - never(), tail_);
    const flow_plan shorter = plan_flow(plan.motion, plan.edges, first_waits_.reach(), 0, panels);
    first_waits_.without_decay(shorter).add_to(first_claim_, tail_);
  }

  /// Returns the work.
  double solve_nodes(const claim_terms<>& terms, const flow_plan& plan, flow_integrals<>& waits, double step_work) {
    const std::size_t count = nodes_.nodes(), group = std::clamp<std::size_t>(most_blocks / plan.pairs, 2, 48);
    const double accuracy = 1e-2 * goal_.request.tolerance * std::exp(-nodes_.damping);
    double work = 0;
    while (solved_.size() < count) {
      const std::size_t first = solved_.size(), size = std::min(group, count - first);
      const double later = first == 0 ? 1 / (nodes_.alias_time() * book_.time) : 0;
      const double pieces = waits.pieces();
      const std::vector<flow_average<complex>> averages =
          waits.with_decay(plan, nodes_.killing(first) / book_.time, nodes_.angle(1) / book_.time, size, later);
      work += (waits.pieces() - pieces) * static_cast<double>(size) * piece_work / 10;
      solved_.resize(first + size);
      const auto solve = [&](std::size_t i) {
        const fixed_point<complex> equation(terms, averages[i]);
        node& made = solved_[first + i];
        made.fine = equation.solve(fine_size(plan.edges), accuracy, floors_, {});
        fixed_solution<complex> coarse = equation.solve(coarse_size(plan.edges), accuracy, floors_, made.fine.psi);
        made.fine.steps += coarse.steps;
        made.coarse = std::move(coarse.psi);
        grid_function<complex> tail(tail_.size());
        made.first_claim = tail;
        for (std::size_t p = 0; p < tail.size(); ++p) tail[p].plane[0] = tail_[p].plane[0];
        add_multiple(made.first_claim, complex(1 - terms.never), tail);
        averages[i].add_to(made.first_claim, tail);
      };
      const std::size_t alone = first == 0 ? 1 : 0;
      if (first == 0) {
        // The real node bounds all the others, which need no more than its accuracy.
        floors_.assign(plan.paths.size(), goal_.floor * std::exp(-nodes_.damping));
        later_ = fixed_point<complex>(terms, averages.back()).solve(coarse_size(plan.edges), accuracy, floors_, {}).psi;
        solve(0);
        for (std::size_t p = 0; p < floors_.size(); ++p)
          floors_[p] = std::max(floors_[p], sup_norm(solved_[0].fine.psi[p]) / 4);
      }
      share_out(size - alone, goal_.request.threads, [&](std::size_t /*worker*/, std::size_t i) {
        solve(alone + i);
        return true;
      });
      for (std::size_t j = first; j < solved_.size(); ++j)
        work += 2 * static_cast<double>(solved_[j].fine.steps + 20) * step_work;
    }
    return work;
  }

  /// The ripples in time that the terms have not passed, as a part of psi.
  [[nodiscard]] double missed_ripples() const {
    const double passed = (nodes_.window > 0 ? 0.4 : 0.9) * static_cast<double>(nodes_.summed);
    double sum = 0;
    for (const time_ripple& each : book_.time_ripples) sum += each.half_periods > passed ? each.size : 0;
    return sum;
  }

  /// Returns the excess of each cause.
  error_causes sum_nodes(step_trial<>& found) const {
    const std::size_t panels = found.psi.size();
    const std::vector<complex> whole = nodes_.weights(nodes_.summed);
    grid_function<complex> psi(panels), coarse(panels), after_claim(panels), first_claim(panels);
    std::vector<double> rounding(panels), aliasing(panels);
    for (std::size_t j = 0; j < solved_.size(); ++j) {
      const fixed_solution<complex>& fine = solved_[j].fine;
      add_multiple(psi, whole[j], fine.psi);
      add_multiple(coarse, whole[j], solved_[j].coarse);
      add_multiple(after_claim, whole[j], fine.after_claim);
      add_multiple(first_claim, whole[j], solved_[j].first_claim);
      for (std::size_t p = 0; p < panels; ++p) {
        rounding[p] = std::hypot(rounding[p],
                                 std::abs(whole[j]) * (fine.errors[p] + 8 * epsilon() * sup_norm(fine.after_claim[p])));
      }
    }
    found.psi = real_part(psi);
    found.watch(real_part(after_claim));
    found.compare(real_part(coarse));
    book_.add_unseen(found, found.psi, real_part(after_claim));
    add_multiple(found.psi, -1.0, real_part(first_claim));
    add_multiple(found.psi, 1.0, first_claim_);
    for (std::size_t p = 0; p < panels; ++p) {
      // The kinks that the first claim brings back are in neither solve.
      found.errors[p] += 3 * sup_norm(found.psi[p], coarse_terms);
      aliasing[p] = nodes_.alias_weight() * sup_norm(later_[p]);
      found.fixed_errors[p] = rounding[p] + aliasing[p];
    }
    found.time_error = [edges = found.edges, changes = changes_from(whole), values = found.psi,
                        ripples = missed_ripples()](double x) {
      double largest = 0;
      for (const grid_function<double>& change : changes)
        largest = std::max(largest, std::abs(value_at(edges, change, x)));
      return change_factor * largest + ripples * std::abs(value_at(edges, values, x));
    };
    const auto excess = [&](const std::vector<double>& errors) {
      return goal_.excess(found, [&](double x) { return errors[panel_at(found.edges, x)]; });
    };
    const double truncation = goal_.excess(found, found.time_error);
    return {excess(found.errors), excess(rounding), truncation, excess(aliasing)};
  }

  /// From each of the shorter sums to the whole one.
  [[nodiscard]] std::vector<grid_function<double>> changes_from(const std::vector<complex>& whole) const {
    std::vector<grid_function<double>> changes;
    for (const double part : shorter_sums) {
      const std::vector<complex> shorter =
          nodes_.weights(static_cast<std::size_t>(part * static_cast<double>(nodes_.summed)));
      grid_function<complex> change(tail_.size());
      for (std::size_t j = 0; j < solved_.size(); ++j) {
        add_multiple(change, whole[j] - shorter[j], solved_[j].fine.psi);
        add_multiple(change, shorter[j] - whole[j], solved_[j].first_claim);
      }
      changes.push_back(real_part(change));
    }
    return changes;
  }

  const wait_book<>& book_;
  const step_goal& goal_;
  laplace_inversion nodes_;
  flow_integrals<> first_waits_;
  grid_function<double> tail_;
  grid_function<double> first_claim_;
  double last_steps_ = 200;  ///< The work of a node in the last inversion, in steps.
  std::vector<node> solved_;
  std::vector<double> floors_;
  grid_function<complex> later_;
};

}  // namespace ruin::detail::steps
