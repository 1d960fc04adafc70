// What the models' second-order formulas share.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/models/book.hpp>
#include <stdexcept>
#include <string_view>

namespace ruin::detail {

/// Specialised for each model, as a `theorem` is: covers() has the conditions that the shift adds to the first-order
/// formula's, and `prepare(model, horizon, first)` finds the shift and gives the shifted formula. `first` is the
/// first-order formula, whose measures it may copy.
template <class Model>
struct correction;

inline constexpr std::string_view shifted_name = "second order: one large claim, less the mean of the rest";

template <bool Smooth, bool Explain>
constexpr bool covers_smooth() {
  RUIN_DETAIL_REQUIRES(
      "second_order needs claims whose tail is smooth, so that a shift changes it to first order; use "
      "ruin::asymptotic, or give your own law `static constexpr bool smooth_tail = true;`",
      Smooth)
  return true;
}

/// The mean of claims that meet the conditions which no type shows.
template <complete_law Law>
real_of<Law> checked_mean(const Law& claims) {
  if (!far_tail_of(claims).smooth) {
    throw std::domain_error(
        "second_order: the law in an any_law is not smooth_tailed, but must be, so that a shift changes its tail to "
        "first order: use ruin::asymptotic");
  }
  const real_of<Law> mean = claims.mean();
  check(is_finite(mean), "second_order", "the mean claim", mean, "be finite: use ruin::asymptotic");
  return mean;
}

/// The relative change of the tail at x, for so much doubt in x. The step is long enough to see atoms as a slope.
template <complete_law Law>
real_of<Law> effect_of_doubt(const Law& claims, const real_of<Law>& x, const real_of<Law>& doubt) {
  using value = real_of<Law>;
  if (!(doubt > 0 && x + doubt > 0)) return 0;
  const value step = std::max<value>(doubt, x / 64),
              fall = claims.log_survival(x - step) - claims.log_survival(x + step);
  return is_finite(fall) ? value(fall * doubt / step) : value(0);
}

/// A first-order formula at the capital less a shift that is the same at all times. `shift` gives it for a capital.
template <complete_law Law, measure_for<Law> Times, std::invocable<real_of<Law>> Shift>
struct shifted_formula {
  using value_type = real_of<Law>;

  single_jump_formula<Law, Times, false> first;
  Shift shift;

  [[nodiscard]] estimate<value_type> integral(const value_type& capital) const {
    const estimate<value_type> w = shift(capital);
    const value_type left = capital - w.value;
    estimate<value_type> found = first.integral(std::max<value_type>(left, 0));
    found.error += found.value * effect_of_doubt(first.claims, left, w.error);
    return found;
  }

  asymptotic_result<value_type> operator()(const value_type& capital) const {
    return single_term(integral(capital), shifted_name);
  }
};

template <complete_law Law, measure_for<Law> Times, std::invocable<real_of<Law>> Shift>
shifted_formula(single_jump_formula<Law, Times, false>, Shift) -> shifted_formula<Law, Times, Shift>;

}  // namespace ruin::detail
