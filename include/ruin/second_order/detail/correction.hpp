// What the models' second-order formulas share.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <stdexcept>
#include <string_view>

namespace ruin::detail {

/// Specialised for each model, as a `theorem` is: covers() has the conditions that the shift adds to the first-order
/// formula's, and prepare() finds the shift, and gives the shifted formula.
template <class Model>
struct correction;

inline constexpr std::string_view shifted_name = "second order: one large claim, less the mean of the rest";

template <bool Smooth, bool Explain>
constexpr bool covers_smooth() {
  RUIN_DETAIL_REQUIRES(
      "second_order needs claims whose tail is smooth, so that a shift changes it to first order; use "
      "ruin::asymptotic, or "
      "give your own law `static constexpr bool smooth_tail = true;`",
      Smooth)
  return true;
}

/// The mean of claims that meet the conditions which no type shows.
template <complete_law Law>
real_of<Law> checked_mean(const Law& claims) {
  if (!far_tail_of(claims).smooth) {
    throw std::domain_error(
        "second_order: the law in an any_law is not smooth_tailed, but must be, so that a shift changes its tail to "
        "first "
        "order: use ruin::asymptotic");
  }
  const real_of<Law> mean = claims.mean();
  check(is_finite(mean), "second_order", "the mean claim", mean, "be finite: use ruin::asymptotic");
  return mean;
}

/// The integral of e^(-interest s) over [0, time].
template <real Real>
Real annuity(const Real& interest, const Real& time) {
  using std::expm1;
  return interest * time == 0 ? time : Real(-expm1(-interest * time) / interest);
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

/// The single-jump integral at a capital less a shift that is the same at all times.
template <time_measure Measure, complete_law Law>
estimate<real_of<Law>> shifted_jump(const discounted_claims<Measure>& times, const Law& claims,
                                    const real_of<Law>& capital, const estimate<real_of<Law>>& shift) {
  using value = real_of<Law>;
  const value left = capital - shift.value;
  estimate<value> found = times.single_jump(claims, std::max<value>(left, 0));
  found.error += found.value * effect_of_doubt(claims, left, shift.error);
  return found;
}

}  // namespace ruin::detail
