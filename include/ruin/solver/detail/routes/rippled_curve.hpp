// Claims with atoms or a narrow peak put a ripple on psi. One that is too fine for the panels escapes their error.
#pragma once

#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/shared/ripple_bounds.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::routing {

/// A curve on panels with the given edges, with a bound on that ripple added to its error.
template <on_demand = void>
class rippled_curve final : public solved_curve {
 public:
  rippled_curve(shared_solved_curve curve, std::vector<double> edges, const claim_tail& tail, const book_pace& pace,
                double tolerance)
      : solved_curve(curve->range()),
        curve_(std::move(curve)),
        edges_(std::move(edges)),
        ripple_bounds_(tail, pace, tolerance) {}

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return curve_->value_at(x, weights);
  }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    const auto value = [&](double y) { return curve_->value_at(y, weights); };
    estimate<double> found = curve_->at(x, weights);
    found.error += ripple_bounds_.on_panels(edges_, range(), value, x);
    return found;
  }

  shared_solved_curve curve_;
  std::vector<double> edges_;
  ripple_bounds<> ripple_bounds_;
};

template <on_demand = void>
shared_solved_curve with_ripple_bound(shared_solved_curve curve, std::vector<double> edges, const claim_tail& tail,
                                      const book_pace& pace, double tolerance) {
  return std::make_shared<const rippled_curve<>>(std::move(curve), std::move(edges), tail, pace, tolerance);
}

RUIN_DETAIL_COMPILED_ELSEWHERE(with_ripple_bound<>);

}  // namespace ruin::detail::routing
