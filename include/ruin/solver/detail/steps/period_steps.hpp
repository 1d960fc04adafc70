// The multi-risk model, one period at a time. From psi_0 = 0, with K_s g(v) = E g(v - X_s) for line s,
//
//   psi_n(u) = (K_1 ... K_s g)(u + premium),   g(v) = E psi_(n-1)(v / factor) for v >= 0, and 1 below.
//
// Each map is projected on the same panels. Those reach below 0 only if a line has no least claim.
// On the horizon `ever` the periods go on until psi has settled.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/panel_area.hpp>
#include <ruin/solver/detail/steps/averaging.hpp>
#include <ruin/solver/detail/steps/claim_step.hpp>
#include <ruin/solver/detail/steps/panel_shift.hpp>
#include <ruin/solver/detail/steps/period_book.hpp>
#include <ruin/solver/detail/steps/period_regularity.hpp>
#include <ruin/solver/detail/steps/settling.hpp>
#include <ruin/solver/detail/steps/step_refinement.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// A flow for a random time, from its integrals to its blocks on the current grid.
template <on_demand = void>
class flow_step {
 public:
  flow_step(flow motion, const claim_tail& tail, double noise, double negligible)
      : integrals_(tail, noise, reach_of(tail, negligible)), plan_{motion, {}} {}

  std::size_t plan(const std::vector<double>& edges, std::size_t first_target, std::size_t end_source) {
    plan_ = plan_flow(plan_.motion, edges, integrals_.reach(), first_target, end_source);
    return plan_.pairs;
  }

  /// Returns the work.
  double fill() {
    const double before = integrals_.pieces();
    average_.emplace(integrals_.without_decay(plan_));
    return piece_work * (integrals_.pieces() - before);
  }

  void add_to(grid_function<double>& sum, const grid_function<double>& g) const { average_->add_to(sum, g); }

 private:
  flow_integrals<> integrals_;
  flow_plan plan_;
  std::optional<flow_average<double>> average_;
};

template <on_demand = void>
class period_steps {
 public:
  /// With an `area`, the trials also have the integral of psi after each period.
  period_steps(const period_book<>& book, const step_goal& goal, const panel_area<>* area = nullptr)
      : book_(book),
        goal_(goal),
        area_(area),
        periods_(book.periods),
        regularity_(book),
        shrinking_({0, 1}, book.shrinking, factor_noise(), 0),
        growing_({0, -1}, book.growing, factor_noise(), 0) {
    for (const shifted_line<>& line : book.lines) {
      const double noise = goal.noise() + 8 * epsilon() * std::abs(line.origin) / book.unit;
      line_step& step = lines_.emplace_back(line.above, noise);
      if (line.two_sided) {
        step.gains.emplace(flow{1, 0}, line.below, noise, negligible());
        depth_ += reach_of(line.below, negligible());
      }
    }
    for (std::size_t s = 0; s < lines_.size() && depth_ > 0; ++s) {
      lines_[s].across_zero.emplace(flow{-1, 0}, book.lines[s].above, goal.noise(), negligible() * goal.floor);
    }
    if (regularity_.summed_at_points()) last_atoms_.emplace(regularity_.last_atoms(), goal.noise());
  }

  step_trial<> run(double budget = most_step_work) {
    const double end = first_end(goal_, [this](double x) { return book_.survival(x); });
    step_grid<> grid(depth_, goal_.request.range + std::max(book_.income, 0.0), end, regularity_.kinks());
    const auto solve = [this](const std::vector<double>& edges, double allowed) { return attempt(edges, allowed); };
    return step_refinement<>(goal_, grid, solve, budget).run();
  }

 private:
  struct line_step {
    line_step(const claim_tail& tail, double noise) : losses(tail, noise) {}

    claim_step<> losses;
    std::optional<flow_step<>> across_zero;  ///< The part of the losses that ends below 0.
    std::optional<flow_step<>> gains;
  };

  /// Of the last period.
  struct outcome {
    grid_function<double> psi;
    grid_function<double> start{};        ///< g.
    grid_function<double> before_last{};  ///< What the last line is applied to.
    grid_function<double> after_last{};
    std::vector<estimate<double>> areas{};  ///< After each period, if they are wanted.
  };

  /// A chance that all lines and periods together may leave out.
  [[nodiscard]] double negligible() const {
    return left_out * goal_.request.tolerance /
           (static_cast<double>(book_.periods) * static_cast<double>(book_.lines.size()));
  }

  [[nodiscard]] double factor_noise() const {
    const double spread = std::log(book_.usual_factors.upper / book_.usual_factors.lower);
    return goal_.noise() + (spread > 0 ? 16 * epsilon() / spread : 0);
  }

