// How a claim's size depends on the time before it.
#pragma once

#include <concepts>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/dependence/copula.hpp>
#include <ruin/dependence/policies.hpp>
#include <utility>

namespace ruin {

/// The h with P(claim > x | time t) ~ h(t) P(claim > x). That is all the formula needs, but too little to simulate.
/// For the marginal law to be right, h must average 1 over the law of the time.
class time_weight {
 public:
  explicit time_weight(std::function<double(double)> weight) : weight_(std::move(weight)) {}

  double operator()(double time) const {
    const double value = weight_(time);
    if (!(value > 0 && detail::is_finite(value))) {
      detail::check_positive("time_weight", "the weight at time " + detail::text(time), value);
    }
    return value;
  }

 private:
  std::function<double(double)> weight_;
};

namespace detail {

/// A copula whose density is bounded at the upper edge: FGM, Ali-Mikhail-Haq and Frank, but not the Gaussian.
template <class T>
concept edge_bounded_copula = copula<T> && requires(const T& c) {
  c.edge_density(0.5);
};

template <class T>
concept time_dependence = std::same_as<T, independent> || std::same_as<T, time_weight> || edge_bounded_copula<T>;

}  // namespace detail
}  // namespace ruin
