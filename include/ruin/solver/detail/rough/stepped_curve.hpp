// psi from the fine steps, on finer and finer grids. The error is from the grid before.
//
// The sharpest kinks come from the jumps of S itself, at the capital and at the end of the premium line. The integral
//
//   chi(u) = integral over s in [0, T] of a e^(-b s) S(u drifted for the time s)
//
// has the same ones, if a and b give it the right weight at both ends. So the grid's chi is replaced by the true one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/rough/fine_steps.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class stepped_curve final : public solved_curve {
 public:
  stepped_curve(std::shared_ptr<const rough_book> book, double range, double tolerance)
      : solved_curve(range),
        book_(std::move(book)),
        rules_(book_->tail, std::max(1e-15, 1e-6 * tolerance)),
        ripple_bounds_(book_->tail, book_->pace(), tolerance) {}

  /// Refines until the tolerance is met at the points, or a grid would have over `most_work` nodes times steps times
  /// states. Null if not even two can be afforded.
  static shared_solved_curve make(const std::shared_ptr<const rough_book>& book, const curve_request& request,
                                  double most_work) {
    auto curve = std::make_shared<stepped_curve>(book, request.range, request.tolerance);
    const std::vector<even_grid> grids = grids_for(*book, request.range, 4 * most_work);
    if (grids.size() < 2 || work_of(*book, grids[1]) > most_work) return nullptr;
    curve_request near = request;
    near.tolerance *= likely_gain;
    const auto meets = [&](const curve_request& asked) {
      return std::ranges::all_of(asked.points, [&](double x) { return asked.met_by(curve->at(x, asked.weights)); });
    };
    for (std::size_t next = 0; next < grids.size(); ++next) {
      if (work_of(*book, grids[next]) > most_work && !meets(near)) break;
      curve->coarser_ = std::exchange(curve->coarse_, std::exchange(curve->fine_, curve->solve_on(grids[next])));
      if (next > 0 && meets(request)) break;
    }
    return curve;
  }

 private:
  /// Nodes past the surplus's reach, so that the far end's error stays out of it.
  static constexpr double spare_nodes = 96;
  /// At a kink two grids are about as far apart as the finer is wrong. A jump, which needs a surplus that stands still,
  /// is half wrong on both.
  static constexpr double at_kinks = 2.5, at_jumps = 10;
  /// Once a grid has cut the difference so much, it is the coarser one's error, and needs no safety.
  static constexpr double converging = 5;
  /// One more grid is tried if it is likely to gain what is missing.
  static constexpr double likely_gain = 5;

  struct control {
    double weight = 0, decay = 0;  ///< The a and b of chi.
  };

  struct level {
    double width = 0;
    nodes_by_state rest;  ///< psi - chi.
    std::vector<control> controls;
  };

  static double work_of(const rough_book& book, const even_grid& grid) {
    const auto m = static_cast<double>(book.states());
    return static_cast<double>(grid.nodes) * static_cast<double>(grid.steps + 16) * m * (1 + m / 32);
  }

  /// Each has twice the nodes and steps of the one before.
  static std::vector<even_grid> grids_for(const rough_book& book, double range, double most_work) {
    constexpr double steps_an_event = 7, fewest_steps = 8, most_nodes = 1 << 19;
    const double reach = std::max(book.reach(range), 1.0 / 64);
    std::vector<even_grid> grids;
    double least_steps = std::max(fewest_steps, steps_an_event * largest_of(book.leaving) * book.time);
    for (double nodes = 512; nodes <= most_nodes; nodes *= 2) {
      const double width = reach / (nodes - spare_nodes), end = nodes * width;
      double speed = 0;
      for (const double premium : book.premiums)
        speed = std::max({speed, premium, std::abs(premium + book.interest * end)});
      const double steps = std::ceil(std::max(least_steps, 1.05 * speed * book.time / width));
      if (steps > most_work) break;
      const even_grid grid{width, static_cast<std::size_t>(nodes) - 2, static_cast<std::size_t>(steps)};
      if (work_of(book, grid) > most_work) break;
      // Two grids that both miss the premium line or the claims altogether would agree on nonsense.
      if (width > 1.0 / 2) continue;
      grids.push_back(grid);
      least_steps = 2 * steps;
    }
    return grids;
  }

  level solve_on(const even_grid& grid) {
    constexpr double most_decay = 30;
    const rough_book& book = *book_;
    claim_on_grid<> claim(book, grid, rules_);
    level found{grid.width, step_to_horizon(book, grid, claim), {}};
    for (std::size_t i = 0; i < book.states(); ++i) {
      // A claim at once ruins, where a slightly smaller one leaves psi(0); one at the horizon must be the first event.
      double at_once = 0;
      for (std::size_t j = 0; j < book.states(); ++j) at_once += book.claiming(i, j) * (1 - found.rest[j][0]);
      if (!(at_once > 0)) {
        found.controls.emplace_back();
        continue;
      }
      const double fall = book.leaving[i] * book.time + std::log(at_once / book.rate(i));
      found.controls.push_back({at_once, std::clamp(fall, 0.0, most_decay) / book.time});
    }
    const nodes_by_state chi =
        step_along_drift(book, grid, [&](double time, const nodes_by_state&, nodes_by_state& source) {
          for (std::size_t i = 0; i < source.size(); ++i) {
            const control& each = found.controls[i];
            std::ranges::fill(source[i], 0);
            add_multiple<double>(source[i], each.weight * std::exp(-each.decay * (book.time - time)), claim.tail());
          }
        });
    for (std::size_t i = 0; i < chi.size(); ++i) add_multiple<double>(found.rest[i], -1, chi[i]);
    return found;
  }

  /// In pieces on which the weight is a polynomial of the surplus, for the rules of the tail.
  [[nodiscard]] double true_chi(const control& given, double premium, double capital) const {
    const double interest = book_->interest;
    const double pieces = std::ceil(book_->time * (2 * std::abs(interest) + given.decay / 8) + 1e-9);
    const double length = book_->time / pieces, grown_by = flow{.growth = interest}.span(length);
    double sum = 0;
    for (std::size_t piece = 0; static_cast<double>(piece) < pieces && given.weight > 0; ++piece) {
      const double start = static_cast<double>(piece) * length;
      const double from = flow{premium, interest}.after(capital, start),
                   to = flow{premium, interest}.after(from, length);
      const rule_values rule = rules_.rule(std::min(from, to), std::max(from, to));
      for (std::size_t q = 0; q < rule_size; ++q) {
        const double part = grown_by * long_gauss::get().points[to >= from ? q : rule_size - 1 - q];
        const double time = std::abs(interest * part) < 1e-200 ? part : std::log1p(interest * part) / interest;
        sum += rule[q] * std::exp(-given.decay * (start + time) - interest * time);
      }
    }
    return given.weight * grown_by * sum;
  }

  [[nodiscard]] double value(const level& grid, double x, std::span<const double> weights) const {
    const double place = x / grid.width, first = std::max(std::floor(place) - 3, 0.0);
    const auto around = stencil_weights(place - first);
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] == 0) continue;
      double psi = true_chi(grid.controls[i], book_->premiums[i], x);
      for (std::size_t k = 0; k < stencil; ++k) psi += around[k] * grid.rest[i][static_cast<std::size_t>(first) + k];
      sum += weights[i] * psi;
    }
    return sum;
  }

  /// Near a kink it swings about 0, so this is the largest over a few cells.
  [[nodiscard]] double difference(const level& fine, const level& coarse, double x,
                                  std::span<const double> weights) const {
    constexpr int around = 3;
    double largest = 0;
    for (int k = -around; k <= around; ++k) {
      const double y = std::max(x + 0.6 * k * coarse_.width, 0.0);
      const double gap = std::abs(value(fine, y, weights) - value(coarse, y, weights));
      largest = std::max(largest, is_nan(gap) ? 1 : gap);
    }
    return largest;
  }

  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    const std::lock_guard lock(guard_);
    const double psi = value(fine_, x, weights), last = difference(fine_, coarse_, x, weights);
    const double slope = (value(fine_, x + coarse_.width, weights) - psi) / coarse_.width;
    const double before = coarser_.width > 0 ? difference(coarse_, coarser_, x, weights) : 0;
    const bool jumps = book_->interest == 0 && std::ranges::min(book_->premiums) * book_->time < 4 * coarse_.width;
    const double safety = jumps ? at_jumps : before > converging * last ? 1 : at_kinks;
    return {psi, safety * last + 1e-13 * std::abs(psi) + ripple_bounds_.hidden(x, {psi, slope}, 1 / fine_.width)};
  }

  std::shared_ptr<const rough_book> book_;
  mutable std::mutex guard_;
  mutable tail_rules<> rules_;
  level fine_, coarse_, coarser_;
  ripple_bounds<> ripple_bounds_;
};

}  // namespace ruin::detail
