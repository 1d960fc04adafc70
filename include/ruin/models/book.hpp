// What the continuous-time models have in common.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/dependence/policies.hpp>
#include <ruin/detail/measures/single_jump.hpp>
#include <ruin/detail/schedules/schedule.hpp>
#include <stdexcept>
#include <string_view>

namespace ruin {

template <real Real = double>
struct book_terms {
  Real premium = detail::missing<Real>();  ///< Per unit of time.
  Real interest = 0;                       ///< A force: continuously compounded.
};

namespace detail {

template <real Real>
const book_terms<Real>& checked_terms(std::string_view who, const book_terms<Real>& terms) {
  check_non_negative(who, "premium", terms.premium);
  check_non_negative(who, "interest", terms.interest);
  return terms;
}

template <real Real, continuous_horizon Horizon>
Real end_time(const Horizon& until) {
  if constexpr (within_horizon<Horizon>) {
    return static_cast<Real>(until.time());
  } else {
    return infinity<Real>();
  }
}

template <continuous_horizon Horizon>
std::int64_t most_claims(const Horizon& until) {
  if constexpr (first_claims_horizon<Horizon>) {
    return until.count();
  } else {
    return std::numeric_limits<std::int64_t>::max();
  }
}

/// The horizon as a time, cut where discounting has left nothing.
template <complete_law Law, continuous_horizon Horizon>
real_of<Law> relevant_time(const Law& claims, const real_of<Law>& interest, const Horizon& until) {
  const auto end = end_time<real_of<Law>>(until);
  return interest == 0 || interest * end < 1500 ? end : std::min(end, last_relevant_time(claims, interest));
}

template <class Model>
concept independent_claims = std::same_as<typename Model::dependence_policy, independent>;

[[noreturn]] inline void reject_endless_paths() {
  throw std::domain_error(
      "simulation: interest is 0, but must be positive on the horizon ever unless arrivals are Poisson and claims "
      "independent: use ruin::solver, or a finite horizon");
}

/// A positive amount on the scale of the claims.
template <complete_law Law>
real_of<Law> typical_amount(const Law& claims) {
  const real_of<Law> positive = claims.survival(0);
  return positive > 0 ? claims.inverse_survival(positive / 2) : real_of<Law>(1);
}

/// Within a factor of two, the number of renewals by a time (Erickson's bound).
template <complete_law Law>
double rough_renewals(const Law& waits, double time) {
  if (time == 0 || !is_finite(time)) return time + 1;
  const double limited = integrate_falling([&](double t) { return waits.survival(t); }, 0.0, time, {}).value;
  return time / limited;
}

/// A stream whose measure, which `make` builds, is not built until the control variate asks for it.
template <complete_law Law, std::invocable Make>
path_plan::stream lazy_stream(const Law& claims, Make make, double share = 1) {
  auto measure = std::make_shared<std::optional<std::invoke_result_t<Make>>>();
  return {.log_survival = [claims](double x) { return claims.log_survival(x); },
          .moment =
              [measure, make](double power) {
                if (!*measure) measure->emplace(make());
                return (*measure)->moment(power);
              },
          .share = share};
}

}  // namespace detail
}  // namespace ruin
