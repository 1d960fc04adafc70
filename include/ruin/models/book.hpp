// What the models have in common.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/dependence/policies.hpp>
#include <stdexcept>
#include <string_view>

namespace ruin {

template <real Real = double>
struct book_terms {
  Real premium = detail::missing<Real>();  ///< Per unit of time.
  Real interest = 0;                       ///< A force: continuously compounded. Negative only on finite horizons.
};

namespace detail {

template <real Real>
const book_terms<Real>& checked_terms(std::string_view who, const book_terms<Real>& terms) {
  check_non_negative(who, "premium", terms.premium);
  check_finite(who, "interest", terms.interest);
  return terms;
}

template <class Model>
concept independent_claims = std::same_as<typename Model::dependence_policy, independent>;

/// a(time): the integral of e^(-interest s) over [0, time].
template <real Real>
Real annuity(const Real& interest, const Real& time) {
  using std::abs;
  using std::expm1;
  // A growth that is lost in rounding may also have lost its own digits to underflow.
  if (interest == 0 || abs(interest * time) < epsilon<Real>()) return time;
  return -expm1(-interest * time) / interest;
}

/// The claims less the premium. Each is a sum over lines, so they count as equal if they differ by rounding alone.
template <real Real>
Real net_loss(const Real& claims, const Real& premium) {
  using std::abs;
  const Real loss = claims - premium;
  return abs(loss) <= 8 * epsilon<Real>() * std::min<Real>(abs(claims), abs(premium)) ? Real(0) : loss;
}

/// A horizon that looks only at its end sees the premiums as so much more capital, and then nothing ever falls. So each
/// method takes it as `within` with no premium.
struct split_premium {
  double running;  ///< The rate that is left.
  double closing;  ///< What is added to the capital.
};

template <continuous_horizon Horizon>
split_premium split_premium_of(double premium, [[maybe_unused]] double interest,
                               [[maybe_unused]] const Horizon& until) {
  if constexpr (at_horizon<Horizon>) {
    return {0, premium * annuity(interest, end_time<double>(until))};
  } else {
    return {premium, 0};
  }
}

[[noreturn]] inline void reject_certain_ruin() {
  throw std::domain_error(
      "required_capital: with no interest and no net profit ruin is certain, so no capital meets the target");
}

}  // namespace detail
}  // namespace ruin
