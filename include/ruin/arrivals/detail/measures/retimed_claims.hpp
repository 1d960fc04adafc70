// Renewal claims on an operational clock, as a measure.
#pragma once

#include <cmath>
#include <concepts>
#include <ruin/arrivals/detail/measures/operational_clock.hpp>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Integrates in operational time, at the interest that gives the same growth over the whole horizon, and hands each
/// integrand the true growth.
template <time_measure Measure>
class retimed_claims {
 public:
  retimed_claims(Measure readings, operational_clock clock, double interest)
      : clock_(std::move(clock)),
        interest_(interest),
        pace_(clock_.total() > 0 ? interest * clock_.end() / clock_.total() : 0),
        steady_(std::move(readings), pace_) {}

  template <complete_law Law>
  [[nodiscard]] estimate<double> single_jump(const Law& claims, double capital) const {
    const grown_tail<Law> tail(claims, capital);
    return sum(tail, tail.kinks(interest_ < 0 ? 0 : capital));
  }

  [[nodiscard]] estimate<double> moment(double power) const {
    return sum([power](std::span<double> growth) { vector_exp(growth, {.scale = -power}); }, {});
  }

 private:
  template <std::invocable<std::span<double>> Function>
  estimate<double> sum(const Function& f, std::vector<double> kinks) const {
    for (double& kink : kinks) kink = pace_ != 0 ? pace_ * clock_.operational(kink / interest_) : 0;
    const auto retimed = [&](std::span<double> growth) {
      for (double& g : growth) g = pace_ != 0 ? interest_ * clock_.time_of(g / pace_) : 0;
      f(growth);
    };
    return steady_.sum(retimed, std::move(kinks));
  }

  operational_clock clock_;
  double interest_;
  double pace_;
  discounted_claims<Measure> steady_;
};

}  // namespace ruin::detail
