// With Poisson arrivals and no premium, ruin by a time is the tail of the total of the discounted claims. For a busy
// book that is far easier than the equation, whose front in time grows sharper with the number of claims.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/poisson_total.hpp>
#include <ruin/solver/detail/posed_problem.hpp>
#include <ruin/solver/detail/problem.hpp>
#include <span>

namespace ruin::detail {

template <on_demand = void>
class total_curve final : public solved_curve {
 public:
  total_curve(const solver_problem& problem, const curve_request& request)
      : solved_curve(request.range),
        total_(problem.tail, problem.busiest * problem.time, problem.interest * problem.time, request.tolerance) {}

  [[nodiscard]] bool smooth() const { return total_.smooth(); }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    return total_.tail(x);
  }
  poisson_total<> total_;
};

/// Null if the book is not of that kind, or if the total is too rough for the tolerance where it is wanted.
template <on_demand = void>
shared_solved_curve solve_busy_total(const solver_problem& problem, const curve_request& request) {
  constexpr double least_claims = 200, most_growth = 40, largest_range = 1e200;
  constexpr double rounding_limit = 1e-9;  // A smaller miss is rounding, and no other route would do better.
  if (problem.states != 1 || problem.premiums[0] != 0 || !is_finite(problem.time) || request.range > largest_range ||
      problem.busiest * problem.time * problem.tail.survival(0) < least_claims ||
      std::abs(problem.interest * problem.time) > most_growth) {
    return nullptr;
  }
  const auto curve = std::make_shared<const total_curve<>>(problem, request);
  const auto reached = [&](double x) {
    const estimate<double> found = curve->at(std::min(x, request.range), request.weights);
    return found.error <= std::max(request.tolerance, rounding_limit) *
                              std::max({found.value, request.least, least_relative_probability});
  };
  return curve->smooth() && std::ranges::all_of(request.points, reached) ? curve : nullptr;
}

}  // namespace ruin::detail
