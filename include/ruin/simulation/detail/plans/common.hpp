// What the models' plans share. Each file beside this one has a `plan_paths(model, horizon)`, which gives the
// simulation that model's streams of claims and a schedule that draws them.
#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <ruin/dependence/copula.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <ruin/simulation/detail/plans/growth.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <ruin/simulation/detail/tilts/coupled_claims.hpp>
#include <stdexcept>
#include <type_traits>

namespace ruin::detail {

[[noreturn]] inline void reject_endless_paths() {
  throw std::domain_error(
      "simulation: interest is 0, but must be positive on the horizon ever unless arrivals are Poisson and claims "
      "independent: use ruin::solver, or a finite horizon");
}

template <copula Copula>
conditional_tail conditional_tail_of(const Copula& ties) {
  return [ties](double tail, double level) { return ties.conditional_survival(tail, level); };
}

/// The interest that makes late claims fade.
inline double fading_interest(double interest) { return interest > 0 ? interest : 0; }

/// A horizon's most claims, or infinity.
inline double as_bound(std::int64_t most) {
  return most == std::numeric_limits<std::int64_t>::max() ? infinity() : static_cast<double>(most);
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

}  // namespace ruin::detail
