// On the horizon `at` the discounted premiums count as capital, so the book is solved with none, at a larger capital.
#pragma once

#include <algorithm>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// At x it is another curve at x plus a distance.
template <on_demand = void>
class shifted_curve final : public solved_curve {
 public:
  shifted_curve(shared_solved_curve curve, double distance, double range)
      : solved_curve(range), curve_(std::move(curve)), distance_(distance) {}

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return curve_->value_at(x + distance_, weights);
  }

  [[nodiscard]] double tie_width(double x) const override { return curve_->tie_width(x + distance_); }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    return curve_->at(x + distance_, weights);
  }

  shared_solved_curve curve_;
  double distance_;
};

/// With an income, in money, that counts as capital.
template <on_demand = void>
posed_problem with_closing_income(posed_problem posed, double income) {
  if (income == 0 || posed.known_probability) return posed;
  const double distance = posed.origin = income / posed.unit;
  posed.far_shape = [shape = posed.far_shape, distance](double x) { return shape(x + distance); };
  if (posed.first_guess)
    posed.first_guess = [guess = posed.first_guess, distance](double target) {
      return std::max(guess(target) - distance, 0.0);
    };
  if (posed.area) {
    posed.area = [area = posed.area, distance](area_request request) {
      request.from += distance;
      return area(request);
    };
  }
  posed.solve = [solve = posed.solve, distance](curve_request request) -> shared_solved_curve {
    const double range = std::exchange(request.range, request.range + distance);
    for (double& x : request.points) x += distance;
    return std::make_shared<const shifted_curve<>>(solve(request), distance, range);
  };
  return posed;
}

}  // namespace ruin::detail
