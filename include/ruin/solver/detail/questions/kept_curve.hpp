// The curve behind a ruin::solution. A question that it cannot answer to the tolerance gets a solve of its own.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/solver/detail/questions/answers.hpp>
#include <ruin/solver/detail/questions/capitals.hpp>
#include <ruin/solver/solution.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class kept_curve final : public kept_answers {
 public:
  kept_curve(posed_problem problem, std::optional<double> largest_capital, const solver& options)
      : problem_(std::move(problem)), options_(options) {
    if (problem_.known_probability) return;
    const auto vanishing = [this](double x) { return 1e-16 - problem_.claim_survival(x); };
    const double range = largest_capital ? *largest_capital / problem_.unit
                                         : std::clamp(positive_crossing(vanishing, 1.0, 0.1), 1e4, 1e20);
    curve_ = solve_curve(problem_, range, {}, options);
  }

  [[nodiscard]] std::size_t states() const override { return problem_.initial.size(); }

  [[nodiscard]] double largest_capital() const override {
    return curve_ ? curve_->range() * problem_.unit : infinity();
  }

  [[nodiscard]] solver_result probability(double capital, std::optional<std::size_t> state) const override {
    check_non_negative("solution", "capital", capital);
    const std::vector<double> from_state = state ? unit_vector<double>(states(), *state) : std::vector<double>();
    const std::vector<double>& weights = state ? from_state : problem_.initial;
    if (curve_) {
      const double x = capital / problem_.unit;
      const estimate<double> found = curve_->at(x, weights);
      if (x <= curve_->range() && meets(found, options_)) return {found.value, found.error};
    }
    posed_problem restarted = problem_;
    restarted.initial = weights;
    return solve_at(restarted, {&capital, 1}, options_)[0];
  }

  [[nodiscard]] solver_result required_capital(double target) const override {
    const crossing found = curve_ ? cross(*curve_, problem_, target, 1) : crossing{};
    return found.reached <= options_.tolerance ? found.capital(problem_) : solve_capital(problem_, target, options_);
  }

 private:
  posed_problem problem_;
  solver options_;
  shared_solved_curve curve_;
};

template <on_demand>
solution keep_solution(posed_problem problem, std::optional<double> largest_capital, const solver& options) {
  return access::make<solution>(std::make_shared<const kept_curve<>>(std::move(problem), largest_capital, options));
}

}  // namespace ruin::detail
