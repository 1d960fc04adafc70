// The two shapes that most theorems give a formula: the single-jump integral, and a constant times the tail.
#pragma once

#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/checked_law.hpp>
#include <string_view>
#include <utility>

namespace ruin::detail {

/// A stream's expected claims by discount, as `claim_measure` gives them.
template <class Times, class Law>
concept measure_for = requires(const Times& times, const Law& claims, const real_of<Law>& capital) {
  times.single_jump(claims, capital);
};

/// It refers to the law. Its type does not depend on the model's, so models with one law of claims share its code.
template <complete_law Law, measure_for<Law> Times, bool Ultimate>
struct single_jump_formula {
  using value_type = real_of<Law>;

  const Law& claims;
  Times times;
  std::string_view name;

  [[nodiscard]] estimate<value_type> integral(const value_type& capital) const {
    if constexpr (Ultimate) {
      return ultimate_jump(times, claims, capital);
    } else {
      return times.single_jump(claims, capital);
    }
  }

  asymptotic_result<value_type> operator()(const value_type& capital) const {
    return single_term(integral(capital), name);
  }
};

template <continuous_horizon Horizon, complete_law Law, measure_for<Law> Times>
single_jump_formula<Law, Times, ever_horizon<Horizon>> single_jumps(const Law& claims, Times times,
                                                                    std::string_view name = {}) {
  return {claims, std::move(times), name};
}

/// It refers to the law.
template <complete_law Law>
auto constant_times_tail(const Law& claims, const estimate<real_of<Law>>& constant, std::string_view name) {
  return [&claims, constant, name](const real_of<Law>& capital) {
    return scaled_tail(constant, claims.survival(capital), name);
  };
}

}  // namespace ruin::detail
