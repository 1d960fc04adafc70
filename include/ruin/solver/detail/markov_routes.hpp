// Poses a book with Markovian arrivals.
#pragma once

#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/posed_problem.hpp>
#include <ruin/solver/detail/refinement.hpp>
#include <ruin/solver/detail/total_route.hpp>
#include <utility>

namespace ruin::detail {

template <on_demand = void>
class refined_curve final : public solved_curve {
 public:
  explicit refined_curve(panel_curve curve) : solved_curve(curve.range), curve_(std::move(curve)) {}

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    return curve_.at(x, weights);
  }
  panel_curve curve_;
};

template <on_demand = void>
posed_problem pose_markov(const solver_problem& problem) {
  posed_problem posed{problem.tail.unit, problem.initial, problem.known_probability, problem.tail.survival};
  posed.initial.resize(problem.states);
  if (problem.tail.heavy) posed.far_shape = problem.stationary.empty() ? problem.tail.survival : problem.tail.stop_loss;
  posed.solve = [problem](const curve_request& request) -> shared_solved_curve {
    if (shared_solved_curve total = solve_busy_total(problem, request)) return total;
    solver_problem started = problem;
    started.initial = request.weights;
    return std::make_shared<refined_curve<>>(
        refinement<>(started, request.range, request.points, request.tolerance, request.threads, request.least).run());
  };
  return posed;
}

template <surplus_model Model, continuous_horizon Horizon>
requires requires(const Model& model) { markov_form_of(model); }
posed_problem pose_problem(const Model& model, const Horizon& until) {
  return pose_markov(markov_problem(model, until));
}

}  // namespace ruin::detail