  std::optional<step_trial<>> attempt(const std::vector<double>& edges, double allowed) {
    origin_ = panel_at(edges, 0);
    const std::size_t panels = edges.size() - 1, discounted = book_.periods > 1 ? panels : 0;
    std::size_t flows = shrinking_.plan(edges, origin_, discounted) + growing_.plan(edges, origin_, discounted);
    std::size_t pairs = last_atoms_ ? last_atoms_->plan(edges, origin_) : 0;
    for (line_step& line : lines_) {
      pairs += line.losses.plan(edges, origin_);
      if (line.across_zero) flows += line.across_zero->plan(edges, 0, origin_);
      if (line.gains) flows += line.gains->plan(edges, 0, panels);
    }
    const auto blocks = static_cast<double>(pairs + flows + 4 * panels * (lines_.size() + 2));
    step_trial<> found(edges);
    const double period_work = 2 * blocks * block_work;
    found.work = static_cast<double>(periods_) * period_work;
    const double filling = pair_work * static_cast<double>(pairs) + 3 * piece_work * static_cast<double>(flows);
    if (found.work + new_part * filling > allowed || pairs + 2 * flows > most_step_pairs) return std::nullopt;

    found.work += shrinking_.fill() + growing_.fill();
    if (last_atoms_) found.work += pair_work * static_cast<double>(last_atoms_->fill());
    for (line_step& line : lines_) {
      found.work += pair_work * static_cast<double>(line.losses.fill());
      if (line.across_zero) found.work += line.across_zero->fill();
      if (line.gains) found.work += line.gains->fill();
    }
    const panel_shift<> shift(edges, book_.income);
    std::optional<settling<>> limit;
    if (book_.endless) limit.emplace(edges, goal_, book_.periods, std::max(allowed, most_step_work) / period_work);
    const auto watch = [&](const grid_function<double>& f) { found.watch(f); };
    outcome fine{grid_function<double>(panels)}, coarse = fine;
    std::int64_t done = 0;
    do {
      add_period(fine, edges, shift, fine_size(edges), watch);
      add_period(coarse, edges, shift, coarse_size(edges), [](const grid_function<double>& /*f*/) {});
      ++done;
    } while (limit ? !limit->settled(done, fine.psi) : done < periods_);
    found.work += period_work * static_cast<double>(done - std::exchange(periods_, done));
    for (std::size_t k = 0; k < fine.areas.size(); ++k) {
      found.areas.push_back(
          {fine.areas[k].value, fine.areas[k].error + 3 * std::abs(fine.areas[k].value - coarse.areas[k].value)});
    }
    if (area_ != nullptr) found.far_error = fine.areas.back().error;
    regularity_.add_ripples(found, fine.psi);
    add_other_errors(found, fine);
    if (limit) limit->add_errors(found);
    if (last_atoms_) {
      for (outcome* each : {&fine, &coarse}) each->psi = shift.of(without_atoms(*each));
      regularity_.sum_atoms_at_points(found, fine.before_last, coarse.before_last, goal_.request.range);
    }
    found.psi = fine.psi;
    found.compare(coarse.psi);
    found.check_edges(regularity_.jumps());
    return found;
  }

  /// Each function on the way is cut down to `size`, and shown to `watch`.
  void add_period(outcome& last, const std::vector<double>& edges, const panel_shift<>& shift, resolution size,
                  function_ref<void(const grid_function<double>&)> watch) const {
    const auto project = [&](grid_function<double>& f) {
      truncate(f, size);
      watch(f);
    };
    grid_function<double> g = last.psi;
    shrinking_.add_to(g, last.psi);
    growing_.add_to(g, last.psi);
    std::fill_n(g.begin(), origin_, series<double>{{legendre::block{1}}});
    project(g);
    last.start = g;
    for (const line_step& line : lines_) {
      last.before_last = g;
      add_multiple(g, -1.0, line.losses.of(last.before_last));
      if (line.across_zero) line.across_zero->add_to(g, last.before_last);
      if (line.gains) line.gains->add_to(g, last.before_last);
      project(g);
    }
    last.psi = shift.of(g);
    project(last.psi);
    last.after_last = std::move(g);
    if (area_ != nullptr) last.areas.push_back(area_->of(edges, last.psi));
  }

  /// Takes out of the last line's result what its atoms have put in.
  [[nodiscard]] grid_function<double> without_atoms(const outcome& last) const {
    grid_function<double> rest(last.psi.size());
    const law_regularity<>& regularity = book_.lines.back().regularity;
    if (regularity.atomic()) return rest;
    rest = last.after_last;
    add_multiple(rest, -regularity.mass_of_atoms(), last.before_last);
    add_multiple(rest, 1.0, last_atoms_->of(last.before_last));
    return rest;
  }

  void add_other_errors(step_trial<>& found, const outcome& last) const {
    const double steps = static_cast<double>(periods_) * static_cast<double>(lines_.size() + 2);
    const double relative = (256 + 4 * steps) * epsilon() + (depth_ > 0 ? 2 * left_out * goal_.request.tolerance : 0);
    for (std::size_t p = origin_; p < last.psi.size(); ++p) found.fixed_errors[p] = relative * sup_norm(last.psi[p]);
    // With no income, psi starts as the lines leave it, perhaps in a boundary layer too thin for the first panel.
    if (depth_ > 0 || book_.income < 0 || book_.income > found.edges[1] / 64) return;
    double safe = 1 - last.start[0].end(-1);
    for (const shifted_line<>& line : book_.lines) safe *= 1 - line.above.survival(0);
    if (!last_atoms_) found.add_unseen(0, 2 * std::abs(1 - safe - last.after_last[0].end(-1)));
  }

  /// The part of the tolerance that is spent on the far ends of negative claims.
  static constexpr double left_out = 1e-3;

  const period_book<>& book_;
  const step_goal& goal_;
  const panel_area<>* area_;
  std::int64_t periods_;  ///< On the horizon `ever`, as many as the last solve took.
  period_regularity<> regularity_;
  flow_step<> shrinking_;
  flow_step<> growing_;
  std::deque<line_step> lines_;
  std::optional<claim_step<>> last_atoms_;
  double depth_ = 0;
  std::size_t origin_ = 0;
};

}  // namespace ruin::detail::steps
